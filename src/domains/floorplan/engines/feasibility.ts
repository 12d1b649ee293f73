// Constraints that no floorplan can meet are refused before the run.

import { freeRooms } from '../../../algorithms/packing/free-rooms.ts';
import { InputError, quote, quoteSome } from '../../../core/errors.ts';
import { intersection } from '../../../core/geometry.ts';
import { lockConflict } from '../../../core/restrictions.ts';
import type { Conditions } from '../../../core/steps.ts';
import { formatNumber } from '../../../core/text.ts';
import { conflictAmong, fitsIn, whyNothingFits } from '../metrics/fit.ts';
import { type Floorplan, type FloorplanProblem, totalArea } from '../model.ts';

const AREA_SLACK = 1e-6;

function checkRoom(problem: FloorplanProblem, blocks: readonly number[], room: number, where: string): void {
  const needed = totalArea(blocks.map((block) => problem.modules[block]));
  if (needed <= room * (1 + AREA_SLACK)) return;
  const areas = `they need ${formatNumber(needed)} µm², and it has ${formatNumber(room)}`;
  throw new InputError(`the blocks cannot fit in ${where}: ${areas}`);
}

export function checkFeasible(problem: FloorplanProblem, conditions: Conditions<Floorplan>): void {
  const { modules, netlist, tiers, width, height } = problem;
  const { start, locked, regions = [], keepOuts = [] } = conditions;
  const outline = { x: 0, y: 0, width, height };
  const isLocked = (block: number): boolean => Boolean(locked?.[block]) && !modules[block].fixed;
  const conflict = start && locked && conflictAmong(problem, start.solution, isLocked);
  if (conflict) throw lockConflict(conflict);

  for (const { name, box, page, blocks } of regions) {
    const inside = intersection(box, outline);
    const members = [...blocks].filter((block) => block < modules.length);
    const misfits = members.filter((block) => !fitsIn(problem, modules[block], inside));
    if (misfits.length > 0) {
      const names = quoteSome(misfits.map((block) => netlist.blockNames[block]));
      const size = `${formatNumber(inside.width)} x ${formatNumber(inside.height)}`;
      throw new InputError(`${names} cannot fit in the region ${quote(name)}, of which ${size} is in the outline`);
    }
    checkRoom(
      problem,
      members,
      inside.width * inside.height * (page === undefined ? tiers : 1),
      `the region ${quote(name)}`,
    );
  }
  if (keepOuts.length === 0 || whyNothingFits(problem)) return;
  let room = 0;
  for (let tier = 0; tier < tiers; tier++) {
    const barred = keepOuts.filter(({ page }) => (page ?? tier) === tier).map(({ box }) => box);
    for (const free of freeRooms(outline, barred)) room += free.width * free.height;
  }
  checkRoom(problem, [...modules.keys()], room, 'what the keep-outs leave');
}
