import type { Choice, Layer } from '../../../../core/contracts/scene.ts';
import { lineLayer } from '../../../../core/picture/layers.ts';
import { formatCount } from '../../../../core/text.ts';
import { type Cells, isSwap, occupantsOf, type SpaModel } from './cells.ts';
import { forEachPair, type Round } from './patterns.ts';

export const SWAP_PAIRS: Choice = { id: 'swaps', title: 'Swap pairs' };
const MAX_LINES = 5000;

/** Draws the swaps of one round, which it finds from the placements before and after it. */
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
  const segmentsOf = (ends: readonly number[]): number[] =>
    ends
      .filter((_, index) => (index >> 1) % stride === 0)
      .flatMap((slot) => [slots.x[slot] + 0.5, slots.y[slot] + 0.5]);
  const sample = stride > 1 ? ` One in ${stride} is drawn.` : '';
  const note = `One round: ${formatCount(accepted.length / 2)} swaps accepted (pink), ${formatCount(rejected.length / 2)} rejected (thin).${sample}`;
  return [
    lineLayer(segmentsOf(rejected), 'wire', 0.5, 1),
    { ...lineLayer(segmentsOf(accepted), 'accent', 1, 2.5), note },
  ];
}
