import { type ReactElement, useEffect, useState } from 'react';
import { nameAt } from '../../core/name-table.ts';
import { blocksOn, netsOf } from '../../core/netlist.ts';
import type { Fact } from '../../core/text.ts';
import { countOf, formatCount } from '../../core/text.ts';
import type { DesignInfo } from '../../runner/session/design-info.ts';
import type { Item } from '../../runner/session/session.ts';
import { selectAndReveal } from '../canvas/main-canvas.ts';
import { Facts } from '../controls/facts.tsx';
import { ask } from '../state/calls.ts';
import { getState, subjectOf, useStudio } from '../state/store.ts';

const MAX_LISTED = 60;

function nameOf(info: DesignInfo, { kind, index }: Item): string {
  return nameAt(kind === 'net' ? info.netNames : info.blockNames, index);
}

/** The nets of a block, or the blocks on a net. */
function Neighbours({ info, item }: { readonly info: DesignInfo; readonly item: Item }): ReactElement {
  const { netlist } = info;
  const ofBlock = item.kind === 'block';
  const all = ofBlock ? netsOf(netlist, item.index) : blocksOn(netlist, item.index);
  const roleOf = (index: number): string => {
    const blocks = blocksOn(netlist, ofBlock ? index : item.index);
    const drives = blocks[0] === (ofBlock ? item.index : index);
    if (!ofBlock) return drives ? 'driver' : '';
    return `${drives ? 'out' : 'in'}, ${netlist.isGlobal[index] ? 'global' : countOf(blocks.length, 'pin')}`;
  };
  return (
    <>
      <h3>{ofBlock ? 'Nets' : 'Blocks'}</h3>
      <ul className="link-list">
        {[...new Set(all.subarray(0, MAX_LISTED))].map((index) => {
          const neighbour: Item = { kind: ofBlock ? 'net' : 'block', index };
          return (
            <li key={index}>
              <button type="button" onClick={() => selectAndReveal(neighbour)}>
                <span>{nameOf(info, neighbour)}</span>
                <small>{roleOf(index)}</small>
              </button>
            </li>
          );
        })}
        {all.length > MAX_LISTED && <li className="help">and {formatCount(all.length - MAX_LISTED)} more</li>}
      </ul>
    </>
  );
}

export function Inspector({ info }: { readonly info: DesignInfo }): ReactElement {
  const selection = useStudio((state) => state.selection);
  const shown = useStudio((state) => state.selection && state.shown);
  const [facts, setFacts] = useState<readonly Fact[]>([]);
  useEffect(() => {
    if (!selection || !shown) return;
    void ask('Could not inspect', (session) => session.inspect(subjectOf(getState()), selection)).then((found) =>
      setFacts(found ?? []),
    );
  }, [selection, shown]);
  return (
    <section aria-label="Inspector">
      <h2>Inspector</h2>
      {selection ? (
        <>
          <p className="item-name">
            {nameOf(info, selection)} <span className="badge">{selection.kind}</span>
          </p>
          <Facts facts={facts} />
          <Neighbours info={info} item={selection} />
        </>
      ) : (
        <p className="help">Click a block, or find one by name, to see its site and nets.</p>
      )}
    </section>
  );
}
