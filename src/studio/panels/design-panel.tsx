import { Search } from 'lucide-react';
import { type KeyboardEvent, type ReactElement, useEffect, useState } from 'react';
import type { DesignInfo } from '../../runner/session/design-info.ts';
import { colorBy, SEARCH_FIELD_ID, showLayer } from '../actions.ts';
import { selectAndReveal } from '../canvas/main-canvas.ts';
import { Facts } from '../controls/facts.tsx';
import { Segmented } from '../controls/segmented.tsx';
import { ask } from '../state/calls.ts';
import { useStudio } from '../state/store.ts';
import { type Branch, DesignTree, TREE_ID } from './design-tree.tsx';

interface Found {
  readonly query: string;
  readonly branches: readonly Branch[];
}

async function find(query: string): Promise<Found | undefined> {
  const matches = query ? await ask('Could not search', (session) => session.search(query)) : undefined;
  if (!matches) return undefined;
  const branches: Branch[] = [
    { name: 'Blocks', kind: 'block', members: matches.blocks },
    { name: 'Nets', kind: 'net', members: matches.nets },
  ];
  return { query, branches: branches.filter(({ members }) => members.length > 0) };
}

function Finder({ info }: { readonly info: DesignInfo }): ReactElement {
  const [query, setQuery] = useState('');
  const [found, setFound] = useState<Found>();
  useEffect(() => {
    let current = true;
    void find(query.trim()).then((result) => current && setFound(result));
    return () => {
      current = false;
    };
  }, [query]);

  const onKeyDown = async ({ key }: KeyboardEvent): Promise<void> => {
    if (key === 'ArrowDown') document.getElementById(TREE_ID)?.focus();
    if (key !== 'Enter') return;
    const first = (await find(query.trim()))?.branches[0];
    if (first) selectAndReveal({ kind: first.kind, index: first.members[0] });
  };
  const branches =
    found?.branches ?? info.groups.map(({ name, blocks }): Branch => ({ name, kind: 'block', members: blocks }));
  return (
    <section className="finder">
      <label className="search">
        <Search size={14} aria-hidden />
        <input
          id={SEARCH_FIELD_ID}
          type="search"
          aria-label="Find a block or net"
          placeholder="Find a block or net"
          autoComplete="off"
          spellCheck={false}
          value={query}
          onChange={({ target }) => setQuery(target.value)}
          onKeyDown={onKeyDown}
        />
      </label>
      {branches.length > 0 ? (
        <DesignTree key={found?.query} info={info} branches={branches} startOpen={found !== undefined} />
      ) : (
        <p className="help">No name matches. Use * and ? for patterns.</p>
      )}
    </section>
  );
}

function ViewControls(): ReactElement {
  const shown = useStudio((state) => state.shown);
  const view = useStudio((state) => state.view);
  return (
    <section>
      <h2>Layers</h2>
      <div className="layers">
        {shown?.layers.map(({ id, title, shown: drawn }) => (
          <label key={id}>
            <input
              type="checkbox"
              checked={view.layers?.[id] ?? drawn}
              onChange={({ target }) => showLayer(id, target.checked)}
            />
            {title}
          </label>
        ))}
      </div>
      {shown && (
        <Segmented
          label="Colour by"
          choices={shown.colorings}
          value={view.coloring ?? shown.coloring}
          onChange={colorBy}
        />
      )}
    </section>
  );
}

export function DesignPanel({ info }: { readonly info: DesignInfo }): ReactElement {
  return (
    <aside className="panel left" aria-label="Design and layers">
      <section>
        <h2>Design</h2>
        <Facts facts={info.facts} />
      </section>
      <Finder info={info} />
      <ViewControls />
    </aside>
  );
}
