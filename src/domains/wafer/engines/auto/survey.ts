// Finds the target times and numbers of rows that are worth annealing.
import { seated, timeOf } from '../../model.ts';
import { longestTime, shortestTime } from '../feasibility.ts';
import type { Ledger, Work } from '../ledger.ts';
import { areasFrom, RowOptions, type Stacking, withNextRow } from '../row-options.ts';
import type { Task } from '../task.ts';
import type { Nursery } from './nursery.ts';
import type { Packer } from './packer.ts';
import { MOST_ROWS } from './plan.ts';

/** Rows may be this much higher than the fabric: annealing packs better than the first cut does. */
const TOLERATED_HEIGHT = 1.08;
/** Beyond the fewest rows that fit. */
const MORE_ROWS = 1;
/** Of the stackings that are too high, those with the fewest rows are kept. */
const MOST_TOO_HIGH = 3;
/** What a share of the fabric in excess costs here, in shares of the score. */
const SURVEY_PRICE = 0.5;
/** Factors on the price of width. At the last, every kernel has its narrowest shape. */
const THRIFTS = [1, 4, 16, 1e9];
/** Targets closer than this ratio are not told apart here. */
const FINEST_RATIO = 1.002;

/** A plan at a target time. */
export interface Member {
  readonly view: number;
  readonly target: number;
  readonly plan: Int32Array;
  /** Its score, with a price on what does not fit. */
  readonly fitness: number;
  readonly rowCount: number;
  /** How many attempts in turn have failed to make it legal; 0 if it is. */
  readonly strikes: number;
}

/** The lowest stackings of all kernels, for each number of rows that comes close to fitting. */
function stackingsOf({ task, fitter }: Packer): Stacking[] {
  const { fabric } = task.problem;
  const curves = task.free.map((kernel) => fitter.catalogue[kernel]);
  const areas = areasFrom(curves);
  if (areas[0] > fabric.width * fabric.height) return [];
  const options = new RowOptions(curves, fabric);
  const isHopeless = (end: number, top: number): boolean =>
    areas[end] > (TOLERATED_HEIGHT * fabric.height - top) * fabric.width;
  const whole: Stacking[] = [];
  let level = new Map<number, Stacking>([[0, { end: 0, top: 0 }]]);
  for (let rows = 1, most = MOST_ROWS; rows <= most && level.size > 0; rows++) {
    level = withNextRow(options, level.values(), isHopeless);
    const stacking = level.get(curves.length);
    if (!stacking) continue;
    const fits = stacking.top <= fabric.height;
    if (fits || whole.length < MOST_TOO_HIGH) whole.push(stacking);
    if (fits) most = Math.min(most, rows + MORE_ROWS);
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
  plan.whole[0] = rows.length - 1;
  plan.rowStart.set(rows.map(({ end }) => end));
  plan.rowHeight.set(floors.slice(1).map((top, row) => top - floors[row]));
  for (const [kernel, { execution }] of seated(task.held)) {
    plan.h[kernel] = execution.h;
    plan.w[kernel] = execution.w;
    plan.cIn[kernel] = execution.c[0];
    plan.cOut[kernel] = execution.c[execution.c.length - 1];
  }
}

/** The score of the last packing if its slowest kernel takes `time`, with `price` times the share that does not fit. */
export function fitnessOf({ task, linkCost, excess }: Packer, time: number, price: number): number {
  const { weights, fabric } = task.problem;
  return (weights.time * time + linkCost) * (1 + (price * excess) / (fabric.width * fabric.height));
}

/** A stacking as a plan. If it is too wide only because shapes gave way to protocols, also with width made ever dearer. */
function membersOf(nursery: Nursery, view: number, target: number, stacking: Stacking): Member[] {
  const members: Member[] = [];
  for (const thrift of THRIFTS) {
    const packer = nursery.packerFor({ view, target });
    const { fabric, weights } = packer.task.problem;
    packer.fitter.widthPrice *= thrift;
    adopt(packer, stacking, fabric.height);
    if (!packer.pack()) break;
    const { all, rowCount } = packer.plan;
    const fitness = fitnessOf(packer, target, SURVEY_PRICE);
    members.push({ view, target, plan: all.slice(), rowCount, strikes: Number(packer.excess > 0), fitness });
    if (packer.excess === 0 || stacking.top > fabric.height || weights.adapter === 0) break;
  }
  return members;
}

function membersAt(nursery: Nursery, target: number): Member[] {
  return nursery.job.views.flatMap((_, view) =>
    stackingsOf(nursery.packerFor({ view, target })).flatMap((stacking) => membersOf(nursery, view, target, stacking)),
  );
}

/** Locked kernels take their time whatever the others do. */
export function leastTarget({ problem, held }: Task): number {
  return Math.max(
    shortestTime(problem),
    ...seated(held).map(([kernel, { execution }]) => timeOf(problem.kernels[kernel], execution)),
  );
}

/**
 * Tries `count` targets. A looser target never makes the links much dearer, so a gap between two that were tried can
 * do no better than the time of its lower end with the links of its upper. The most promising gap is halved next:
 * in turn among all plans and among the legal ones, since annealing may never make the others fit.
 */
export function* survey(nursery: Nursery, count: number, ledger: Ledger, lastProgress: number): Work<Member[]> {
  const [task] = nursery.job.views;
  const { time } = task.problem.weights;
  const members: Member[] = [];
  const rest = (target: number): number[] => {
    const found = membersAt(nursery, target).sort((a, b) => a.fitness - b.fitness);
    members.push(...found);
    const legal = found.find(({ strikes }) => strikes === 0);
    if (legal) ledger.offerLayout(nursery.layoutOf(legal));
    if (legal) ledger.showUncharted(ledger.best());
    return [found.at(0), legal].map((member) => (member?.fitness ?? Number.POSITIVE_INFINITY) - time * target);
  };
  const [low, high] = [leastTarget(task), Math.max(longestTime(task.problem), leastTarget(task))];
  rest(low);
  const gaps = [{ low, high, rest: rest(high) }];
  for (let tried = 0; tried < count; tried++) {
    const bound = (gap: (typeof gaps)[number]): number => time * gap.low + gap.rest[tried % 2];
    const [gap] = gaps.filter((each) => each.high > FINEST_RATIO * each.low).sort((a, b) => bound(a) - bound(b));
    if (!gap || !Number.isFinite(bound(gap))) continue;
    const middle = Math.sqrt(gap.low * gap.high);
    gaps.push({ low: gap.low, high: middle, rest: rest(middle) });
    gap.low = middle;
    yield ledger.stepIn('Surveying', (lastProgress * tried) / count);
  }
  return members.sort((a, b) => a.fitness - b.fitness);
}
