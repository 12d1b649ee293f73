// B*-trees cannot aim at the holes between locked blocks, so annealing may fail to keep the limits there. This search
// works on the plan itself, by ruin and recreate: it removes a few neighbouring blocks, and reinserts all unplaced
// blocks wherever the dies then stay within maxArea. It minimizes the violation only.

import { sum } from 'd3-array';
import { freeHeights } from '../../../algorithms/packing/free-rooms.ts';
import { acceptsUphill } from '../../../algorithms/search/cooling.ts';
import type { Pace } from '../../../algorithms/search/pace.ts';
import { areaOf, type Box, clamp, grown, type Point, union } from '../../../core/geometry.ts';
import { netsOf } from '../../../core/netlist.ts';
import type { Random } from '../../../core/random.ts';
import { blockBox, blocksOnDie, type Plan, type Shape, separateDies } from '../model.ts';
import { areaViolation, Crossings, type Task } from './task.ts';

const MAX_REMOVED = 5;
/** The temperature is in units of violation. */
const TEMPERATURE = 0.02;
/** The weights, against violation, of the area that a place adds to its die or leaves unusable, and of random noise. */
const WASTE_WEIGHT = 0.3;
const NOISE = 0.01;
/** Work is counted in boxes visited. This much of it takes about as long as one move of the annealer. */
const WORK_PER_MOVE = 200;
const WORK_PER_YIELD = 200_000;

export class RuinAndRecreate {
  /** A removed block has NaN as its x. Its nets still count towards the cap, as if it were on its last die. */
  private plan: Plan;
  private readonly free: readonly number[];
  private readonly crossings: Crossings;
  private work = 0;

  constructor(
    private readonly task: Task,
    start: Plan,
    private readonly random: Random,
  ) {
    this.plan = structuredClone(start);
    this.free = [...task.lockedDie.keys()].filter((block) => task.lockedDie[block] < 0);
    this.crossings = new Crossings(task);
  }

  /** Returns a plan that keeps the limits, if it finds one. */
  *run(pace: Pace): Generator<void, Plan | undefined, void> {
    const { problem } = this.task;
    if (this.free.length === 0 || !problem.dies.every((_, die) => this.trim(die))) return undefined;
    this.recount();
    let violation = this.violation();
    let pausedAt = 0;
    while (violation > 0 && pace(this.work / WORK_PER_MOVE) < 1) {
      const before = this.plan;
      const { die, shape, x, y } = before;
      this.plan = { ...before, die: die.slice(), shape: shape.slice(), x: x.slice(), y: y.slice() };
      for (let spots = 1 + this.random.below(2); spots > 0; spots--) this.ruin();
      for (const block of this.unplaced()) {
        this.reinsert(block);
        if (this.work < pausedAt + WORK_PER_YIELD) continue;
        pausedAt = this.work;
        yield;
      }
      const next = this.violation();
      if (next <= violation || acceptsUphill(next - violation, TEMPERATURE, this.random.fraction())) violation = next;
      else {
        this.plan = before;
        this.recount();
      }
    }
    separateDies(problem, this.plan);
    return violation === 0 ? this.plan : undefined;
  }

  /**
   * Removes the outermost blocks until a die is small enough. Returns false if its locked blocks alone are too far
   * apart.
   */
  private trim(die: number): boolean {
    const { plan } = this;
    const { problem, lockedDie } = this.task;
    const reach = (block: number): number => {
      const { x, y, width, height } = blockBox(problem, plan, block);
      return Math.max(x + width, y + height);
    };
    const members = blocksOnDie(plan, die).filter((block) => lockedDie[block] < 0);
    for (const block of members.sort((a, b) => reach(b) - reach(a)))
      if (this.areaOfDie(die) > problem.maxArea) plan.x[block] = Number.NaN;
    return this.areaOfDie(die) <= problem.maxArea;
  }

  private ruin(): void {
    const { plan, random, free } = this;
    const first = free[random.below(free.length)];
    const [x, y] = [plan.x[first] || 0, plan.y[first]];
    const distance = (block: number): number => Math.abs(plan.x[block] - x) + Math.abs(plan.y[block] - y);
    const nearest = blocksOnDie(plan, plan.die[first])
      .filter((block) => this.task.lockedDie[block] < 0)
      .sort((a, b) => distance(a) - distance(b));
    for (const block of nearest.slice(0, 1 + random.below(MAX_REMOVED))) plan.x[block] = Number.NaN;
  }

