import { range } from 'd3-array';
import { NONE } from '../../../algorithms/packing/b-star-forest.ts';
import { indicesWhere } from '../../../core/netlist.ts';
import type { Random } from '../../../core/random.ts';
import { yieldedCost } from '../metrics/cost.ts';
import { dieBoxes, emptyPlan, type Plan } from '../model.ts';
import { bestShape, ownCost } from './assignment.ts';
import { Packing } from './packing.ts';
import { areaViolation, Crossings, type Task } from './task.ts';

/**
 * The annealer's state: a B*-tree of blocks for each die, and one of the dies. After a change, call `measure`, and then
 * `keep` or `undo`.
 */
export class System {
  readonly blocks: Packing;
  readonly dies: Packing;
  readonly die: Int32Array;
  readonly shape: Int32Array;
  /** For each die, the value 1 is set if its floorplan is mirrored in x, and the value 2 if it is mirrored in y. */
  readonly mirrors: Int32Array;
  /** The centre of each block on the interposer, as last measured. */
  readonly centreX: Float64Array;
  readonly centreY: Float64Array;
  /** The paper's equation 1. */
  objective = 0;
  /** How far the paper's equations 2 and 3, the limits on area and nets, are from holding. */
  violation = 0;
  private readonly choices: Int32Array;
  private readonly savedChoices: Int32Array;
  private readonly ownCosts: Float64Array[][];
  private readonly crossings: Crossings;
  /** For each die, the transform to the interposer: x of its origin, the sign of x, and then the same for y. */
  private readonly frames: Float64Array;
  private readonly dieCosts: Float64Array;
  private readonly costedAreas: Float64Array;
  /** A bit for each die that must be packed again. */
  private stale = -1;
  private recounts = true;
  private capViolation = 0;
  private readonly kept = { objective: 0, violation: 0, capViolation: 0 };

  /**
   * The free blocks form random trees on the dies that `assignment` gives. Without one, they stay as the start has
   * them.
   */
  constructor(
    readonly task: Task,
    random: Random,
    assignment?: Int32Array,
  ) {
    const { problem, lockedDie, allowedDies, start } = task;
    const [count, dieCount] = [problem.blocks.length, problem.dies.length];
    this.blocks = new Packing(count, dieCount);
    this.dies = new Packing(dieCount, 1);
    this.choices = new Int32Array(2 * count + dieCount);
    this.savedChoices = this.choices.slice();
    [this.die, this.shape] = [0, 1].map((part) => this.choices.subarray(part * count, (part + 1) * count));
    this.mirrors = this.choices.subarray(2 * count);
    [this.centreX, this.centreY] = [0, 1].map(() => new Float64Array(count));
    [this.dieCosts, this.costedAreas] = [0, 1].map(() => new Float64Array(dieCount));
    this.frames = new Float64Array(4 * dieCount);
    this.crossings = new Crossings(task);
    this.ownCosts = problem.blocks.map(({ shapes, fallback }) =>
      shapes.map((own) => Float64Array.from(own.length > 0 ? own : [fallback], (shape) => ownCost(problem, shape))),
    );
    const isUsable = (block: number): boolean =>
      start !== undefined && !Number.isNaN(start.x[block]) && allowedDies[block].includes(start.die[block]);
    const stays = (block: number): boolean => lockedDie[block] >= 0 || (!assignment && isUsable(block));
    const staying = range(count).filter(stays);
    const hosts = problem.dies.map((_, die) =>
      staying.filter((block) => lockedDie[block] < 0 && start?.die[block] === die),
    );
    if (start) {
      for (const block of staying) this.assign(block, start.die[block], start.shape[block]);
      this.blocks.x.set(start.x);
      this.blocks.y.set(start.y);
      const lockedOn = (die: number): number[] => staying.filter((block) => lockedDie[block] === die);
      for (let die = 0; die < dieCount; die++) this.blocks.adopt(die, hosts[die], lockedOn(die));
    }
    for (const block of random.shuffle(indicesWhere(count, (each) => !stays(each)))) {
      const die = assignment?.[block] ?? allowedDies[block][random.below(allowedDies[block].length)];
      this.assign(block, die, bestShape(problem, problem.blocks[block], die));
      this.blocks.forest.insert(block, die, hosts[die][random.below(hosts[die].length)] ?? NONE, random.below(2));
      hosts[die].push(block);
    }
    this.arrangeDies(assignment ? undefined : start);
    this.measure();
    this.keep();
  }

  /** Gives a block a die and a shape. The caller must change the trees to match. */
  assign(block: number, die: number, shape: number): void {
    const { shapes, fallback } = this.task.problem.blocks[block];
    const { width, height } = shapes[die][shape] ?? fallback;
    this.touch(this.die[block]);
    this.touch(die);
    this.recounts ||= die !== this.die[block];
    this.die[block] = die;
    this.shape[block] = shape;
    this.blocks.width[block] = width;
    this.blocks.height[block] = height;
  }

  touch(die: number): void {
    this.stale |= 1 << die;
  }

