import { blockSet, hasBlock, withBlocks, withoutBlocks } from '../../core/block-set.ts';
import { blocksOn } from '../../core/netlist.ts';
import { NO_BLOCKS } from '../../runner/editing/draft.ts';
import type { Item } from '../../runner/session/session.ts';
import { getState, NOTHING, setState } from './store.ts';

export function selectBlocks(blocks: ArrayLike<number>, add = false): void {
  const chosen = blockSet(blocks);
  setState(({ selection }) => ({ selection: { blocks: add ? withBlocks(selection.blocks, chosen) : chosen } }));
}

/** Selecting a net selects the blocks on it. With `add`, a block that is already selected is deselected. */
export function selectItem({ kind, index }: Item, add = false): void {
  const { design, selection } = getState();
  if (!design) return;
  const blocks = blockSet(kind === 'net' ? blocksOn(design.info.netlist, index) : [index]);
  if (!add) setState({ selection: { blocks, net: kind === 'net' ? index : undefined } });
  else if (kind === 'block' && hasBlock(selection.blocks, index)) selectBlocks(withoutBlocks(selection.blocks, blocks));
  else selectBlocks(blocks, true);
}

/** What a click on a canvas does. */
export function pick(block: number | undefined, add: boolean): void {
  if (block !== undefined) selectItem({ kind: 'block', index: block }, add);
  else if (!add) setState({ selection: NOTHING });
}

export function selectArea(area: string): void {
  setState({ selection: { blocks: NO_BLOCKS, area } });
}