  /** The unplaced blocks, roughly from the largest to the smallest. */
  private unplaced(): number[] {
    const { blocks } = this.task.problem;
    return this.free
      .filter((block) => Number.isNaN(this.plan.x[block]))
      .map((block) => ({ block, size: blocks[block].oldestArea * this.random.fraction() }))
      .sort((a, b) => b.size - a.size)
      .map(({ block }) => block);
  }

  private reinsert(block: number): void {
    const { plan } = this;
    const { problem } = this.task;
    let best = { die: plan.die[block], shape: plan.shape[block], x: Number.NaN, y: plan.y[block], cost: Infinity };
    problem.blocks[block].shapes.forEach((shapes, die) => {
      this.send(block, die);
      const upward = this.boxesOn(die).sort((a, b) => a.y - b.y);
      const overCap = this.crossings.violation;
      shapes.forEach((size, shape) => {
        const { x, y, cost } = this.cheapestCorner(size, upward);
        if (cost + overCap < best.cost) best = { die, shape, x, y, cost: cost + overCap };
      });
    });
    this.send(block, best.die);
    [plan.shape[block], plan.x[block], plan.y[block]] = [best.shape, best.x, best.y];
  }

  /**
   * Tries places against the right side of each block and against the die's sides. The cost is infinite if none fits.
   */
  private cheapestCorner({ width, height }: Shape, upward: readonly Box[]): Point & { cost: number } {
    const { problem } = this.task;
    const around = upward.reduce(union, upward[0] ?? { x: 0, y: 0, width: 0, height: 0 });
    const area = upward.length > 0 ? this.withMargin(around) : 0;
    const xs = [0, around.x, around.x + around.width - width, ...upward.map((other) => other.x + other.width)];
    let best = { x: 0, y: 0, cost: Number.POSITIVE_INFINITY };
    for (const x of xs) {
      this.work += 1 + upward.length;
      if (x < Math.min(around.x, 0)) continue;
      for (const [least, most] of freeHeights({ x, width, height }, upward, Math.min(around.y, 0))) {
        const y = clamp(this.random.below(2) ? around.y : around.y + around.height - height, least, most);
        const larger = this.withMargin(union(around, { x, y, width, height }));
        if (larger > problem.maxArea) continue;
        const waste = larger - area + width * Math.min(most - least, height / 2);
        const added = areaViolation(problem, larger) - areaViolation(problem, area);
        const cost = added + (WASTE_WEIGHT * waste) / problem.evenArea + NOISE * this.random.fraction();
        if (cost < best.cost) best = { x, y, cost };
      }
    }
    return best;
  }

  /** The violation of the limits, plus the share of a die that each unplaced block would take. */
  private violation(): number {
    const { problem } = this.task;
    const { blocks, dies, evenArea } = problem;
    const room = (evenArea * sum(dies, ({ density }) => density)) / dies.length;
    let violation = this.crossings.violation;
    for (const die of dies.keys()) violation += areaViolation(problem, this.areaOfDie(die));
    for (const block of this.free) if (Number.isNaN(this.plan.x[block])) violation += blocks[block].oldestArea / room;
    return violation;
  }

  private boxesOn(die: number): Box[] {
    this.work += this.plan.die.length;
    return blocksOnDie(this.plan, die).map((block) => blockBox(this.task.problem, this.plan, block));
  }

  private areaOfDie(die: number): number {
    const boxes = this.boxesOn(die);
    return boxes.length > 0 ? this.withMargin(boxes.reduce(union)) : 0;
  }

  private withMargin(box: Box): number {
    return areaOf(grown(box, this.task.problem.margin));
  }

  private send(block: number, die: number): void {
    const nets = netsOf(this.task.nets, block);
    for (const net of nets) this.crossings.add(net, this.plan.die, -1);
    this.plan.die[block] = die;
    for (const net of nets) this.crossings.add(net, this.plan.die, 1);
    this.work += 2 * nets.length;
  }

  private recount(): void {
    this.crossings.recount(this.plan.die);
    this.work += this.task.nets.netCount;
  }
}
