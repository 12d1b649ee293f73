import { depthsOf } from '../dataflow/dependences.ts';
import { hops, TOLERANCE_NS } from '../model.ts';
import type { Fabric } from './fabric.ts';

/** This is ten times the edges that a move retimes where chains are a few operations long. */
const MAX_EDGES_PER_MOVE = 40;

/** Keeps exact arrival times while a fabric changes, and a penalty on the operations that miss a time limit. */
export class Timer {
  /** How many operations end too late, in all and in each context. */
  lateCount = 0;
  readonly lateInContext: Int32Array;
  readonly arrivalNs: Float64Array;
  edgesTimed = 0;
  private readonly penaltyOfContext: Float64Array;
  /** A bucket queue with a linked list for each depth in the chains, so that each operation is timed only once. */
  private readonly depthOf: Int32Array;
  private readonly firstWaiting: Int32Array;
  private readonly nextWaiting: Int32Array;
  private readonly isWaiting: Uint8Array;
  private waitingCount = 0;
  private readonly changed: Int32Array;
  private readonly formerNs: Float64Array;
  private changedCount = 0;

  constructor(
    private readonly fabric: Fabric,
    readonly limitNs: number,
  ) {
    const { chains, opsOfContext, delayNs } = fabric.schedule;
    const count = delayNs.length;
    this.lateInContext = new Int32Array(opsOfContext.length);
    this.penaltyOfContext = new Float64Array(opsOfContext.length);
    this.arrivalNs = new Float64Array(count);
    this.formerNs = new Float64Array(count);
    this.isWaiting = new Uint8Array(count);
    this.depthOf = depthsOf(chains);
    this.firstWaiting = new Int32Array(count).fill(-1);
    this.nextWaiting = new Int32Array(count);
    this.changed = new Int32Array(count);
    this.reset();
  }

  /** Times everything from scratch. It must follow any reset of the fabric. */
  reset(): void {
    this.lateCount = 0;
    for (const values of [this.arrivalNs, this.lateInContext, this.penaltyOfContext]) values.fill(0);
    for (const op of this.fabric.schedule.chains.order) this.setArrival(op, this.arrivalAt(op));
  }

  isLate(op: number): boolean {
    return this.penaltyAt(this.arrivalNs[op]) > 0;
  }

  /**
   * Returns a test of whether a batch of moves is still within its budget of timing work. Under a slow clock the chains
   * are long and each move retimes a lot, so the batch ends early.
   */
  budgetFor(moves: number): () => boolean {
    const most = this.edgesTimed + MAX_EDGES_PER_MOVE * moves;
    return () => this.edgesTimed < most;
  }

  /** An upper bound on how much the fabric's change can lower the penalty. */
  maxGain(): number {
    if (this.lateCount === 0) return 0;
    const { moved, movedCount, schedule } = this.fabric;
    let gain = 0;
    for (let at = 0; at < movedCount; at++) {
      const context = schedule.contextOf[moved[at]];
      if (at === 0 || context !== schedule.contextOf[moved[at - 1]]) gain += this.penaltyOfContext[context];
    }
    return gain;
  }

  /** Propagates the fabric's change, and returns what it adds to the penalty. `undo` works until the next call. */
  retime(): number {
    const { moved, movedCount, schedule } = this.fabric;
    const { firstWaiting, arrivalNs } = this;
    const { producers, consumers } = schedule.chains;
    let depth = arrivalNs.length;
    for (let at = 0; at < movedCount; at++) {
      const op = moved[at];
      if (producers[op].length > 0) this.enqueue(op);
      for (const consumer of consumers[op]) this.enqueue(consumer);
      depth = Math.min(depth, this.depthOf[op]);
    }
    let added = 0;
    this.changedCount = 0;
    while (this.waitingCount > 0) {
      while (firstWaiting[depth] < 0) depth++;
      const op = firstWaiting[depth];
      firstWaiting[depth] = this.nextWaiting[op];
      this.isWaiting[op] = 0;
      this.waitingCount--;
      const arrival = this.arrivalAt(op);
      if (arrival === arrivalNs[op]) continue;
      this.formerNs[this.changedCount] = arrivalNs[op];
      this.changed[this.changedCount++] = op;
      added += this.setArrival(op, arrival);
      for (const consumer of consumers[op]) this.enqueue(consumer);
    }
    return added;
  }

  undo(): void {
    for (let at = 0; at < this.changedCount; at++) this.setArrival(this.changed[at], this.formerNs[at]);
    this.changedCount = 0;
  }

  /** Keeps the fabric's change if `cost` plus the weighted rise in penalty is within `threshold`, or undoes it. */
  decide(cost: number, weight: number, threshold: number): boolean {
    if (cost - weight * this.maxGain() <= threshold) {
      if (cost + weight * this.retime() <= threshold) {
        this.fabric.keep();
        return true;
      }
      this.undo();
    }
    this.fabric.undo();
    return false;
  }

  private enqueue(op: number): void {
    if (this.isWaiting[op]) return;
    this.isWaiting[op] = 1;
    this.nextWaiting[op] = this.firstWaiting[this.depthOf[op]];
    this.firstWaiting[this.depthOf[op]] = op;
    this.waitingCount++;
  }

  private arrivalAt(op: number): number {
    const { chains, wireDelayNs, delayNs } = this.fabric.schedule;
    let latest = 0;
    this.edgesTimed += chains.producers[op].length;
    for (const producer of chains.producers[op]) {
      const arrival = this.arrivalNs[producer] + wireDelayNs * hops(this.fabric, producer, op);
      if (arrival > latest) latest = arrival;
    }
    return latest + delayNs[op];
  }

  /** The penalty is at least 1 for any negative slack, and grows with the square of the excess wire, counted in PEs. */
  private penaltyAt(arrivalNs: number): number {
    const lateNs = arrivalNs - this.limitNs;
    if (lateNs <= TOLERANCE_NS / 2) return 0;
    const excess = Math.max(lateNs / this.fabric.schedule.wireDelayNs, 1);
    return (excess * (excess + 1)) / 2;
  }

  private setArrival(op: number, arrivalNs: number): number {
    const before = this.penaltyAt(this.arrivalNs[op]);
    const after = this.penaltyAt(arrivalNs);
    this.arrivalNs[op] = arrivalNs;
    if (before === after) return 0;
    const context = this.fabric.schedule.contextOf[op];
    const newlyLate = Number(after > 0) - Number(before > 0);
    this.lateCount += newlyLate;
    this.lateInContext[context] += newlyLate;
    this.penaltyOfContext[context] =
      this.lateInContext[context] > 0 ? this.penaltyOfContext[context] + after - before : 0;
    return after - before;
  }
}
