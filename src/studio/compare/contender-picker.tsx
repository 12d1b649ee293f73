import { SlidersHorizontal } from 'lucide-react';
import { Popover } from 'radix-ui';
import type { ReactElement } from 'react';
import { type Contender, contenderName, letterOf } from '../../runner/compare/comparison.ts';
import type { Recipe } from '../../runner/recipe.ts';
import { EngineOptions } from '../controls/engine-options.tsx';
import { Options } from '../controls/inputs.tsx';
import { EffortChoice } from '../controls/segmented.tsx';
import { SettingFields } from '../controls/setting-fields.tsx';
import { resultLine } from '../panels/result-list.tsx';
import { engineContender, setContender } from '../state/comparing.ts';
import { keepShown } from '../state/results.ts';
import { engineOf, getState, type OpenDesign, useStudio } from '../state/store.ts';

interface Props {
  readonly design: OpenDesign;
  readonly pane: number;
  readonly contender: Contender;
  readonly disabled: boolean;
}

type RecipeProps = Omit<Props, 'contender'> & { readonly recipe: Recipe };

function RecipeSettings({ design, pane, recipe, disabled }: RecipeProps): ReactElement {
  const engine = engineOf(design, recipe.engine);
  const change = (fields: Partial<Recipe>): void =>
    setContender(pane, { recipe: { ...recipe, ...fields }, results: [] });
  const label = `Settings of ${letterOf(pane)}`;
  return (
    <Popover.Root>
      <Popover.Trigger className="button icon" aria-label={label} title={label} disabled={disabled}>
        <SlidersHorizontal size={15} aria-hidden />
      </Popover.Trigger>
      <Popover.Portal>
        <Popover.Content className="menu recipe" aria-label={label} sideOffset={6} collisionPadding={8}>
          <p className="help">{engine.summary}</p>
          <EffortChoice value={recipe.effort} onChange={(effort) => change({ effort })} />
          <div>
            <SettingFields
              settings={engine.settings}
              values={recipe.settings}
              onChange={(settings) => change({ settings })}
            />
          </div>
        </Popover.Content>
      </Popover.Portal>
    </Popover.Root>
  );
}

/** Chooses an engine or a result for a pane. The first option is the pane's present contender. */
export function ContenderPicker({ contender, ...props }: Props): ReactElement {
  const { design, pane, disabled } = props;
  const results = useStudio((state) => state.results);
  const choose = (value: string): void => {
    const [kind, id] = value.split(' ');
    if (kind === 'engine') setContender(pane, engineContender(getState(), id));
    if (kind === 'working') void keepShown().then((kept) => kept && setContender(pane, { results: [kept] }));
    if (kind === 'result') setContender(pane, { results: [results[Number(id)]] });
  };
  const { info } = design;
  const kept = results.map((result, at) => [`result ${at}`, resultLine(result, design)] as const);
  return (
    <>
      <select
        aria-label={`Contender ${letterOf(pane)}`}
        value=""
        disabled={disabled}
        onChange={({ target }) => choose(target.value)}
      >
        <option value="" hidden>
          {contenderName(contender)}
        </option>
        <EngineOptions info={info} prefix="engine " />
        <optgroup label="Results">
          <Options options={[['working', 'The working placement'], ...kept.reverse()]} />
        </optgroup>
      </select>
      {contender.recipe && <RecipeSettings {...props} recipe={contender.recipe} />}
    </>
  );
}
