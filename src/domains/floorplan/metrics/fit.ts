import { quoteSome } from '../../../core/errors.ts';
import type { Box } from '../../../core/geometry.ts';
import { TURNED } from '../../../core/orientation.ts';
import { formatNumber } from '../../../core/text.ts';
import { placementFaults } from '../evaluate.ts';
import {
  emptyFloorplan,
  type Floorplan,
  type FloorplanProblem,
  type Module,
  setPlace,
  TOLERANCE,
  totalArea,
} from '../model.ts';
import { turnsOf } from '../shapes.ts';

export function fitsIn(
  problem: FloorplanProblem,
  module: Module,
  { width, height }: Pick<Box, 'width' | 'height'>,
): boolean {
  const fits = (across: number, up: number): boolean =>
    module.minWidth <= across + TOLERANCE && module.area / Math.min(module.maxWidth, across) <= up + TOLERANCE;
  return fits(width, height) || ((turnsOf(problem, module) & TURNED) !== 0 && fits(height, width));
}

/** The first fault of a held block that moving the free ones cannot mend. */
export function conflictAmong(
  problem: FloorplanProblem,
  plan: Floorplan,
  isHeld: (block: number) => boolean,
): string | undefined {
  const stays = (block: number): boolean => isHeld(block) || problem.modules[block].fixed !== undefined;
  const x = plan.x.map((at, block) => (stays(block) ? at : Number.NaN));
  return placementFaults(problem, { ...plan, x }).find(({ blocks }) => blocks.some(isHeld))?.message;
}

/** Why no floorplan can fit the outline, where that is plain without a search. */
export function whyNothingFits(problem: FloorplanProblem): string | undefined {
  const { modules, netlist, width, height, tiers } = problem;
  const outline = `the outline of ${formatNumber(width)} x ${formatNumber(height)}`;
  const share = totalArea(modules) / (width * height * tiers);
  if (share > 1 + 1e-6)
    return `the blocks cannot fit: they have ${formatNumber(100 * share, 4)}% of the area of ${outline}`;
  const misfits = netlist.blockNames.filter(
    (_, block) => block < modules.length && !fitsIn(problem, modules[block], problem),
  );
  if (misfits.length > 0)
    return `${quoteSome(misfits)} cannot fit in ${outline}; set more whitespace, or another aspect`;
  const plan = emptyFloorplan(modules);
  modules.forEach(({ fixed }, block) => void (fixed && setPlace(plan, block, fixed)));
  const conflict = conflictAmong(problem, plan, (block) => modules[block].fixed !== undefined);
  return conflict && `the fixed blocks cannot fit: ${conflict}`;
}
