import type { ReactElement } from 'react';
import { hasBlock } from '../../../core/block-set.ts';
import { countOf, formatCount } from '../../../core/text.ts';
import { areasOf, UNCONSTRAINED } from '../../../runner/editing/draft.ts';
import { ActionButton } from '../../controls/action-button.tsx';
import { SelectField, type SelectOption } from '../../controls/inputs.tsx';
import { constrain, moveToPage } from '../../state/editing.ts';
import { type InfoProps, useStudio } from '../../state/store.ts';
import { AreaFields, PageChoice } from './area.tsx';
import { BlockTableFields } from './block-table.tsx';
import { ItemDetails } from './item.tsx';

/** These stand for "no region" and "several regions". No region's name is blank, so they cannot clash with one. */
const [NO_REGION, SEVERAL_REGIONS] = ['', ' '];
const ALIGNING = ['x-0', 'x-0.5', 'x-1', 'y-1', 'y-0.5', 'y-0'].map((line) => `align-${line}`);

/** The tools that apply to any selection of blocks. */
function BlockTools({ info, blocks }: InfoProps & { readonly blocks: Int32Array }): ReactElement {
  const { locked, pinned, regions } = useStudio(({ working }) => working?.constraints ?? UNCONSTRAINED);
  const share = (set: Int32Array): number => blocks.reduce((count, block) => count + Number(hasBlock(set, block)), 0);
  const holds = Object.entries({ locked: share(locked), pinned: share(pinned) })
    .filter(([, count]) => count > 0)
    .map(([hold, count]) => (blocks.length === 1 ? `This block is ${hold}.` : `${formatCount(count)} ${hold}`));
  const shares = regions.map((region) => share(region.blocks));
  const inNone = shares.every((count) => count === 0);
  const region = inNone ? NO_REGION : (regions[shares.indexOf(blocks.length)]?.name ?? SEVERAL_REGIONS);
  const options: SelectOption<string>[] = [[NO_REGION, 'None'], ...regions.map(({ name }) => [name, name] as const)];
  if (region === SEVERAL_REGIONS) options.unshift([region, 'Several']);
  const assign = (name: string) => constrain('change the region', { kind: 'assign', name: name || undefined, blocks });
  return (
    <>
      <div className="row button-row spaced">
        <ActionButton id="lock" labelled className="outlined" />
        <ActionButton id="unlock" labelled className="outlined" />
        <div className="spacer" />
      </div>
      {info.editing.turns.length > 0 && (
        <div className="row button-row spaced">
          {info.editing.turns.map((turn) => (
            <ActionButton key={turn} id={turn} />
          ))}
          <div className="spacer" />
        </div>
      )}
      {holds.length > 0 && <p className="help">{holds.join(', ')}</p>}
      {blocks.length > 1 && (
        <div className="row button-row">
          {[...ALIGNING, 'distribute-x', 'distribute-y'].map((id) => (
            <ActionButton key={id} id={id} />
          ))}
        </div>
      )}
      {blocks.length > 1 && <PageChoice info={info} none="Move to…" onChange={(page) => moveToPage(blocks, page)} />}
      {regions.length > 0 && <SelectField label="Region" value={region} options={options} onChange={assign} />}
      {info.blockTables.map((table) => (
        <BlockTableFields key={table.key} info={info} table={table} selected={blocks} />
      ))}
    </>
  );
}

function Details({ info }: InfoProps): ReactElement {
  const { blocks, net, area: name } = useStudio((state) => state.selection);
  const area = useStudio(({ working }) => working && areasOf(working.constraints).find((each) => each.name === name));
  if (area) return <AreaFields key={area.name} info={info} area={area} />;
  const drag = info.editing.stationary ? 'Drag' : 'Drag to move it; Shift and drag';
  if (blocks.length === 0) return <p className="help">Click a block, or find one by name. {drag} to select many.</p>;
  const tools = <BlockTools info={info} blocks={blocks} />;
  if (net === undefined && blocks.length > 1) {
    return (
      <>
        <p className="item-name">{countOf(blocks.length, 'block')}</p>
        {tools}
      </>
    );
  }
  const [kind, index] = net === undefined ? (['block', blocks[0]] as const) : (['net', net] as const);
  return (
    <ItemDetails key={`${kind} ${index}`} info={info} kind={kind} index={index}>
      {tools}
    </ItemDetails>
  );
}

export function Inspector({ info }: InfoProps): ReactElement {
  return (
    <section aria-label="Inspector">
      <h2>Inspector</h2>
      <Details info={info} />
    </section>
  );
}