  measure(): void {
    const { problem } = this.task;
    const { blocks, dies, frames, centreX, centreY, die: dieOfBlock, shape, ownCosts } = this;
    let objective = 0;
    this.violation = 0;
    for (let die = 0; die < problem.dies.length; die++) objective += this.measureDie(die);
    this.stale = 0;
    dies.repack(0);
    for (let at = 0; at < frames.length; at += 2) {
      const [die, axis] = [at >> 2, (at >> 1) & 1];
      const corner = (axis ? dies.y : dies.x)[die] + problem.margin;
      const isMirrored = this.mirrors[die] & (1 << axis);
      frames[at] = isMirrored ? corner + blocks.edges[4 * die + 2 + axis] : corner - blocks.edges[4 * die + axis];
      frames[at + 1] = isMirrored ? -1 : 1;
    }
    for (let block = 0; block < centreX.length; block++) {
      const at = 4 * dieOfBlock[block];
      centreX[block] = frames[at] + frames[at + 1] * (blocks.x[block] + blocks.width[block] / 2);
      centreY[block] = frames[at + 2] + frames[at + 3] * (blocks.y[block] + blocks.height[block] / 2);
      objective += ownCosts[block][dieOfBlock[block]][shape[block]];
    }
    if (this.recounts && Number.isFinite(problem.maxNets)) {
      this.crossings.recount(dieOfBlock);
      this.capViolation = this.crossings.violation;
    }
    this.recounts = false;
    this.violation += this.capViolation;
    this.objective = objective + problem.weights.wirelength * this.wirelength();
  }

  keep(): void {
    this.blocks.save();
    this.dies.save();
    this.savedChoices.set(this.choices);
    this.kept.objective = this.objective;
    this.kept.violation = this.violation;
    this.kept.capViolation = this.capViolation;
  }

  undo(): void {
    this.blocks.restore();
    this.dies.restore();
    this.choices.set(this.savedChoices);
    ({ objective: this.objective, violation: this.violation, capViolation: this.capViolation } = this.kept);
    this.stale = 0;
    this.recounts = false;
  }

  /** The plan has no mirrored dies: their mirroring is worked into their blocks' coordinates. */
  toPlan(): Plan {
    const { blocks, dies, mirrors } = this;
    const { problem } = this.task;
    const plan = emptyPlan(problem);
    plan.die.set(this.die);
    plan.shape.set(this.shape);
    for (const [axis, corners, own, sizes, origins, places] of [
      [0, plan.x, blocks.x, blocks.width, plan.dieX, dies.x],
      [1, plan.y, blocks.y, blocks.height, plan.dieY, dies.y],
    ] as const) {
      this.die.forEach((die, block) => {
        const mirrored = Math.max(blocks.edges[4 * die + 2 + axis] - own[block] - sizes[block], 0);
        corners[block] = mirrors[die] & (1 << axis) ? mirrored : own[block];
      });
      for (let die = 0; die < origins.length; die++)
        origins[die] = places[die] + problem.margin - (mirrors[die] & (1 << axis) ? 0 : blocks.edges[4 * die + axis]);
    }
    return plan;
  }

  /** Returns a die's weighted cost, and adds its share to `violation`. */
  private measureDie(die: number): number {
    const { problem } = this.task;
    const { edges } = this.blocks;
    if (this.stale & (1 << die)) this.blocks.repack(die);
    const across = edges[4 * die + 2] - edges[4 * die];
    const width = across + 2 * problem.margin;
    const height = edges[4 * die + 3] - edges[4 * die + 1] + 2 * problem.margin;
    const area = across > 0 ? width * height : 0;
    this.dies.width[die] = width + problem.spacing;
    this.dies.height[die] = height + problem.spacing;
    this.violation += areaViolation(problem, area);
    if (area !== this.costedAreas[die]) {
      this.costedAreas[die] = area;
      this.dieCosts[die] = area > 0 ? problem.weights.cost * yieldedCost(problem.dies[die].technology, area) : 0;
    }
    return this.dieCosts[die];
  }

  private wirelength(): number {
    const { netCount, netStart, blockOfPin, weights } = this.task.nets;
    const { centreX, centreY } = this;
    let length = 0;
    let net = 0;
    for (; net < netCount && netStart[net + 1] === 2 * net + 2; net++) {
      const one = blockOfPin[2 * net];
      const other = blockOfPin[2 * net + 1];
      length += weights[net] * (Math.abs(centreX[one] - centreX[other]) + Math.abs(centreY[one] - centreY[other]));
    }
    for (; net < netCount; net++) {
      let [left, bottom, right, top] = [Infinity, Infinity, -Infinity, -Infinity];
      for (let pin = netStart[net]; pin < netStart[net + 1]; pin++) {
        const x = centreX[blockOfPin[pin]];
        const y = centreY[blockOfPin[pin]];
        if (x < left) left = x;
        if (x > right) right = x;
        if (y < bottom) bottom = y;
        if (y > top) top = y;
      }
      length += weights[net] * (right - left + top - bottom);
    }
    return length;
  }

  /** Arranges the dies as a plan has them, or else in rows that form a square. */
  private arrangeDies(plan?: Plan): void {
    const { problem } = this.task;
    const { dies } = this;
    const boxes = plan ? dieBoxes(problem, plan) : [];
    const columns = Math.ceil(Math.sqrt(problem.dies.length));
    for (let die = 0; die < problem.dies.length; die++) {
      const box = boxes[die] ?? { x: die % columns, y: Math.floor(die / columns), width: 1, height: 1 };
      [dies.x[die], dies.y[die], dies.width[die], dies.height[die]] = [box.x, box.y, box.width, box.height];
    }
    dies.adopt(0, [...problem.dies.keys()]);
    // The dies' sizes will change, so the tree must keep no gap of the old layout.
    dies.forest.gap.fill(0);
  }
}
