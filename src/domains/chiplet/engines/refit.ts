// Trees cannot aim at the holes between locked blocks. This works on the plan itself, by ruin and recreate: it lifts a few
// neighbours, and puts down all that are lifted wherever the dies then keep within maxArea.

import { freeHeights } from '../../../algorithms/packing/free-rooms.ts';
import { acceptsUphill } from '../../../algorithms/search/cooling.ts';
import type { Pace } from '../../../algorithms/search/pace.ts';
import { type Box, clamp, grown, union } from '../../../core/geometry.ts';
import { netsOf } from '../../../core/netlist.ts';
import type { Random } from '../../../core/random.ts';
import { areaOf, blockBox, blocksOnDie, type Plan, partDies, type Shape } from '../model.ts';
import { areaFault, Crossings, capFault, diesReached } from './nets.ts';
import type { Task } from './system.ts';

const MOST_LIFTED = 5;
/** In faults. */
const TEMPERATURE = 0.02;
/** Against a fault: the area that a place adds to its die or leaves unusable, and chance. */
const WASTE_WEIGHT = 0.3;
const NOISE = 0.01;
/** Boxes looked at. So many take about as long as a move of the annealer, and between two pauses. */
const WORK_A_MOVE = 200;
const WORK_A_YIELD = 200_000;

interface Place {
  readonly die: number;
  readonly shape: number;
  readonly x: number;
  readonly y: number;
  readonly cost: number;
}

export class Refit {
  /** A block that is lifted has no x, and counts for the cap on its last die. */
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
    this.free = [...task.held.keys()].filter((block) => task.held[block] < 0);
    this.crossings = new Crossings(task.problem);
  }

  /** Returns a plan that keeps the limits, if it finds one. */
  *run(pace: Pace): Generator<void, Plan | undefined, void> {
    const { problem } = this.task;
    if (this.free.length === 0 || !problem.dies.every((_, die) => this.trim(die))) return undefined;
    this.recount();
    let fault = this.fault();
    let pausedAt = 0;
    while (fault > 0 && pace(this.work / WORK_A_MOVE) < 1) {
      const before = this.plan;
      this.plan = {
        ...before,
        die: before.die.slice(),
        shape: before.shape.slice(),
        x: before.x.slice(),
        y: before.y.slice(),
      };
      for (let spots = 1 + this.random.below(2); spots > 0; spots--) this.liftSome();
      for (const block of this.lifted()) {
        this.putDown(block);
        if (this.work < pausedAt + WORK_A_YIELD) continue;
        pausedAt = this.work;
        yield;
      }
      const next = this.fault();
      if (next <= fault || acceptsUphill(next - fault, TEMPERATURE, this.random.fraction())) fault = next;
      else {
        this.plan = before;
        this.recount();
      }
    }
    partDies(problem, this.plan);
    return fault === 0 ? this.plan : undefined;
  }

  /** Lifts the blocks that reach farthest until a die is small enough. False if its locked ones alone are too wide apart. */
  private trim(die: number): boolean {
    const { plan } = this;
    const { problem, held } = this.task;
    const reach = (block: number): number => {
      const { x, y, width, height } = blockBox(problem, plan, block);
      return Math.max(x + width, y + height);
    };
    const members = blocksOnDie(plan, die).filter((block) => held[block] < 0);
    for (const block of members.sort((a, b) => reach(b) - reach(a)))
      if (this.areaOfDie(die) > problem.maxArea) plan.x[block] = Number.NaN;
    return this.areaOfDie(die) <= problem.maxArea;
  }

  private liftSome(): void {
    const { plan, random, free } = this;
    const first = free[random.below(free.length)];
    const [x, y] = [plan.x[first] || 0, plan.y[first]];
    const distance = (block: number): number => Math.abs(plan.x[block] - x) + Math.abs(plan.y[block] - y);
    const nearest = blocksOnDie(plan, plan.die[first])
      .filter((block) => this.task.held[block] < 0)
      .sort((a, b) => distance(a) - distance(b));
    for (const block of nearest.slice(0, 1 + random.below(MOST_LIFTED))) plan.x[block] = Number.NaN;
  }

  /** Roughly the largest first. */
  private lifted(): number[] {
    const { blocks } = this.task.problem;
    return this.free
      .filter((block) => Number.isNaN(this.plan.x[block]))
      .map((block) => ({ block, size: blocks[block].oldestArea * this.random.fraction() }))
      .sort((a, b) => b.size - a.size)
      .map(({ block }) => block);
  }

  private putDown(block: number): void {
    const { plan } = this;
    const { problem } = this.task;
    const own = plan.die[block];
    let best: Place | undefined;
    problem.blocks[block].shapes.forEach((shapes, die) => {
      this.send(block, die);
      const upward = this.boxesOn(die).sort((a, b) => a.y - b.y);
      const overCap = capFault(problem, this.crossings.excess);
      shapes.forEach((size, shape) => {
        const { x, y, cost } = this.cheapestCorner(size, upward);
        if (cost + overCap < (best?.cost ?? Number.POSITIVE_INFINITY))
          best = { die, shape, x, y, cost: cost + overCap };
      });
    });
    this.send(block, best?.die ?? own);
    if (best) [plan.shape[block], plan.x[block], plan.y[block]] = [best.shape, best.x, best.y];
  }

  /** Against the right side of a block, or a side of the die. Its cost is infinite if the die would be too large with any. */
  private cheapestCorner({ width, height }: Shape, upward: readonly Box[]): Pick<Place, 'x' | 'y' | 'cost'> {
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
        const cost =
          areaFault(problem, larger) -
          areaFault(problem, area) +
          (WASTE_WEIGHT * waste) / problem.evenArea +
          NOISE * this.random.fraction();
        if (cost < best.cost) best = { x, y, cost };
      }
    }
    return best;
  }

  /** That of the limits, and each lifted block's share of a die. */
  private fault(): number {
    const { problem } = this.task;
    const { blocks, dies, evenArea } = problem;
    const room = (evenArea * dies.reduce((sum, { density }) => sum + density, 0)) / dies.length;
    let fault = capFault(problem, this.crossings.excess);
    for (const die of dies.keys()) fault += areaFault(problem, this.areaOfDie(die));
    for (const block of this.free) if (Number.isNaN(this.plan.x[block])) fault += blocks[block].oldestArea / room;
    return fault;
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
    for (const net of nets) this.count(net, -1);
    this.plan.die[block] = die;
    for (const net of nets) this.count(net, 1);
  }

  private recount(): void {
    this.crossings.clear();
    for (let net = 0; net < this.task.nets.netCount; net++) this.count(net, 1);
  }

  private count(net: number, sign: number): void {
    const { nets } = this.task;
    this.work++;
    this.crossings.add(diesReached(nets, net, this.plan.die), sign * nets.counts[net]);
  }
}
