// Finds the target times and numbers of rows that are worth annealing.

import { slowestTime } from '../../evaluate.ts';
import { placedKernels } from '../../model.ts';
import type { Task } from '../../placement/task.ts';
import { longestTime, shortestTime } from '../feasibility.ts';
import { RowOptions, type Stacking } from '../row-options.ts';
import type { PlacementTracker, Work } from '../tracker.ts';
import type { Packer } from './packer.ts';
import { MAX_ROWS } from './plan.ts';
import type { Planned, Population } from './population.ts';

/** The rows may be higher than the fabric by this factor, since annealing packs them better than the first cut does. */
const TOLERATED_HEIGHT = 1.08;
/** How many rows are tried beyond the fewest that fit. */
const MORE_ROWS = 1;
/** This many stackings that are too high are kept: those with the fewest rows. */
const MAX_TOO_HIGH = 3;
/** The penalty on excess. At 1, an excess of 1% of the fabric costs 1% of the score. */
const SCAN_PENALTY = 0.5;
/** Factors on the weight of width. At the last one, every kernel takes its narrowest shape. */
const WIDTH_FACTORS = [1, 4, 16, 1e9];
/** The scan does not look between two targets that are closer than this ratio. */
const FINEST_RATIO = 1.002;

/** A plan at a target time. */
export interface Member extends Planned {
  /** Its score, with a penalty on what does not fit. Lower is better. */
  readonly fitness: number;
  readonly rowCount: number;
  /** How many attempts in a row have failed to make it legal. It is 0 for a legal plan. */
  readonly failures: number;
}

/** The lowest stackings of all kernels, for each number of rows that comes close to fitting. */
function stackingsOf({ task, sizer }: Packer): Stacking[] {
  const { fabric } = task.problem;
  const curves = task.free.map((kernel) => sizer.catalogue[kernel]);
  if (curves.reduceRight((area, curve) => area + curve.minArea, 0) > fabric.width * fabric.height) return [];
  const whole: Stacking[] = [];
  let rowsLeft = MAX_ROWS;
  for (const level of new RowOptions(curves, fabric).stackings(TOLERATED_HEIGHT * fabric.height)) {
    const stacking = level.get(curves.length);
    const fits = stacking !== undefined && stacking.top <= fabric.height;
    if (stacking && (fits || whole.length < MAX_TOO_HIGH)) whole.push(stacking);
    rowsLeft = Math.min(rowsLeft - 1, fits ? MORE_ROWS : MAX_ROWS);
    if (rowsLeft === 0) break;
  }
  return whole;
}

/** Sets a packer's plan to a stacking, with its heights scaled to add up to `height`. */
function adopt({ plan, task }: Packer, stacking: Stacking, height: number): void {
  const rows: Stacking[] = [];
  for (let row: Stacking | undefined = stacking; row; row = row.below) rows.unshift(row);
  const floors = rows.map(({ top }) => Math.round((top * height) / stacking.top));
  plan.all.fill(0);
  plan.order.set(task.free);
  plan.rowCount[0] = rows.length - 1;
  plan.rowStart.set(rows.map(({ end }) => end));
  plan.rowHeight.set(floors.slice(1).map((top, row) => top - floors[row]));
  for (const [kernel, { execution }] of placedKernels(task.held)) {
    plan.h[kernel] = execution.h;
    plan.w[kernel] = execution.w;
    plan.cIn[kernel] = execution.c[0];
    plan.cOut[kernel] = execution.c[execution.c.length - 1];
  }
}

/**
 * The score of the last packing if its slowest kernel takes `time`, raised by `penalty` times the share that does not
 * fit.
 */
export function fitnessOf({ task, linkCost, excess }: Packer, time: number, penalty: number): number {
  const { weights, fabric } = task.problem;
  return (weights.time * time + linkCost) * (1 + (penalty * excess) / (fabric.width * fabric.height));
}

/**
 * Turns a stacking into a plan. If the plan is too wide only because its shapes save adapters, it adds variants that
 * weigh width more and more.
 */
function membersOf(population: Population, view: number, target: number, stacking: Stacking): Member[] {
  const members: Member[] = [];
  for (const factor of WIDTH_FACTORS) {
    const packer = population.packerFor({ view, target });
    const { fabric, weights } = packer.task.problem;
    packer.sizer.widthWeight *= factor;
    adopt(packer, stacking, fabric.height);
    if (!packer.pack()) break;
    const [rowCount] = packer.plan.rowCount;
    const fitness = fitnessOf(packer, target, SCAN_PENALTY);
    members.push({
      view,
      target,
      plan: packer.plan.all.slice(),
      rowCount,
      failures: Number(packer.excess > 0),
      fitness,
    });
    if (packer.excess === 0 || stacking.top > fabric.height || weights.adapter === 0) break;
  }
  return members;
}

function membersAt(population: Population, target: number): Member[] {
  return population.job.views.flatMap((_, view) =>
    stackingsOf(population.packerFor({ view, target })).flatMap((stacking) =>
      membersOf(population, view, target, stacking),
    ),
  );
}

/** A lower bound on the target. It counts the locked kernels, whose times cannot change. */
export function minTarget({ problem, held }: Task): number {
  return Math.max(shortestTime(problem), slowestTime(problem, held));
}

/**
 * Tries `count` targets, by branch and bound. A looser target never makes the links cost much more. So no target
 * between two that were tried can beat the time of the lower with the link cost of the upper, and the gap with the
 * lowest such bound is halved next. The bound comes from all plans and from the legal plans in turn, since annealing
 * may never make the others fit.
 */
export function* scanTargets(
  population: Population,
  count: number,
  tracker: PlacementTracker,
  lastProgress: number,
): Work<Member[]> {
  const [task] = population.job.views;
  const { time } = task.problem.weights;
  const members: Member[] = [];
  const rest = (target: number): number[] => {
    const found = membersAt(population, target).sort((a, b) => a.fitness - b.fitness);
    members.push(...found);
    const legal = found.find(({ failures }) => failures === 0);
    if (legal) tracker.offerPlacement(population.layoutOf(legal));
    if (legal) tracker.showUncharted(tracker.best());
    return [found.at(0), legal].map((member) => (member?.fitness ?? Number.POSITIVE_INFINITY) - time * target);
  };
  const [low, high] = [minTarget(task), Math.max(longestTime(task.problem), minTarget(task))];
  rest(low);
  const gaps = [{ low, high, rest: rest(high) }];
  for (let tried = 0; tried < count; tried++) {
    const bound = (gap: (typeof gaps)[number]): number => time * gap.low + gap.rest[tried % 2];
    const [gap] = gaps.filter((each) => each.high > FINEST_RATIO * each.low).sort((a, b) => bound(a) - bound(b));
    if (!gap || !Number.isFinite(bound(gap))) continue;
    const middle = Math.sqrt(gap.low * gap.high);
    gaps.push({ low: gap.low, high: middle, rest: rest(middle) });
    gap.low = middle;
    yield tracker.stepIn('Surveying', (lastProgress * tried) / count);
  }
  return members.sort((a, b) => a.fitness - b.fitness);
}
