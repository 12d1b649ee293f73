// The analytic phase of `anneal`: quadratic placement with anchors, alternating with spreading.

import { sum } from 'd3-array';
import { QuadraticSolver } from '../../../../algorithms/quadratic/solver.ts';
import { geometric } from '../../../../algorithms/search/cooling.ts';
import type { Random } from '../../../../core/random.ts';
import type { InitialPlacement } from '../../place/initial.ts';
import { legalizeChains } from '../../place/legalize.ts';
import type { Assignment } from '../../place/slots.ts';
import type { WeightedNets } from '../../place/weighted-nets.ts';
import { openPools, type Pool, regionPools } from './pools.ts';

const LAST_ANCHOR_SHARE = 0.02;
const SPAN_OFFSET = 1;
/** In a full square, blocks lie a quarter of its side from the middle on average. This allows a looser layout. */
const MAX_SPREAD = 0.4;
/** The first passes decide whether the layout is folded, so they get several times the iterations. */
const THOROUGH_PASSES = 4;
const THOROUGHNESS = 5;

/**
 * Each pass lets the nets pull the blocks together, against anchors at their last slots. It then spreads them over the
 * slots again. The anchors stiffen from pass to pass.
 */
export class GlobalPlacer {
  private readonly solver: QuadraticSolver;
  /** The pools of regions, which are laid out first. */
  private readonly fenced: Pool[];
  /** The pools of all other blocks. They are cached only if no regions or chains take slots from them. */
  private open?: Pool[];
  private readonly freeCount: number;
  private readonly initial: InitialPlacement;

  /** Only blocks that were not kept from the start are placed, and only within the window. */
  constructor(
    initial: InitialPlacement,
    nets: WeightedNets,
    private readonly window: number,
  ) {
    // The pools of regions are built only once, so with regions the chains must stay where they were first placed.
    const kept = initial.kept.slice();
    for (const { blocks } of initial.problem.chains) {
      const stays = initial.regions.length > 0 || blocks.every((block) => kept[block] >= 0);
      for (const block of blocks) kept[block] = stays ? initial.assignment[block] : -1;
    }
    this.initial = { ...initial, kept };
    this.solver = new QuadraticSolver(nets, nets.weights, (block) => kept[block] >= 0);
    this.fenced = regionPools(this.initial);
    this.freeCount = sum(kept, (slot) => Number(slot < 0));
  }

  /** This must run before any pass. */
  *prepare(): Generator<void, void, void> {
    if (this.fenced.length + this.initial.problem.chains.length === 0)
      this.open = openPools(this.initial, this.initial.kept, this.window);
    for (const { spreader } of this.open ?? this.fenced) yield* spreader.prepare();
  }

  /** A random start for a series of passes. */
  scatter(random: Random): Assignment {
    const assignment = this.initial.kept.slice();
    const assignAtRandom = ({ places, blocks }: Pool): void => {
      const order = random.shuffle(places.slice());
      for (let i = 0; i < blocks.length; i++) assignment[blocks[i]] = order[i];
    };
    const { problem, slots } = this.initial;
    const anywhere = (size: number): number => random.below(Math.min(size, this.window));
    legalizeChains({ problem, slots, assignment }, () => [anywhere(slots.device.width), anywhere(slots.device.height)]);
    this.fenced.forEach(assignAtRandom);
    (this.open ?? openPools(this.initial, assignment, this.window)).forEach(assignAtRandom);
    return assignment;
  }

  /** Pass number `pass` of a series, `fraction` of the way through it. Returns the next placement. */
  *pass(assignment: Assignment, pass: number, fraction: number): Generator<void, Assignment, void> {
    const { solver, freeCount } = this;
    const { problem, slots } = this.initial;
    const blockCount = assignment.length;
    for (let block = 0; block < blockCount; block++) {
      solver.anchors[2 * block] = slots.x[assignment[block]];
      solver.anchors[2 * block + 1] = slots.y[assignment[block]];
    }
    if (pass === 0) solver.points.set(solver.anchors);
    // A pull must travel across the whole design, so larger designs need weaker anchors and more iterations.
    const anchorShare = geometric(Math.min(1 / blockCount, LAST_ANCHOR_SHARE), LAST_ANCHOR_SHARE, fraction);
    const iterations = (10 + Math.sqrt(blockCount) / 8) * (pass < THOROUGH_PASSES ? THOROUGHNESS : 1);
    yield* solver.solve(anchorShare, SPAN_OFFSET, Math.floor(iterations));

    const spread = MAX_SPREAD * Math.sqrt(freeCount);
    const targets = freeCount > blockCount / 2 ? solver.inflated(spread, freeCount < blockCount) : solver.points;
    const next = this.initial.kept.slice();
    legalizeChains({ problem, slots, assignment: next }, ({ blocks, dx, dy }) => {
      const mean = (axis: number): number =>
        blocks.reduce((total, block) => total + targets[2 * block + axis], 0) / blocks.length;
      const middle = (blocks.length - 1) / 2;
      return [mean(0) - middle * dx || 0, mean(1) - middle * dy || 0];
    });
    for (const { spreader } of this.fenced) yield* spreader.spread(targets, next);
    for (const { spreader } of this.open ?? openPools(this.initial, next, this.window)) {
      if (!this.open) yield* spreader.prepare();
      yield* spreader.spread(targets, next);
    }
    return next;
  }
}
