// R-SAD (Hu, Fang, Li, Yuan and Hu, "Systolic Array Placement on FPGAs", ICCAD 2023). It cuts the grid of MACs into
// parts of whole columns, one for each DSP column. Bounds on the wirelength prune the candidate cuts. Each part is laid
// along its DSP column in the sweep order that gives the least wire (place/systolic/). The MACs are then locked, and
// `anneal` places the rest.
//
// Departures: it also tries keeping the rows whole; it allows for uneven DSP columns, by choosing their densest sites
// and widening the bounds; and it finds the size of the sweep's corners by trying each. See docs/domains/systolic.md.

import * as z from 'zod/mini';
import type { Engine, RunRequest, Start } from '../../../core/contracts/engine.ts';
import { InputError, quote } from '../../../core/errors.ts';
import { described } from '../../../core/settings/schema.ts';
import { countOf } from '../../../core/text.ts';
import { regionTest, withoutKeepOuts } from '../architecture/sites.ts';
import { type FpgaProblem, type MacGrid, type Placement, UNPLACED } from '../model.ts';
import { regionsBySize } from '../place/initial.ts';
import { dspBlocks } from '../place/systolic/grid.ts';
import { type ArrayPlacement, anchorOf, dspColumns, macType, planArray } from '../place/systolic/plan.ts';
import { optionalCount } from '../settings.ts';
import { anneal, runAnneal } from './anneal/index.ts';
import { annealSettings } from './anneal/settings.ts';
import type { Phase } from './tracker.ts';

const settings = z.extend(annealSettings, {
  dspColumns: described(
    optionalCount(1000),
    'DSP columns',
    'How many to spread the array over. Unset: as many as give the MACs least wire.',
  ),
});
type Settings = z.infer<typeof settings>;
type Request = RunRequest<Placement, Settings>;

function noGrid({ packing }: FpgaProblem): string {
  const count = packing ? dspBlocks(packing).length : 0;
  const advice = count < 4 ? '' : '; if their names give row and column, set macNames, as in pe_{row}_{column}/*';
  return `rsad found no grid of MACs among the ${countOf(count, 'DSP block')} of this design${advice}`;
}

/** Places the array of MACs. It stays inside its region, and avoids keep-outs and the blocks that are held in place. */
function placeMacs(problem: FpgaProblem, grid: MacGrid, request: Request): ArrayPlacement {
  const { start, locked, regions } = request;
  const { fixed, device } = problem;
  const type = macType(problem, grid);
  const members = new Set(grid.blocks);
  const region = regions.find(({ blocks }) => blocks.some((block) => members.has(block)));
  if (region && region.blocks.filter((block) => members.has(block)).length < members.size) {
    const name = quote(region.name);
    throw new InputError(`rsad places the array as one, but the region ${name} holds only some of its MACs`);
  }
  const inRegion = regionTest(problem.typeOfBlock.length, regionsBySize(problem, regions));
  const taken = new Set<number>();
  problem.typeOfBlock.forEach((own, block) => {
    const place = fixed && fixed.x[block] !== UNPLACED ? fixed : locked?.[block] ? start.solution : undefined;
    if (own === type && place) taken.add(place.y[block] * device.width + place.x[block]);
  });
  const isOpen = (x: number, y: number): boolean => !taken.has(y * device.width + x) && inRegion(grid.blocks[0], x, y);
  const open = dspColumns(withoutKeepOuts(device, request.keepOuts), type, isOpen);
  return planArray(grid, open, anchorOf(problem), request.settings.dspColumns).placement;
}

function* run(problem: FpgaProblem, request: Request): Phase<Placement> {
  const { macGrid: grid, fixed, circuit } = problem;
  if (!grid) throw new InputError(noGrid(problem));
  const held = grid.blocks.find((block) => request.locked?.[block] === 1 || (fixed?.x[block] ?? UNPLACED) !== UNPLACED);
  const locked = request.locked?.slice() ?? new Uint8Array(circuit.netlist.blockCount);
  for (const block of grid.blocks) locked[block] = 1;
  if (held !== undefined) {
    const name = quote(circuit.netlist.blockNames[held]);
    if (request.start.kind === 'fresh')
      throw new InputError(`rsad places the array as one, but its MAC ${name} is held in place`);
    request.warn(`the MAC ${name} is held in place, so all MACs stay and the rest is annealed`);
    return yield* runAnneal(problem, { ...request, locked });
  }
  const { x, y } = placeMacs(problem, grid, request);
  const solution = { ...structuredClone(request.start.solution), routing: undefined };
  const stays = grid.blocks.every((block, at) => solution.x[block] === x[at] && solution.y[block] === y[at]);
  for (const [at, block] of grid.blocks.entries())
    [solution.x[block], solution.y[block], solution.subblock[block]] = [x[at], y[at], 0];
  const start: Start<Placement> = stays ? { ...request.start, solution } : { kind: 'fresh', solution };
  return yield* runAnneal(problem, { ...request, start, locked });
}

export const rsad: Engine<FpgaProblem, Placement, Settings> = {
  ...anneal,
  id: 'rsad',
  summary: 'Places the MACs of a systolic array by its regularity, and anneals the rest around them.',
  paper: 'Hu, Fang, Li, Yuan and Hu, Systolic Array Placement on FPGAs, ICCAD 2023',
  settings,
  refuses: (problem) => (problem.macGrid ? undefined : noGrid(problem)),
  run,
};
