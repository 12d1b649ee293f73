import { type ReactElement, useState } from 'react';
import type { SettingInfo } from '../../core/settings/info.ts';
import { MAX_SEED } from '../../runner/limits.ts';
import type { RunConfig } from '../../runner/recipe.ts';
import { ActionButton } from '../controls/action-button.tsx';
import { Button } from '../controls/buttons.tsx';
import { EngineOptions } from '../controls/engine-options.tsx';
import { Form } from '../controls/inputs.tsx';
import { EffortChoice } from '../controls/segmented.tsx';
import { SettingField, SettingFields } from '../controls/setting-fields.tsx';
import { applyDesignSettings } from '../state/revising.ts';
import { type DesignProps, engineOf, setState, useStudio } from '../state/store.ts';

const SEED: SettingInfo = {
  key: 'seed',
  title: 'Seed',
  description: 'One seed gives one result, here and on the command line.',
  type: 'integer',
  default: 1,
  minimum: 0,
  maximum: MAX_SEED,
};

function configure(change: Partial<RunConfig>): void {
  setState(({ config }) => ({ config: { ...config, ...change } }));
}

function DesignSettings({ design }: DesignProps): ReactElement {
  const [values, setValues] = useState(design.settings);
  const { domain, idleSettings } = design.info;
  const offered = domain.settings.filter(({ key }) => !idleSettings.includes(key) || key in design.settings);
  return (
    <details>
      <summary>Design settings</summary>
      <Form onSubmit={() => applyDesignSettings(values)}>
        <SettingFields settings={offered} values={values} onChange={setValues} />
        <Button type="submit" look="outlined wide" disabled={values === design.settings}>
          Apply
        </Button>
      </Form>
    </details>
  );
}

export function EngineSection({ design }: DesignProps): ReactElement {
  const config = useStudio((state) => state.config);
  const { domain } = design.info;
  const engine = engineOf(design, config.engine);
  const fields = (settings: readonly SettingInfo[]): ReactElement => (
    <SettingFields
      key={engine.id}
      settings={settings}
      values={config.settings[engine.id] ?? {}}
      onChange={(values) => configure({ settings: { ...config.settings, [engine.id]: values } })}
    />
  );
  // A slider that has no effect on this design is folded away with the rest, unless it is set.
  const isUpFront = ({ key, ends }: SettingInfo): boolean =>
    ends !== undefined && (!design.info.idleSettings.includes(key) || key in (config.settings[engine.id] ?? {}));
  return (
    <section>
      <h2>Engine</h2>
      <select
        aria-label="Engine"
        className="wide"
        value={engine.id}
        onChange={({ target }) => configure({ engine: target.value })}
      >
        <EngineOptions info={design.info} />
      </select>
      <p className="help" title={engine.paper}>
        {engine.summary}
      </p>
      <EffortChoice value={config.effort} onChange={(effort) => configure({ effort })} />
      {fields(engine.settings.filter(isUpFront))}
      <ActionButton id="play" labelled className="primary wide" />
      <ActionButton id="benchmark" labelled className="outlined wide" />
      <ActionButton id="sweep" labelled className="outlined wide" />
      <ActionButton id="train" labelled className="outlined wide" />
      <ActionButton id="tables" labelled className="outlined wide" />
      <details>
        <summary>Engine settings</summary>
        <SettingField
          setting={SEED}
          value={config.seed}
          onChange={(seed) => configure({ seed: Number(seed ?? SEED.default) })}
        />
        {fields(engine.settings.filter((setting) => !isUpFront(setting)))}
      </details>
      {domain.settings.length > 0 && <DesignSettings design={design} />}
    </section>
  );
}
