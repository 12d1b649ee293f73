import { Search } from 'lucide-react';
import { type KeyboardEvent, type ReactElement, useEffect, useState } from 'react';
import { countOf } from '../../core/text.ts';
import { SEARCH_FIELD_ID } from '../actions/view.ts';
import { selectAndReveal } from '../canvas/active-canvas.ts';
import { Button } from '../controls/buttons.tsx';
import { look } from '../state/calls.ts';
import { selectBlocks } from '../state/selection.ts';
import type { InfoProps } from '../state/store.ts';
import { type Branch, DesignTree, TREE_ID } from './design-tree.tsx';

interface Found {
  readonly query: string;
  readonly branches: readonly Branch[];
}

async function find(query: string): Promise<Found | undefined> {
  const matches = query ? await look('Could not search', (session) => session.search(query)) : undefined;
  if (!matches) return undefined;
  const branches: Branch[] = [
    { name: 'Blocks', kind: 'block', members: matches.blocks },
    { name: 'Nets', kind: 'net', members: matches.nets },
  ];
  if (matches.netsFirst) branches.reverse();
  return { query, branches: branches.filter(({ members }) => members.length > 0) };
}

export function Finder({ info }: InfoProps): ReactElement {
  const [query, setQuery] = useState('');
  const [found, setFound] = useState<Found>();
  useEffect(() => {
    let current = true;
    void find(query.trim()).then((result) => current && setFound(result));
    return () => {
      current = false;
    };
  }, [query]);

  const onKeyDown = async ({ key, shiftKey }: KeyboardEvent): Promise<void> => {
    if (key === 'ArrowDown') document.getElementById(TREE_ID)?.focus();
    if (key !== 'Enter') return;
    const { branches = [] } = (await find(query.trim())) ?? {};
    const [first, blocks] = [branches.at(0), branches.find(({ kind }) => kind === 'block')];
    if (blocks && shiftKey) selectBlocks(blocks.members);
    else if (first) selectAndReveal({ kind: first.kind, index: first.members[0] });
  };
  const branches =
    found?.branches ?? info.groups.map(({ name, blocks }): Branch => ({ name, kind: 'block', members: blocks }));
  const matching = found?.branches.find(({ kind }) => kind === 'block')?.members;
  return (
    <section className="finder">
      <label className="row search">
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
      {matching && (
        <Button onClick={({ shiftKey }) => selectBlocks(matching, shiftKey)}>
          Select {countOf(matching.length, 'block')}
        </Button>
      )}
      {branches.length > 0 ? (
        <DesignTree key={found?.query} info={info} branches={branches} startOpen={found !== undefined} />
      ) : (
        <p className="help">No name matches. Use * and ? for patterns.</p>
      )}
    </section>
  );
}
