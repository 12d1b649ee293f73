import { type ReactElement, type ReactNode, useEffect, useState } from 'react';
import { nameAt } from '../../../core/name-table.ts';
import { blocksOn, netsOf } from '../../../core/netlist.ts';
import { countOf, formatCount } from '../../../core/text.ts';
import type { DesignInfo } from '../../../runner/session/design-info.ts';
import type { Inspection, Item } from '../../../runner/session/session.ts';
import { selectAndReveal } from '../../canvas/active-canvas.ts';
import { Facts } from '../../controls/facts.tsx';
import { PointFields } from '../../controls/point-fields.tsx';
import { NumberField } from '../../controls/typed-field.tsx';
import { look } from '../../state/calls.ts';
import { moveBlocks, moveToPage } from '../../state/editing.ts';
import { getState, type InfoProps, subjectOf, useStudio } from '../../state/store.ts';
import { AlternativeList } from './alternatives.tsx';
import { PageChoice } from './area.tsx';

const MAX_LISTED = 60;

function nameOf(info: DesignInfo, { kind, index }: Item): string {
  return nameAt(kind === 'net' ? info.netNames : info.blockNames, index);
}

/** The nets of a block, or the blocks on a net. */
function Neighbours({ info, item }: InfoProps & { readonly item: Item }): ReactElement {
  const { netlist } = info;
  const ofBlock = item.kind === 'block';
  const all = ofBlock ? netsOf(netlist, item.index) : blocksOn(netlist, item.index);
  const roleOf = (index: number): string => {
    const blocks = blocksOn(netlist, ofBlock ? index : item.index);
    if (info.undirected) return ofBlock ? countOf(blocks.length, 'pin') : '';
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

type Props = Item & InfoProps;

/** A block that is not placed gets a place once either coordinate is typed. */
function PlaceFields({ info, index, place }: Props & Pick<Inspection, 'place'>): ReactElement {
  const blocks = Int32Array.of(index);
  const reshape = (width: number): void => void moveBlocks('reshape', { kind: 'reshape', blocks, width });
  const { width = 0, height = 0 } = place?.box ?? {};
  return (
    <>
      <PointFields point={place?.box} onCommit={(x, y) => void moveBlocks('move', { kind: 'place', blocks, x, y })} />
      {info.editing.reshapes && place && (
        <div className="field-grid">
          <NumberField label="W" value={width} onCommit={reshape} />
          <NumberField label="H" value={height} onCommit={(typed) => reshape((width * height) / typed)} />
        </div>
      )}
      <PageChoice info={info} page={place?.page} onChange={(page) => moveToPage(blocks, page)} />
    </>
  );
}

export function ItemDetails({ children, ...props }: Props & { readonly children: ReactNode }): ReactElement {
  const { info, kind, index } = props;
  const shown = useStudio((state) => state.shown);
  const [inspection, setInspection] = useState<Inspection>();
  useEffect(() => {
    if (!shown) return;
    void look('Could not inspect', (session) => session.inspect(subjectOf(getState()), { kind, index })).then(
      setInspection,
    );
  }, [kind, index, shown]);
  return (
    <>
      <p className="item-name">
        {nameOf(info, props)} <span className="badge">{kind}</span>
      </p>
      {kind === 'block' && !info.editing.stationary && <PlaceFields {...props} place={inspection?.place} />}
      {children}
      {inspection?.alternatives && (
        <AlternativeList block={index} {...inspection} alternatives={inspection.alternatives} />
      )}
      <Facts facts={inspection?.facts ?? []} />
      <Neighbours info={info} item={props} />
    </>
  );
}
