// Which die each block goes to, before any floorplan.

import { partition } from '../../../algorithms/partition/index.ts';
import { acceptsUphill, geometric } from '../../../algorithms/search/cooling.ts';
import type { Random } from '../../../core/random.ts';
import { yieldedCost } from '../metrics/cost.ts';
import { areaOf, type Block, type ChipletProblem, type Shape } from '../model.ts';
import { areaFault, Crossings, capFault, diesReached, type Nets } from './nets.ts';

/** The dead space that a floorplan is expected to add. */
const DEAD_SPACE = 1.08;
const MOVES_A_BLOCK = 600;
/** At the start and the end: the temperature in the cost of a block, and the price of a fault in that of all. */
const HEATS = [1, 0.02];
const PRICES = [0.5, 10];
const MOVES_A_YIELD = 4096;
/** A net is expected to be this many sides of each of its blocks long, and of each of its dies if it has several. */
const BLOCK_SIDES = 0.8;
const DIE_SIDES = 0.3;

export function ownCost({ weights }: ChipletProblem, { power, tns }: Shape): number {
  return weights.power * power + weights.tns * tns;
}

/** Step 3 of the paper's first phase: the shape of least power and slack. */
export function bestShape(problem: ChipletProblem, { shapes }: Block, die: number): number {
  const costs = shapes[die].map((shape) => ownCost(problem, shape));
  return Math.max(costs.indexOf(Math.min(...costs)), 0);
}

function shapeOn(problem: ChipletProblem, block: Block, die: number): Shape {
  return block.shapes[die][bestShape(problem, block, die)] ?? block.fallback;
}

/** Every die, for a block that can be built on none. */
export function diesFor({ shapes }: Block): number[] {
  const able = [...shapes.keys()].filter((die) => shapes[die].length > 0);
  return able.length > 0 ? able : [...shapes.keys()];
}

/** Step 2: the largest blocks first, into the newest die that is not yet at the even area. `held` has a die or -1. */
export function fillEvenly(problem: ChipletProblem, held: Int32Array): Int32Array {
  const { blocks, dies, evenArea } = problem;
  const loads = new Float64Array(dies.length);
  const choices = blocks.map((block, index) => (held[index] < 0 ? diesFor(block) : [held[index]]));
  const isBound = (block: number): number => Number(choices[block].length < dies.length);
  const order = [...blocks.keys()].sort(
    (a, b) => isBound(b) - isBound(a) || blocks[b].oldestArea - blocks[a].oldestArea,
  );
  const dieOfBlock = new Int32Array(blocks.length);
  for (const block of order) {
    const loadWith = (die: number): number => loads[die] + areaOf(shapeOn(problem, blocks[block], die));
    const newestFirst = choices[block].sort((a, b) => dies[b].density - dies[a].density);
    const die =
      newestFirst.find((each) => loadWith(each) <= evenArea) ??
      newestFirst.reduce((a, b) => (loadWith(b) < loadWith(a) ? b : a));
    loads[die] = loadWith(die);
    dieOfBlock[block] = die;
  }
  return dieOfBlock;
}

/** Parts with few nets between them, each as large as its die holds. Blocks that cannot be on theirs go where they can. */
export function* cutLeast(
  problem: ChipletProblem,
  nets: Nets,
  held: Int32Array,
  random: Random,
): Generator<void, Int32Array, void> {
  const { blocks, dies } = problem;
  const order = random.shuffle(Int32Array.from(dies.keys()));
  const graph = {
    nets,
    netWeights: nets.weights,
    blockWeights: Float64Array.from(blocks, ({ oldestArea }) => oldestArea),
  };
  const parts = yield* partition(
    graph,
    Array.from(order, (die) => dies[die].density),
    0.02,
    random,
  );
  return parts.map((part, block) => {
    const able = held[block] < 0 ? diesFor(blocks[block]) : [held[block]];
    return able.includes(order[part]) ? order[part] : able[random.below(able.length)];
  });
}

/** Anneals an assignment towards the bounds and the cap, on the cut or on an estimate of the objective. */
export class Assigner {
  private readonly dieOfBlock: Int32Array;
  private readonly choices: number[][];
  /** For each block and die, in that order. */
  private readonly areas: Float64Array;
  private readonly costs: Float64Array;
  private readonly loads: Float64Array;
  private readonly crossings: Crossings;
  private readonly spanCost: number;
  /** All of the cost that is a sum over blocks and nets. */
  private sum = 0;

