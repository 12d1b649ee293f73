import { geometric } from '../../../../algorithms/cooling.ts';
import { QuadraticSolver } from '../../../../algorithms/quadratic/solver.ts';
import { Spreader } from '../../../../algorithms/spreading/spreader.ts';
import type { Random } from '../../../../core/random.ts';
import type { FpgaProblem } from '../../model.ts';
import type { Assignment, Slots } from '../slots.ts';
import { unassigned } from '../start.ts';
import type { WeightedNets } from '../weighted-nets.ts';
import { inWindow } from './windows.ts';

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
  /** One for each site type. */
  private readonly pools: { places: Int32Array; blocks: Int32Array; spreader: Spreader }[];
  private readonly freeCount: number;

  /** Only blocks that have no slot in `fixed` are placed, and only within the window. */
  constructor(
    problem: FpgaProblem,
    private readonly slots: Slots,
    nets: WeightedNets,
    private readonly fixed: Assignment,
    window: number,
  ) {
    this.solver = new QuadraticSolver(nets, nets.weights, (block) => fixed[block] >= 0);
    this.pools = problem.device.siteTypes.map((_, type) => {
      const places = slots.vacant(fixed, type).filter((slot) => inWindow(slots, slot, window));
      const blocks = unassigned(problem, fixed, type);
      return { places, blocks, spreader: new Spreader(slots, places, blocks, fixed.length) };
    });
    this.freeCount = this.pools.reduce((count, { blocks }) => count + blocks.length, 0);
  }

  /** Must have run before any pass. */
  *prepare(): Generator<void, void, void> {
    for (const { spreader } of this.pools) yield* spreader.prepare();
  }

  /** A random start for a series of passes. */
  scatter(random: Random): Assignment {
    const assignment = this.fixed.slice();
    for (const { places, blocks } of this.pools) {
      const order = random.shuffle(places.slice());
      for (let i = 0; i < blocks.length; i++) assignment[blocks[i]] = order[i];
    }
    return assignment;
  }

  /** Pass number `pass` of a series, `fraction` of the way through it. Returns the next placement. */
  *pass(assignment: Assignment, pass: number, fraction: number): Generator<void, Assignment, void> {
    const { solver, slots, freeCount } = this;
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
    const next = assignment.slice();
    for (const { spreader } of this.pools) yield* spreader.spread(wishes, next);
    return next;
  }
}
