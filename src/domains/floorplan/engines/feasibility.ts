// Constraints that no floorplan can meet are refused before the run.

import { range, sum } from 'd3-array';
import { freeRooms } from '../../../algorithms/packing/free-rooms.ts';
import { InputError, quote, quoteSome } from '../../../core/errors.ts';
import { areaOf, intersection } from '../../../core/geometry.ts';
import { checkLocks, keepOutsOn } from '../../../core/restrictions.ts';
import type { Conditions } from '../../../core/steps.ts';
import { formatNumber } from '../../../core/text.ts';
import { conflictsAmong, fitsIn, whyNothingFits } from '../metrics/fit.ts';
import { type Floorplan, type FloorplanProblem, type Module, outlineBox, totalArea } from '../model.ts';

const AREA_SLACK = 1e-6;

function checkRoom(modules: readonly Module[], room: number, where: string): void {
  const needed = totalArea(modules);
  if (needed <= room * (1 + AREA_SLACK)) return;
  const areas = `they need ${formatNumber(needed)} µm², and it has ${formatNumber(room)}`;
  throw new InputError(`the blocks cannot fit in ${where}: ${areas}`);
}

export function checkFeasible(problem: FloorplanProblem, conditions: Conditions<Floorplan>): void {
  const { modules, netlist, tiers } = problem;
  const { start, locked, regions = [], keepOuts = [] } = conditions;
  const outline = outlineBox(problem);
  const isLocked = (block: number): boolean => Boolean(locked?.[block]) && !modules[block].fixed;
  if (start && locked) checkLocks(conflictsAmong(problem, start.solution, isLocked), isLocked);

  for (const { name, box, page, blocks } of regions) {
    const inside = intersection(box, outline);
    const members = [...blocks].filter((block) => block < modules.length);
    const misfits = members.filter((block) => !fitsIn(problem, modules[block], inside));
    if (misfits.length > 0) {
      const names = quoteSome(misfits.map((block) => netlist.blockNames[block]));
      const size = `${formatNumber(inside.width)} x ${formatNumber(inside.height)}`;
      throw new InputError(`${names} cannot fit in the region ${quote(name)}, of which ${size} is in the outline`);
    }
    const inRegion = members.map((block) => modules[block]);
    checkRoom(inRegion, areaOf(inside) * (page === undefined ? tiers : 1), `the region ${quote(name)}`);
  }
  if (keepOuts.length === 0 || whyNothingFits(problem)) return;
  const rooms = range(tiers).flatMap((tier) => freeRooms(outline, keepOutsOn({ regions, keepOuts }, tier)));
  checkRoom(modules, sum(rooms, areaOf), 'what the keep-outs leave');
}
