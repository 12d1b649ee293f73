// Finds the target times and numbers of rows that are worth annealing.

import { slowestTime } from '../../evaluate.ts';
import { placedKernels } from '../../model.ts';
import type { Task } from '../../placement/task.ts';
import { longestTime, shortestTime } from '../feasibility.ts';
import { RowOptions, type Stacking } from '../row-options.ts';
import type { Search, Work } from '../search.ts';
import type { Packer } from './packer.ts';
import { MAX_ROWS, setProtocol } from './plan.ts';
import type { Member, Population } from './population.ts';

/** The rows may be higher than the fabric by this factor, since annealing packs them better than the first cut does. */
const TOLERATED_HEIGHT = 1.08;
/** How many rows are tried beyond the fewest that fit. */
const MORE_ROWS = 1;
/** This many stackings that are too high are kept: those with the fewest rows. */
const MAX_TOO_HIGH = 3;
const SCAN_PENALTY = 0.5;
/** Factors on the weight of width. At the last one, every kernel takes its narrowest shape. */
const WIDTH_FACTORS = [1, 4, 16, 1e9];
/** The scan does not look between two targets that are closer than this ratio. */
const FINEST_RATIO = 1.002;
/** The scan's share of a run's progress. */
const SCAN_SHARE = 0.08;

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
    const { h, w, c } = execution;
    setProtocol(plan, kernel, h, w, c[0], c[c.length - 1]);
  }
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
    members.push(population.memberOf(view, target, SCAN_PENALTY, Number(packer.excess > 0)));
    if (packer.excess === 0 || stacking.top > fabric.height || weights.adapter === 0) break;
  }
  return members;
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
export function* scanTargets(population: Population, count: number, search: Search): Work<Member[]> {
  const [task] = population.job.views;
  const { time } = task.problem.weights;
  const members: Member[] = [];
  /** Tries a target, and returns the link cost of its best plan and of its best legal plan. */
  const rest = (target: number): number[] => {
    const found = population.job.views.flatMap((_, view) => {
      const stackings = stackingsOf(population.packerFor({ view, target }));
      return stackings.flatMap((stacking) => membersOf(population, view, target, stacking));
    });
    members.push(...found.sort((a, b) => a.fitness - b.fitness));
    const legal = found.find(({ failures }) => failures === 0);
    if (legal) search.offerPlacement(population.layoutOf(legal));
    if (legal) search.shown = search.nearest();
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
    yield search.stepIn('Surveying', (SCAN_SHARE * tried) / count);
  }
  return members.sort((a, b) => a.fitness - b.fitness);
}
