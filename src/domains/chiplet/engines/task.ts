// A problem as the engines see it, and the measures of how far a plan breaks its limits.
import { range } from 'd3-array';
import type { Violation } from '../../../core/contracts/domain.ts';
import { areaOf } from '../../../core/geometry.ts';
import { entryOf } from '../../../core/lists.ts';
import { blocksOn, type Connectivity, connectLists } from '../../../core/netlist.ts';
import { checkLocks } from '../../../core/restrictions.ts';
import type { Conditions } from '../../../core/steps.ts';
import { blockViolations } from '../evaluate.ts';
import { blocksOnDie, type ChipletProblem, dieBoxes, dieLabel, type Plan } from '../model.ts';

/** The design's nets of two or more blocks. Nets on the same blocks are merged into one. */
interface Nets extends Connectivity {
  readonly weights: Float64Array;
  /** How many of the design's nets each stands for. */
  readonly counts: Float64Array;
}

export interface Task {
  readonly problem: ChipletProblem;
  readonly nets: Nets;
  /** For each block, the die on which it is locked, or -1. A locked block keeps its place and shape in `start`. */
  readonly lockedDie: Int32Array;
  /** For each block, the dies that it may be on. A block that can be built on none may be on any. */
  readonly allowedDies: number[][];
  readonly start?: Plan;
}

function mergedNets({ netlist, netWeights }: ChipletProblem): Nets {
  const merged = new Map<string, { blocks: number[]; weight: number; count: number }>();
  netWeights.forEach((weight, net) => {
    const blocks = [...blocksOn(netlist, net).toSorted()];
    const entry = entryOf(merged, blocks.join(), () => ({ blocks, weight: 0, count: 0 }));
    entry.weight += weight;
    entry.count++;
  });
  // Nets of one size in a row let the processor predict the loops.
  const nets = [...merged.values()].filter(({ blocks }) => blocks.length > 1);
  const members = nets.sort((a, b) => a.blocks.length - b.blocks.length).map(({ blocks }) => blocks);
  return {
    ...connectLists(netlist.blockCount, members),
    weights: Float64Array.from(nets, ({ weight }) => weight),
    counts: Float64Array.from(nets, ({ count }) => count),
  };
}

/** The dies whose blocks lie so far apart that the die is too large whatever else it holds. */
function overgrownDies(problem: ChipletProblem, plan: Plan): Violation[] {
  return dieBoxes(problem, plan).flatMap((box, die) => {
    const message = `the held blocks lie so far apart that ${dieLabel(problem.dies[die])} is over maxArea`;
    return box && areaOf(box) > problem.maxArea * (1 + 1e-9) ? { message, blocks: blocksOnDie(plan, die) } : [];
  });
}

/** Throws if the locked blocks break a rule by themselves. */
export function taskOf(problem: ChipletProblem, conditions: Conditions<Plan>): Task {
  const start = conditions.start?.solution;
  const lockedDie = new Int32Array(problem.blocks.length).fill(-1);
  if (start) {
    const x = start.x.map((at, block) => (conditions.locked?.[block] ? at : Number.NaN));
    lockedDie.set(x.map((at, block) => (Number.isNaN(at) ? -1 : start.die[block])));
    const held = { ...start, x };
    checkLocks([...blockViolations(problem, held), ...overgrownDies(problem, held)], (block) => lockedDie[block] >= 0);
  }
  const allowedDies = problem.blocks.map(({ shapes }, block) => {
    if (lockedDie[block] >= 0) return [lockedDie[block]];
    const buildable = range(shapes.length).filter((die) => shapes[die].length > 0);
    return buildable.length > 0 ? buildable : range(shapes.length);
  });
  return { problem, nets: mergedNets(problem), lockedDie, allowedDies, start };
}

/** How far a die's area is outside its bounds. A violation of 1 is a large one, here and in `Crossings`. */
export function areaViolation({ minArea, maxArea, evenArea }: ChipletProblem, area: number): number {
  return (Math.max(minArea - area, 0) + Math.max(area - maxArea, 0)) / evenArea;
}

/** Counts the nets that each pair of dies shares. */
export class Crossings {
  /** The number of nets over the cap, summed over all pairs. */
  private excess = 0;
  private readonly shared: Float64Array;

  constructor(private readonly task: Task) {
    this.shared = new Float64Array(task.problem.dies.length * task.problem.dies.length);
  }

  get violation(): number {
    return this.excess / (this.task.problem.maxNets + 10);
  }

  recount(dieOfBlock: ArrayLike<number>): void {
    this.shared.fill(0);
    this.excess = 0;
    for (let net = 0; net < this.task.nets.netCount; net++) this.add(net, dieOfBlock, 1);
  }

  /** Adds a net, or removes it if `sign` is -1. Returns a bit for each die that the net reaches. */
  add(net: number, dieOfBlock: ArrayLike<number>, sign: number): number {
    const { shared } = this;
    const { netStart, blockOfPin, counts } = this.task.nets;
    const { maxNets, dies: all } = this.task.problem;
    const everyDie = (1 << all.length) - 1;
    let dies = 0;
    for (let pin = netStart[net]; pin < netStart[net + 1] && dies !== everyDie; pin++)
      dies |= 1 << dieOfBlock[blockOfPin[pin]];
    for (let rest = dies; rest & (rest - 1); rest &= rest - 1) {
      for (let others = rest & (rest - 1); others; others &= others - 1) {
        const pair = (31 - Math.clz32(rest & -rest)) * all.length + 31 - Math.clz32(others & -others);
        this.excess -= Math.max(shared[pair] - maxNets, 0);
        shared[pair] += sign * counts[net];
        this.excess += Math.max(shared[pair] - maxNets, 0);
      }
    }
    return dies;
  }
}
