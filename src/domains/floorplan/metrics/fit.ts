import type { Violation } from '../../../core/contracts/domain.ts';
import { quoteSome } from '../../../core/errors.ts';
import type { Size } from '../../../core/geometry.ts';
import { TURNED } from '../../../core/orientation.ts';
import { formatNumber } from '../../../core/text.ts';
import { placementViolations } from '../evaluate.ts';
import {
  emptyFloorplan,
  type Floorplan,
  type FloorplanProblem,
  type Module,
  setPlace,
  TOLERANCE,
  totalArea,
  turnsOf,
} from '../model.ts';

type BlockTest = (block: number) => boolean;

export function fitsIn(problem: FloorplanProblem, module: Module, { width, height }: Size): boolean {
  const fits = (across: number, up: number): boolean =>
    module.minWidth <= across + TOLERANCE && module.area / Math.min(module.maxWidth, across) <= up + TOLERANCE;
  return fits(width, height) || ((turnsOf(problem, module) & TURNED) !== 0 && fits(height, width));
}

/** The violations of held blocks that would remain wherever the movable blocks went. */
export function conflictsAmong(problem: FloorplanProblem, plan: Floorplan, isHeld: BlockTest): Violation[] {
  const stays = (block: number): boolean => isHeld(block) || problem.modules[block].fixed !== undefined;
  const x = plan.x.map((at, block) => (stays(block) ? at : Number.NaN));
  return placementViolations(problem, { ...plan, x }).filter(({ blocks }) => blocks.some(isHeld));
}

/** Says why no floorplan can fit the outline, if that can be seen without a search. */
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
  const conflict = conflictsAmong(problem, plan, (block) => modules[block].fixed !== undefined).at(0)?.message;
  return conflict && `the fixed blocks cannot fit: ${conflict}`;
}
