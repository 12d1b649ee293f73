// R-SAD, by Hu, Fang, Li, Yuan and Hu. docs/domains/systolic.md lists the departures from the paper.

import * as z from 'zod/mini';
import type { Engine, RunRequest, Step } from '../../../../core/contracts/engine.ts';
import { InputError, quote } from '../../../../core/errors.ts';
import { described } from '../../../../core/settings/schema.ts';
import { countOf } from '../../../../core/text.ts';
import { boxForSites, holdsSite, withoutKeepOuts } from '../../architecture/sites.ts';
import { type FpgaProblem, type MacGrid, type Placement, UNPLACED } from '../../model.ts';
import { dspBlocks } from '../../place/systolic/grid.ts';
import { type Plan, planArray } from '../../place/systolic/plan.ts';
import { anchorOf, dspColumns, macType } from '../../place/systolic/sites.ts';
import { anneal } from '../anneal/index.ts';
import { runAnneal } from '../anneal/run.ts';
import { annealSettings } from '../anneal/settings.ts';

const settings = z.extend(annealSettings, {
  dspColumns: described(
    z.optional(z.int().check(z.gte(1), z.lte(1000))),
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

/** The first phase. The array keeps to its region, and clear of keep-outs and of the blocks that stay. */
function placeMacs(
  problem: FpgaProblem,
  grid: MacGrid,
  request: Pick<Request, 'start' | 'locked' | 'regions' | 'keepOuts'>,
  parts?: number,
): Plan {
  const { start, locked, regions = [] } = request;
  const { fixed, device } = problem;
  const type = macType(problem, grid);
  const members = new Set(grid.blocks);
  const region = regions.find(({ blocks }) => blocks.some((block) => members.has(block)));
  if (region && region.blocks.filter((block) => members.has(block)).length < members.size)
    throw new InputError(
      `rsad places the array as one, but the region ${quote(region.name)} holds only some of its MACs`,
    );
  const box = region && boxForSites(region.box, device.siteTypes[type]);
  const taken = new Set<number>();
  problem.typeOfBlock.forEach((own, block) => {
    const place = fixed && fixed.x[block] !== UNPLACED ? fixed : locked?.[block] ? start.solution : undefined;
    if (own === type && place) taken.add(place.y[block] * device.width + place.x[block]);
  });
  const isOpen = (x: number, y: number): boolean => !taken.has(y * device.width + x) && (!box || holdsSite(box, x, y));
  const open = dspColumns(withoutKeepOuts(device, request.keepOuts), type, isOpen);
  return planArray(grid, open, anchorOf(problem), parts);
}

function* run(problem: FpgaProblem, request: Request): Generator<Step<Placement>, Placement, void> {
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
  const { placement: seating } = placeMacs(problem, grid, request, request.settings.dspColumns);
  const start = { ...structuredClone(request.start.solution), routing: undefined };
  const stays = grid.blocks.every((block, at) => start.x[block] === seating.x[at] && start.y[block] === seating.y[at]);
  grid.blocks.forEach((block, at) => {
    [start.x[block], start.y[block], start.subblock[block]] = [seating.x[at], seating.y[at], 0];
  });
  return yield* runAnneal(problem, {
    ...request,
    start: stays ? { ...request.start, solution: start } : { kind: 'fresh', solution: start },
    locked,
  });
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
