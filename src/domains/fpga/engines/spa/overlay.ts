import type { Choice, Layer, LineLayer } from '../../../../core/contracts/scene.ts';
import { formatCount } from '../../../../core/text.ts';
import { type Cells, isSwap, occupantsOf, type SpaModel } from './cells.ts';
import { forEachPair, type Round } from './patterns.ts';

export const SWAP_PAIRS: Choice = { id: 'swaps', title: 'Swap pairs' };
const MAX_LINES = 5000;

/** The swaps of one round, from the placements before and after it. */
export function swapPairLayers(model: SpaModel, round: Round, before: Cells, after: Cells): Layer[] {
  const { slots, slotOfCell, grids } = model;
  const occupants = occupantsOf(model, before);
  const accepted: number[] = [];
  const rejected: number[] = [];
  forEachPair(grids, round, (cell, partner) => {
    if (!isSwap(model, occupants, cell, partner)) return;
    const block = Math.max(occupants[cell], occupants[partner]);
    (before[block] === after[block] ? rejected : accepted).push(slotOfCell[cell], slotOfCell[partner]);
  });
  const swaps = (accepted.length + rejected.length) / 2;
  const stride = Math.max(1, Math.ceil(swaps / MAX_LINES));
  const lines = (
    ends: readonly number[],
    look: Pick<LineLayer, 'stroke' | 'opacity' | 'width' | 'note'>,
  ): LineLayer => {
    const drawn = ends.filter((_, index) => (index >> 1) % stride === 0);
    const segments = Float32Array.from(drawn.flatMap((slot) => [slots.x[slot] + 0.5, slots.y[slot] + 0.5]));
    return { kind: 'lines', id: SWAP_PAIRS.id, segments, ...look };
  };
  const sample = stride > 1 ? ` One in ${stride} is drawn.` : '';
  const note = `One round: ${formatCount(accepted.length / 2)} swaps accepted (pink), ${formatCount(rejected.length / 2)} rejected (thin).${sample}`;
  return [
    lines(rejected, { stroke: 'wire', opacity: 0.5, width: 1 }),
    lines(accepted, { stroke: 'accent', opacity: 1, width: 2.5, note }),
  ];
}
