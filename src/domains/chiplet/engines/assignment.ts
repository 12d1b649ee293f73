// Assigns blocks to dies, before there is any floorplan.

import { minIndex, range, sum } from 'd3-array';
import { partition } from '../../../algorithms/partition/index.ts';
import { acceptsUphill, geometric } from '../../../algorithms/search/cooling.ts';
import { areaOf } from '../../../core/geometry.ts';
import { blocksOn, netsOf } from '../../../core/netlist.ts';
import type { Random } from '../../../core/random.ts';
import { yieldedCost } from '../metrics/cost.ts';
import type { Block, ChipletProblem, Shape } from '../model.ts';
import { areaViolation, Crossings, type Task } from './task.ts';

/** A floorplan is expected to need this much area for each unit of its blocks' area. */
const DEAD_SPACE = 1.08;
const MOVES_PER_BLOCK = 600;
/**
 * At the start and at the end: the temperature, in mean costs of a block, and the price of a violation, in total costs.
 */
const TEMPERATURES = [1, 0.02] as const;
const PRICES = [0.5, 10] as const;
const MOVES_PER_YIELD = 4096;
/** A net is expected to be this many sides long for each of its blocks, and for each of its dies if it has several. */
const BLOCK_SIDES = 0.8;
const DIE_SIDES = 0.3;

export function ownCost({ weights }: ChipletProblem, { power, tns }: Shape): number {
  return weights.power * power + weights.tns * tns;
}

/** Step 3 of the paper's first phase: the shape with the lowest cost of power and slack. */
export function bestShape(problem: ChipletProblem, { shapes }: Block, die: number): number {
  return Math.max(
    minIndex(shapes[die], (shape) => ownCost(problem, shape)),
    0,
  );
}

function shapeOn(problem: ChipletProblem, block: Block, die: number): Shape {
  return block.shapes[die][bestShape(problem, block, die)] ?? block.fallback;
}

/**
 * Step 2 of the paper's first phase: the largest block goes first, to the newest die that is still below the even area.
 */
export function fillEvenly({ problem, allowedDies }: Task): Int32Array {
  const { blocks, dies, evenArea } = problem;
  const loads = new Float64Array(dies.length);
  const isBound = (block: number): number => Number(allowedDies[block].length < dies.length);
  const order = range(blocks.length).sort(
    (a, b) => isBound(b) - isBound(a) || blocks[b].oldestArea - blocks[a].oldestArea,
  );
  const dieOfBlock = new Int32Array(blocks.length);
  for (const block of order) {
    const loadWith = (die: number): number => loads[die] + areaOf(shapeOn(problem, blocks[block], die));
    const newestFirst = allowedDies[block].toSorted((a, b) => dies[b].density - dies[a].density);
    const die =
      newestFirst.find((each) => loadWith(each) <= evenArea) ??
      newestFirst.reduce((a, b) => (loadWith(b) < loadWith(a) ? b : a));
    loads[die] = loadWith(die);
    dieOfBlock[block] = die;
  }
  return dieOfBlock;
}

/**
 * A min-cut partition, with each part as large as its die holds. A block that cannot be on its part's die goes to
 * another.
 */
export function* minCut({ problem, nets, allowedDies }: Task, random: Random): Generator<void, Int32Array, void> {
  const order = random.shuffle(Int32Array.from(problem.dies.keys()));
  const blockWeights = Float64Array.from(problem.blocks, ({ oldestArea }) => oldestArea);
  const shares = Array.from(order, (die) => problem.dies[die].density);
  const parts = yield* partition({ nets, netWeights: nets.weights, blockWeights }, shares, 0.02, random);
  return parts.map((part, block) => {
    const allowed = allowedDies[block];
    return allowed.includes(order[part]) ? order[part] : allowed[random.below(allowed.length)];
  });
}

/**
 * Anneals an assignment so that it keeps the limits on area and nets. It minimizes the cut, or an estimate of the
 * objective.
 */
export class Assigner {
  private readonly dieOfBlock: Int32Array;
  /** These two are indexed by block, and then by die. */
  private readonly areas: Float64Array;
  private readonly costs: Float64Array;
  private readonly loads: Float64Array;
  private readonly crossings: Crossings;
  /** What each further die on a net costs. */
  private readonly spanCost: number;
  /** The part of the cost that is a sum over blocks and nets. */
  private sum = 0;

