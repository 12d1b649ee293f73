import { geometric } from '../../../../algorithms/cooling.ts';
import { QuadraticSolver } from '../../../../algorithms/quadratic/solver.ts';
import { indicesWhere } from '../../../../core/netlist.ts';
import type { FpgaProblem } from '../../model.ts';
import type { Assignment, Slots } from '../slots.ts';
import { unassigned } from '../start.ts';
import type { WeightedNets } from '../weighted-nets.ts';
import { Spreader } from './spreader.ts';

const LAST_ANCHOR_SHARE = 0.02;
const SPAN_OFFSET = 1;

/**
 * Finds the overall shape of a placement, which annealing finds only slowly. Each pass lets the nets pull the blocks
 * together against anchors at their last slots, then spreads them over the slots again. The anchors stiffen as it goes.
 */
export class GlobalPlacer {
  private readonly solver: QuadraticSolver;
  private readonly spreaders: Spreader[];
  private readonly free: Int32Array;
  private readonly wishes: readonly [Float32Array, Float32Array];
  private started = false;

  /** Only blocks that have no slot in `fixed` are placed. */
  constructor(
    problem: FpgaProblem,
    private readonly slots: Slots,
    nets: WeightedNets,
    fixed: Assignment,
  ) {
    this.solver = new QuadraticSolver(nets, nets.weights, (block) => fixed[block] >= 0);
    this.spreaders = problem.device.siteTypes.map(
      (_, type) => new Spreader(slots, slots.vacant(fixed, type), unassigned(problem, fixed, type)),
    );
    this.free = indicesWhere(fixed.length, (block) => fixed[block] < 0);
    this.wishes = [new Float32Array(fixed.length), new Float32Array(fixed.length)];
  }

  /** One pass, `fraction` of the way through all of them. Returns the next placement. */
  *pass(assignment: Assignment, fraction: number): Generator<void, Assignment, void> {
    const { solver, slots } = this;
    const blockCount = assignment.length;
    for (let block = 0; block < blockCount; block++) {
      solver.anchors[2 * block] = slots.x[assignment[block]];
      solver.anchors[2 * block + 1] = slots.y[assignment[block]];
    }
    if (!this.started) {
      this.started = true;
      solver.points.set(solver.anchors);
      for (const spreader of this.spreaders) yield* spreader.prepare();
    }
    // A pull must cross the whole design, so larger ones need softer anchors and more iterations.
    const anchorShare = geometric(Math.min(1 / blockCount, LAST_ANCHOR_SHARE), LAST_ANCHOR_SHARE, fraction);
    yield* solver.solve(anchorShare, SPAN_OFFSET, 10 + Math.floor(Math.sqrt(blockCount) / 8));
    this.inflate(0);
    this.inflate(1);
    const next = assignment.slice();
    for (const spreader of this.spreaders) yield* spreader.spread(this.wishes, next);
    return next;
  }

  /** With little to hold them, the points shrink to a dot. This blows them up to the size of their anchors. */
  private inflate(axis: number): void {
    const { free } = this;
    const { points, anchors } = this.solver;
    const wishes = this.wishes[axis];
    const held = free.length < wishes.length / 2;
    const [pointMean, pointSpread] = held ? [0, 1] : meanAndSpread(points, axis, free);
    const [anchorMean, anchorSpread] = held ? [0, 1] : meanAndSpread(anchors, axis, free);
    const gain = pointSpread > 0 ? anchorSpread / pointSpread : 0;
    for (let i = 0; i < free.length; i++)
      wishes[free[i]] = anchorMean + (points[2 * free[i] + axis] - pointMean) * gain;
  }
}

function meanAndSpread(points: Float32Array, axis: number, blocks: Int32Array): [number, number] {
  let sum = 0;
  for (let i = 0; i < blocks.length; i++) sum += points[2 * blocks[i] + axis];
  const mean = sum / blocks.length;
  let distance = 0;
  for (let i = 0; i < blocks.length; i++) distance += Math.abs(points[2 * blocks[i] + axis] - mean);
  return [mean, distance / blocks.length];
}
