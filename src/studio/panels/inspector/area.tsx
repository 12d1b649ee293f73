import type { ReactElement } from 'react';
import type { Area, Region } from '../../../core/contracts/constraints.ts';
import { countOf } from '../../../core/text.ts';
import { ActionButton } from '../../controls/action-button.tsx';
import { Button } from '../../controls/buttons.tsx';
import { numbered, SelectField, type SelectOption } from '../../controls/inputs.tsx';
import { NumberField, TextField } from '../../controls/typed-field.tsx';
import { constrain } from '../../state/editing.ts';
import { selectArea, selectBlocks } from '../../state/selection.ts';
import type { InfoProps } from '../../state/store.ts';

const SIDES = { x: 'X', y: 'Y', width: 'Width', height: 'Height' } as const;

interface PageProps extends InfoProps {
  readonly page?: number;
  /** If given, the list starts with a choice of this title, which means no page. */
  readonly none?: string;
  onChange(page?: number): void;
}

export function PageChoice({ info, page, none, onChange }: PageProps): ReactElement | null {
  const { pageTitles } = info.editing;
  if (pageTitles.length === 0) return null;
  const options: SelectOption<number | undefined>[] = numbered(pageTitles);
  if (none) options.unshift([undefined, none]);
  return <SelectField label="Page" value={page} options={options} onChange={onChange} />;
}

export function AreaFields({ info, area }: InfoProps & { readonly area: Area | Region }): ReactElement {
  const { name, box, page } = area;
  const change = (fields: Partial<Area>): Promise<boolean> =>
    constrain(`change ${name}`, { kind: 'change-area', name, change: fields });
  return (
    <>
      <TextField
        label={'blocks' in area ? 'Region' : 'Keep-out'}
        value={name}
        onCommit={(next) => void change({ name: next }).then((done) => done && selectArea(next))}
      />
      <div className="field-grid">
        {(Object.keys(SIDES) as (keyof typeof SIDES)[]).map((side) => (
          <NumberField
            key={side}
            label={SIDES[side]}
            value={box[side]}
            onCommit={(value) => void change({ box: { ...box, [side]: value } })}
          />
        ))}
      </div>
      <PageChoice info={info} page={page} none="All" onChange={(next) => void change({ page: next })} />
      <div className="row button-row">
        {'blocks' in area && (
          <Button onClick={() => selectBlocks(area.blocks)}>Select its {countOf(area.blocks.length, 'block')}</Button>
        )}
        <div className="spacer" />
        <ActionButton id="remove-area" />
      </div>
    </>
  );
}