  constructor(
    private readonly task: Task,
    start: Int32Array,
    private readonly onCut: boolean,
  ) {
    const { problem, nets } = task;
    const { blocks, dies, weights, evenArea } = problem;
    this.dieOfBlock = start.slice();
    const shapes = blocks.flatMap((block) => dies.map((_, die) => shapeOn(problem, block, die)));
    const pinWeight = (net: number): number => nets.weights[net] * Math.sqrt(2 / blocksOn(nets, net).length);
    const degrees = blocks.map((_, block) => sum(netsOf(nets, block), pinWeight));
    this.areas = Float64Array.from(shapes, areaOf);
    this.costs = Float64Array.from(shapes, (shape, at) => {
      const wire = weights.wirelength * BLOCK_SIDES * degrees[Math.floor(at / dies.length)] * Math.sqrt(areaOf(shape));
      return onCut ? 0 : ownCost(problem, shape) + wire;
    });
    this.spanCost = onCut ? 1 : weights.wirelength * 2 * DIE_SIDES * Math.sqrt(evenArea);
    this.loads = new Float64Array(dies.length);
    this.crossings = new Crossings(task);
    for (let block = 0; block < blocks.length; block++) this.addBlock(block, 1);
    for (let net = 0; net < nets.netCount; net++) this.addNet(net, 1);
  }

  /** Returns the best assignment that it met, which keeps the limits if any did. */
  *anneal(random: Random): Generator<void, Int32Array, void> {
    const { dieOfBlock } = this;
    const { allowedDies: choices, nets } = this.task;
    const count = dieOfBlock.length;
    const scale = this.cost() + this.spanCost * sum(nets.weights) * 0.1 || 1;
    const moves = MOVES_PER_BLOCK * count;
    let best = { dies: dieOfBlock.slice(), violation: this.violation(), cost: this.cost() };
    let [cost, violation, temperature, price] = [best.cost, best.violation, 0, 0];
    for (let move = 0; move < moves; move++) {
      if (move % count === 0) {
        temperature = (scale / count) * geometric(...TEMPERATURES, move / moves);
        price = scale * geometric(...PRICES, move / moves);
      }
      if (move % MOVES_PER_YIELD === 0) yield;
      const [block, other] = [random.below(count), random.below(count)];
      const from = dieOfBlock[block];
      const swaps = random.below(2) === 0;
      const to = swaps ? dieOfBlock[other] : choices[block][random.below(choices[block].length)];
      if (to === from || !choices[block].includes(to) || (swaps && !choices[other].includes(from))) continue;
      this.move(block, to);
      if (swaps) this.move(other, from);
      const [newCost, newViolation] = [this.cost(), this.violation()];
      const change = newCost - cost + price * (newViolation - violation);
      if (change <= 0 || acceptsUphill(change, temperature, random.fraction())) {
        [cost, violation] = [newCost, newViolation];
        if (violation < best.violation || (violation === best.violation && cost < best.cost))
          best = { dies: dieOfBlock.slice(), violation, cost };
      } else {
        if (swaps) this.move(other, to);
        this.move(block, from);
      }
    }
    return best.dies;
  }

  private dieArea(die: number): number {
    const side = Math.sqrt(DEAD_SPACE * Math.max(this.loads[die], 0)) + 2 * this.task.problem.margin;
    return side * side;
  }

  private cost(): number {
    const { dies, weights } = this.task.problem;
    let cost = this.sum;
    for (let die = 0; !this.onCut && die < dies.length; die++)
      cost += weights.cost * yieldedCost(dies[die].technology, this.dieArea(die));
    return cost;
  }

  private violation(): number {
    let violation = this.crossings.violation;
    for (let die = 0; die < this.loads.length; die++) violation += areaViolation(this.task.problem, this.dieArea(die));
    return violation;
  }

  private move(block: number, die: number): void {
    const { blockStart, netsOfBlock } = this.task.nets;
    for (let sign = -1; sign <= 1; sign += 2) {
      if (sign > 0) this.dieOfBlock[block] = die;
      this.addBlock(block, sign);
      for (let at = blockStart[block]; at < blockStart[block + 1]; at++) this.addNet(netsOfBlock[at], sign);
    }
  }

  private addBlock(block: number, sign: number): void {
    const at = block * this.loads.length + this.dieOfBlock[block];
    this.loads[this.dieOfBlock[block]] += sign * this.areas[at];
    this.sum += sign * this.costs[at];
  }

  private addNet(net: number, sign: number): void {
    const dies = this.crossings.add(net, this.dieOfBlock, sign);
    const cost = sign * this.spanCost * this.task.nets.weights[net];
    for (let rest = dies & (dies - 1); rest; rest &= rest - 1) this.sum += cost;
  }
}
