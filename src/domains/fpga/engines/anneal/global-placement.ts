import { QuadraticSolver } from '../../../../algorithms/quadratic/solver.ts';
import { geometric } from '../../../../algorithms/search/cooling.ts';
import type { Region } from '../../../../core/contracts/constraints.ts';
import type { Random } from '../../../../core/random.ts';
import { seatChains } from '../chain-seating.ts';
import type { Assignment } from '../slots.ts';
import type { Beginning } from '../start.ts';
import type { WeightedNets } from '../weighted-nets.ts';
import { openPools, type Pool, regionPools } from './pools.ts';

const LAST_ANCHOR_SHARE = 0.02;
const SPAN_OFFSET = 1;
/** A full square's blocks are a quarter of its side from the middle, on average. This allows for a loose one. */
const MAX_SPREAD = 0.4;
/** The first passes decide whether the layout is folded, so they get several times the iterations. */
const THOROUGH_PASSES = 4;
const THOROUGHNESS = 5;

/**
 * Finds the overall shape of a placement, which annealing finds only slowly. Each pass lets the nets pull the blocks
 * together against anchors at their last slots, then spreads them over the slots again. The anchors stiffen as it goes.
 */
export class GlobalPlacer {
  private readonly solver: QuadraticSolver;
  /** The pools of regions, which are laid out first. */
  private readonly fenced: Pool[];
  /** The pools of all other blocks, kept if there are no regions or chains to take slots from them. */
  private open?: Pool[];
  private readonly freeCount: number;
  private readonly beginning: Beginning;

  /** Only blocks that were not kept from the start are placed, and only within the window. */
  constructor(
    beginning: Beginning,
    nets: WeightedNets,
    regions: readonly Region[],
    private readonly window: number,
  ) {
    // The pools of regions are made once, so with regions the chains stay where they were seated.
    const kept = beginning.kept.slice();
    for (const { blocks } of beginning.problem.chains) {
      const stays = regions.length > 0 || blocks.every((block) => kept[block] >= 0);
      for (const block of blocks) kept[block] = stays ? beginning.assignment[block] : -1;
    }
    this.beginning = { ...beginning, kept };
    this.solver = new QuadraticSolver(nets, nets.weights, (block) => kept[block] >= 0);
    this.fenced = regionPools(this.beginning, regions);
    this.freeCount = kept.reduce((count, slot) => count + Number(slot < 0), 0);
  }

  /** Must have run before any pass. */
  *prepare(): Generator<void, void, void> {
    if (this.fenced.length + this.beginning.problem.chains.length === 0)
      this.open = openPools(this.beginning, this.beginning.kept, this.window);
    for (const { spreader } of this.open ?? this.fenced) yield* spreader.prepare();
  }

  /** A random start for a series of passes. */
  scatter(random: Random): Assignment {
    const assignment = this.beginning.kept.slice();
    const deal = ({ places, blocks }: Pool): void => {
      const order = random.shuffle(places.slice());
      for (let i = 0; i < blocks.length; i++) assignment[blocks[i]] = order[i];
    };
    const { problem, slots } = this.beginning;
    const anywhere = (size: number): number => random.below(Math.min(size, this.window));
    seatChains(problem, slots, assignment, () => [anywhere(slots.device.width), anywhere(slots.device.height)]);
    this.fenced.forEach(deal);
    (this.open ?? openPools(this.beginning, assignment, this.window)).forEach(deal);
    return assignment;
  }

  /** Pass number `pass` of a series, `fraction` of the way through it. Returns the next placement. */
  *pass(assignment: Assignment, pass: number, fraction: number): Generator<void, Assignment, void> {
    const { solver, freeCount } = this;
    const { slots } = this.beginning;
    const blockCount = assignment.length;
    for (let block = 0; block < blockCount; block++) {
      solver.anchors[2 * block] = slots.x[assignment[block]];
      solver.anchors[2 * block + 1] = slots.y[assignment[block]];
    }
    if (pass === 0) solver.points.set(solver.anchors);
    // A pull must cross the whole design, so larger ones need softer anchors and more iterations.
    const anchorShare = geometric(Math.min(1 / blockCount, LAST_ANCHOR_SHARE), LAST_ANCHOR_SHARE, fraction);
    const iterations = (10 + Math.sqrt(blockCount) / 8) * (pass < THOROUGH_PASSES ? THOROUGHNESS : 1);
    yield* solver.solve(anchorShare, SPAN_OFFSET, Math.floor(iterations));

    const mostlyFree = freeCount > blockCount / 2;
    const wishes = mostlyFree
      ? solver.inflated(MAX_SPREAD * Math.sqrt(freeCount), freeCount < blockCount)
      : solver.points;
    const next = this.beginning.kept.slice();
    seatChains(this.beginning.problem, slots, next, ({ blocks, dx, dy }) => {
      const mean = (axis: number): number =>
        blocks.reduce((sum, block) => sum + wishes[2 * block + axis], 0) / blocks.length;
      const middle = (blocks.length - 1) / 2;
      return [mean(0) - middle * dx || 0, mean(1) - middle * dy || 0];
    });
    for (const { spreader } of this.fenced) yield* spreader.spread(wishes, next);
    for (const { spreader } of this.open ?? openPools(this.beginning, next, this.window)) {
      if (!this.open) yield* spreader.prepare();
      yield* spreader.spread(wishes, next);
    }
    return next;
  }
}
