import { Tabs } from 'radix-ui';
import type { ReactElement } from 'react';
import { MOVED } from '../../runner/session/picture-view.ts';
import { colorBy, showLayer } from '../actions/view.ts';
import { ActionButton } from '../controls/action-button.tsx';
import { Facts } from '../controls/facts.tsx';
import { Checkbox } from '../controls/inputs.tsx';
import { Segmented } from '../controls/segmented.tsx';
import { type DesignProps, type Shown, type StudioState, setState, useFields, useStudio } from '../state/store.ts';
import { ConstraintList } from './constraint-list.tsx';
import { Finder } from './finder.tsx';
import { ResultList } from './result-list.tsx';

function ViewControls(): ReactElement {
  const { shown, view } = useFields('shown', 'view');
  return (
    <section>
      <h2>Layers</h2>
      <div className="layers">
        {shown?.layers.map(({ id, title, shown: drawn }) => (
          <Checkbox key={id} className="row" value={view.layers[id] ?? drawn} onChange={(on) => showLayer(id, on)}>
            {title}
          </Checkbox>
        ))}
      </div>
      {shown && (
        <Segmented label="Colour by" choices={shown.colorings} value={coloringOf(view, shown)} onChange={colorBy} />
      )}
    </section>
  );
}

/** The control shows the user's choice at once, without waiting for the picture that has it. */
function coloringOf({ moved, coloring }: StudioState['view'], shown: Shown): string {
  const offered = (id?: string): string | undefined => shown.colorings.find((choice) => choice.id === id)?.id;
  return offered(moved ? MOVED.id : undefined) ?? offered(coloring) ?? shown.coloring;
}

export function LeftPanel({ design }: DesignProps): ReactElement {
  const { info } = design;
  const tab = useStudio((state) => state.tab);
  return (
    <aside className="panel left" aria-label="Design and layers">
      <Tabs.Root className="tabs" value={tab} onValueChange={(id) => setState({ tab: id as StudioState['tab'] })}>
        <Tabs.List>
          <Tabs.Trigger value="design">Design</Tabs.Trigger>
          <Tabs.Trigger value="constraints">Constraints</Tabs.Trigger>
          <Tabs.Trigger value="results">Results</Tabs.Trigger>
        </Tabs.List>
        {/* It stays mounted, so that a search outlasts a look at another tab. */}
        <Tabs.Content value="design" forceMount hidden={tab !== 'design'} tabIndex={-1}>
          {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, also by keyboard */}
          <section className="design-facts" aria-label="Facts of the design" tabIndex={0}>
            <ActionButton id="log" labelled className="outlined wide" />
            <Facts facts={info.facts} />
          </section>
          <Finder info={info} />
        </Tabs.Content>
        <Tabs.Content value="constraints">
          <ConstraintList />
        </Tabs.Content>
        <Tabs.Content value="results">
          <ResultList design={design} />
        </Tabs.Content>
      </Tabs.Root>
      <ViewControls />
    </aside>
  );
}
