import { stressOf } from '../metrics/aging.ts';
import { type Binding, copyOf, hops, peOf, type Schedule } from '../model.ts';

const NONE = -1;

/** A binding that is being changed. A change moves any number of operations, and is then kept or undone. */
export class Fabric implements Binding {
  readonly x: Int32Array;
  readonly y: Int32Array;
  readonly peOfOp: Int32Array;
  readonly stressNs: Float64Array;
  readonly peCount: number;
  /** The operations that the change has moved. `formerPe` says where each was, and is -1 for all others. */
  readonly moved: Int32Array;
  readonly formerPe: Int32Array;
  movedCount = 0;
  /** The PEs whose stress the change has touched. `formerStressNs` says what each had, and is NaN for all others. */
  readonly touched: Int32Array;
  readonly formerStressNs: Float64Array;
  touchedCount = 0;
  private readonly opOfSlot: Int32Array;
  private readonly rowOfPe: Int32Array;

  /** `binding` must give each operation a PE of its own. */
  constructor(
    readonly schedule: Schedule,
    binding: Binding,
  ) {
    const { side, opsOfContext, contextOf } = schedule;
    const ofOps = (): Int32Array => new Int32Array(contextOf.length).fill(NONE);
    this.peCount = side * side;
    [this.x, this.y, this.peOfOp, this.moved, this.formerPe] = Array.from({ length: 5 }, ofOps);
    this.stressNs = new Float64Array(this.peCount);
    this.touched = new Int32Array(this.peCount);
    this.formerStressNs = new Float64Array(this.peCount).fill(Number.NaN);
    this.opOfSlot = new Int32Array(opsOfContext.length * this.peCount);
    this.rowOfPe = this.touched.map((_, pe) => pe / side);
    this.reset(binding);
  }

  /** Loads a binding. This also clears the rounding errors that changes have left in the stresses. */
  reset(binding: Binding): void {
    this.opOfSlot.fill(NONE);
    for (let op = 0; op < this.x.length; op++) this.assign(op, peOf(this.schedule.side, binding, op));
    this.stressNs.set(stressOf(this.schedule, this));
  }

  binding(): Binding {
    return copyOf(this);
  }

  /** The operation that a PE runs in a context, or -1 if it is idle. */
  opAt(context: number, pe: number): number {
    return this.opOfSlot[context * this.peCount + pe];
  }

  /** Moves an operation to a PE. An operation that is already there takes its old place. */
  send(op: number, to: number): void {
    const { delayNs, contextOf } = this.schedule;
    const from = this.peOfOp[op];
    if (from === to) return;
    const other = this.opAt(contextOf[op], to);
    this.noteMove(op);
    if (other === NONE) {
      this.opOfSlot[contextOf[op] * this.peCount + from] = NONE;
    } else {
      this.noteMove(other);
      this.assign(other, from);
    }
    this.assign(op, to);
    const shiftNs = other === NONE ? delayNs[op] : delayNs[op] - delayNs[other];
    this.addStress(from, -shiftNs);
    this.addStress(to, shiftNs);
  }

  /** Swaps whatever two PEs run in a context. */
  exchange(context: number, one: number, other: number): void {
    if (this.opAt(context, one) !== NONE) this.send(this.opAt(context, one), other);
    else if (this.opAt(context, other) !== NONE) this.send(this.opAt(context, other), one);
  }

  /** How many PEs of chained wire the change has added. */
  stretch(): number {
    const { producers, consumers } = this.schedule.chains;
    let added = 0;
    for (let at = 0; at < this.movedCount; at++) {
      const op = this.moved[at];
      for (const producer of producers[op]) added += this.stretchBetween(op, producer);
      for (const consumer of consumers[op])
        if (this.formerPe[consumer] === NONE) added += this.stretchBetween(op, consumer);
    }
    return added;
  }

  /** How many PEs further from their places in `origin` the change has taken its operations. */
  displacement(origin: Binding): number {
    const { moved, formerPe, rowOfPe, x, y } = this;
    let further = 0;
    for (let at = 0; at < this.movedCount; at++) {
      const op = moved[at];
      further += Math.abs(x[op] - origin.x[op]) - Math.abs((formerPe[op] % this.schedule.side) - origin.x[op]);
      further += Math.abs(y[op] - origin.y[op]) - Math.abs(rowOfPe[formerPe[op]] - origin.y[op]);
    }
    return further;
  }

  keep(): void {
    for (let at = 0; at < this.movedCount; at++) this.formerPe[this.moved[at]] = NONE;
    for (let at = 0; at < this.touchedCount; at++) this.formerStressNs[this.touched[at]] = Number.NaN;
    this.movedCount = 0;
    this.touchedCount = 0;
  }

  undo(): void {
    const { moved, movedCount, touched, peCount } = this;
    const { contextOf } = this.schedule;
    for (let at = 0; at < movedCount; at++)
      this.opOfSlot[contextOf[moved[at]] * peCount + this.peOfOp[moved[at]]] = NONE;
    for (let at = 0; at < movedCount; at++) this.assign(moved[at], this.formerPe[moved[at]]);
    for (let at = 0; at < this.touchedCount; at++) this.stressNs[touched[at]] = this.formerStressNs[touched[at]];
    this.keep();
  }

  private stretchBetween(moved: number, other: number): number {
    const { formerPe, rowOfPe } = this;
    const from = formerPe[moved];
    const to = formerPe[other] === NONE ? this.peOfOp[other] : formerPe[other];
    const rows = rowOfPe[from] - rowOfPe[to];
    return hops(this, moved, other) - Math.abs(rows) - Math.abs(from - to - rows * this.schedule.side);
  }

  private assign(op: number, pe: number): void {
    const { side, contextOf } = this.schedule;
    this.opOfSlot[contextOf[op] * this.peCount + pe] = op;
    this.peOfOp[op] = pe;
    this.y[op] = this.rowOfPe[pe];
    this.x[op] = pe - side * this.rowOfPe[pe];
  }

  private noteMove(op: number): void {
    if (this.formerPe[op] !== NONE) return;
    this.formerPe[op] = this.peOfOp[op];
    this.moved[this.movedCount++] = op;
  }

  private addStress(pe: number, shiftNs: number): void {
    if (Number.isNaN(this.formerStressNs[pe])) {
      this.formerStressNs[pe] = this.stressNs[pe];
      this.touched[this.touchedCount++] = pe;
    }
    this.stressNs[pe] += shiftNs;
  }
}
