import type { ReactElement } from 'react';
import { emptyScope } from '../actions/run.ts';
import { ActionButton } from '../controls/action-button.tsx';
import { Select, type SelectOption, Slider } from '../controls/inputs.tsx';
import { type ScopeChoice, scopeOf, setState, useFields, useStudio } from '../state/store.ts';

const SCOPES: readonly SelectOption<ScopeChoice>[] = [
  ['all', 'Everything'],
  ['selection', 'The selection'],
  ['edits', 'Around my edits'],
];

function Reoptimizer(): ReactElement {
  const scope = useStudio(scopeOf);
  const { shake } = useFields('shake');
  const setShake = (next: number): void => setState({ shake: next });
  const hint = useStudio(emptyScope);
  return (
    <fieldset className="row reoptimizer" aria-label="Re-optimizing">
      <Select
        aria-label="What to re-optimize"
        value={scope}
        options={SCOPES}
        onChange={(next) => setState({ scope: next })}
      />
      {hint ? (
        <small className="row shake">{hint}</small>
      ) : (
        <div className="row shake">
          <small>Polish</small>
          <Slider aria-label="From polish to shake up" max={1} step={0.05} value={shake} onChange={setShake} />
          <small>Shake up</small>
        </div>
      )}
      <ActionButton id="reoptimize" labelled className="outlined" />
    </fieldset>
  );
}

export function Toolbar(): ReactElement {
  return (
    <section className="row toolbar" aria-label="Tools">
      <ActionButton id="tool-select" />
      <ActionButton id="tool-pan" />
      <ActionButton id="tool-region" />
      <ActionButton id="tool-keep-out" />
      <hr />
      <ActionButton id="pin-moved" />
      <hr />
      <ActionButton id="undo" />
      <ActionButton id="redo" />
      <div className="spacer" />
      <Reoptimizer />
    </section>
  );
}