  constructor(
    private readonly problem: ChipletProblem,
    private readonly nets: Nets,
    start: Int32Array,
    held: Int32Array,
    private readonly onCut: boolean,
  ) {
    const { blocks, dies, weights, evenArea } = problem;
    this.dieOfBlock = start.slice();
    this.choices = blocks.map((block, index) => (held[index] < 0 ? diesFor(block) : [held[index]]));
    const shapes = blocks.flatMap((block) => dies.map((_, die) => shapeOn(problem, block, die)));
    const pulls = new Float64Array(blocks.length);
    for (let net = 0; net < nets.netCount; net++) {
      const size = nets.netStart[net + 1] - nets.netStart[net];
      for (let pin = nets.netStart[net]; pin < nets.netStart[net + 1]; pin++)
        pulls[nets.blockOfPin[pin]] += nets.weights[net] * Math.sqrt(2 / size);
    }
    this.areas = Float64Array.from(shapes, areaOf);
    this.costs = Float64Array.from(shapes, (shape, at) =>
      onCut
        ? 0
        : ownCost(problem, shape) +
          weights.wirelength * BLOCK_SIDES * pulls[Math.floor(at / dies.length)] * Math.sqrt(areaOf(shape)),
    );
    this.spanCost = onCut ? 1 : weights.wirelength * 2 * DIE_SIDES * Math.sqrt(evenArea);
    this.loads = new Float64Array(dies.length);
    this.crossings = new Crossings(problem);
    for (let block = 0; block < blocks.length; block++) this.addBlock(block, 1);
    for (let net = 0; net < nets.netCount; net++) this.addNet(net, 1);
  }

  /** Returns the best that it met: within the limits if any was. */
  *anneal(random: Random): Generator<void, Int32Array, void> {
    const { dieOfBlock, choices, nets } = this;
    const count = dieOfBlock.length;
    const scale = this.cost() + this.spanCost * nets.weights.reduce((sum, weight) => sum + weight, 0) * 0.1 || 1;
    const moves = MOVES_A_BLOCK * count;
    let best = { dies: dieOfBlock.slice(), fault: this.fault(), cost: this.cost() };
    let [cost, fault, temperature, price] = [best.cost, best.fault, 0, 0];
    for (let move = 0; move < moves; move++) {
      if (move % count === 0) {
        temperature = (scale / count) * geometric(HEATS[0], HEATS[1], move / moves);
        price = scale * geometric(PRICES[0], PRICES[1], move / moves);
      }
      if (move % MOVES_A_YIELD === 0) yield;
      const [block, other] = [random.below(count), random.below(count)];
      const from = dieOfBlock[block];
      const swaps = random.below(2) === 0;
      const to = swaps ? dieOfBlock[other] : choices[block][random.below(choices[block].length)];
      if (to === from || !choices[block].includes(to) || (swaps && !choices[other].includes(from))) continue;
      this.move(block, to);
      if (swaps) this.move(other, from);
      const [newCost, newFault] = [this.cost(), this.fault()];
      const change = newCost - cost + price * (newFault - fault);
      if (change <= 0 || acceptsUphill(change, temperature, random.fraction())) {
        [cost, fault] = [newCost, newFault];
        if (fault < best.fault || (fault === best.fault && cost < best.cost))
          best = { dies: dieOfBlock.slice(), fault, cost };
      } else {
        if (swaps) this.move(other, to);
        this.move(block, from);
      }
    }
    return best.dies;
  }

  private dieArea(die: number): number {
    const side = Math.sqrt(DEAD_SPACE * Math.max(this.loads[die], 0)) + 2 * this.problem.margin;
    return side * side;
  }

  private cost(): number {
    const { dies, weights } = this.problem;
    let cost = this.sum;
    for (let die = 0; !this.onCut && die < dies.length; die++)
      cost += weights.cost * yieldedCost(dies[die].technology, this.dieArea(die));
    return cost;
  }

  private fault(): number {
    let fault = capFault(this.problem, this.crossings.excess);
    for (let die = 0; die < this.loads.length; die++) fault += areaFault(this.problem, this.dieArea(die));
    return fault;
  }

  private move(block: number, die: number): void {
    const { blockStart, netsOfBlock } = this.nets;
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
    const dies = diesReached(this.nets, net, this.dieOfBlock);
    this.crossings.add(dies, sign * this.nets.counts[net]);
    for (let rest = dies & (dies - 1); rest; rest &= rest - 1)
      this.sum += sign * this.spanCost * this.nets.weights[net];
  }
}
