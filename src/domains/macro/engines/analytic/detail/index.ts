// Detailed placement, by low-temperature annealing with legal moves only. Cells are swapped, inserted, slid and
// mirrored. In each round the rows are cut into bands, which the threads anneal independently (band.as.ts).

import { sum } from 'd3-array';
import type { Effort } from '../../../../../core/contracts/engine.ts';
import { accumulate, indicesWhere } from '../../../../../core/netlist.ts';
import { areaOfBlocks } from '../../../shapes.ts';
import type { Job, Work } from '../../job.ts';
import { contract } from '../../nets.ts';
import { cellClasses, type Line, lineBelow, linesFor, segmentAt, sitesFor } from '../../segments.ts';
import type { Task } from '../../task.ts';
import { Cells, type Seating } from './cells.ts';
import { MOVES_PER_VISIT } from './layout.as.ts';

/** A round has several sweeps over the cells, because it must first copy their nets. */
const SCHEDULES: Readonly<Record<Effort, { rounds: number; sweeps: number }>> = {
  fast: { rounds: 8, sweeps: 1 },
  default: { rounds: 16, sweeps: 2 },
  best: { rounds: 100, sweeps: 3 },
};
const SAMPLES = 40;
/** The initial temperature, in sides of the mean cell. It falls linearly, and reaches 0 at `FROZEN_FROM`. */
const FIRST_TEMPERATURE = 0.35;
const FROZEN_FROM = 0.85;

/** Finds the segment and site of each cell, and leaves out those that lie in no segment. */
function seat(all: Task, lines: readonly Line[]): { task: Task; seating: Seating } {
  const { problem, placement, movable } = all;
  const { tolerance } = problem;
  const firstSegment = accumulate(Int32Array.of(0, ...lines.map(({ length }) => length)));
  const [segmentOf, siteOf] = [new Int32Array(movable.length), new Int32Array(movable.length)];
  const seated = indicesWhere(lines.length > 0 ? movable.length : 0, (cell) => {
    const block = movable[cell];
    const line = lineBelow(lines, placement.y[block] + tolerance);
    const index = segmentAt(lines[line], placement.x[block] + tolerance);
    const segment = lines[line][index];
    const site = Math.round((placement.x[block] - segment.x) / segment.pitch);
    segmentOf[cell] = firstSegment[line] + index;
    siteOf[cell] = site;
    const isOnLine = Math.abs(segment.y - placement.y[block]) <= tolerance;
    return isOnLine && site >= 0 && site + sitesFor(problem.width[block], segment) <= segment.sites;
  });
  // This order also puts neighbours near each other in memory.
  seated.sort((a, b) => segmentOf[a] - segmentOf[b] || siteOf[a] - siteOf[b]);
  const inOrder = (values: Int32Array): Int32Array => seated.map((cell) => values[cell]);
  return {
    task: { ...all, movable: inOrder(movable) },
    seating: { lines, segmentOf: inOrder(segmentOf), siteOf: inOrder(siteOf) },
  };
}

function* refineClass(job: Job, all: Task, share: number): Work {
  const { rounds, sweeps } = SCHEDULES[job.effort];
  const pace = job.begin('Detailed placement', share, rounds);
  let { task, seating } = seat(all, linesFor(all));
  const count = task.movable.length;
  if (count === 0) return;
  // A start may have cells between the lines of their class. Those stay where they are, and become obstacles.
  if (count < all.movable.length) ({ task, seating } = seat(task, linesFor(task)));
  yield job.step();
  const nets = contract(task);
  yield job.step();
  const cells = new Cells(task, seating, nets, job.pool, job.request.settings.density >= 1);
  yield* job.during(cells.begin());
  job.draw = (into) => cells.write(into);
  const side = Math.sqrt(areaOfBlocks(task.problem, task.movable) / count);
  for (let round = 0, fraction = 0; fraction < 1; ) {
    const temperature = FIRST_TEMPERATURE * side * Math.max(1 - fraction / FROZEN_FROM, 0);
    yield* job.during(cells.anneal(temperature, sweeps, job.random));
    job.work += count * sweeps * MOVES_PER_VISIT;
    fraction = pace(++round);
    const isSample = job.takeSample(fraction, SAMPLES) && task.problem.objective === 'hpwl';
    yield job.stepAt(fraction, isSample ? { cost: cells.wirelength, temperature } : undefined);
  }
  job.commit();
}

/** Runs detailed placement on each class of cells in turn. The cells must be legal. */
export function* refineCells(job: Job, task: Task): Work {
  const classes = cellClasses(task);
  let left = sum(classes, ({ movable }) => movable.length);
  for (const each of classes) {
    yield* refineClass(job, each, each.movable.length / left);
    left -= each.movable.length;
  }
}
