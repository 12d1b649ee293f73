import { clamp } from '../../../../core/geometry.ts';
import type { Random } from '../../../../core/random.ts';
import type { Packer } from './packer.ts';
import { ABOVE, BESIDE, type Plan, rowAt, setProtocol } from './plan.ts';

/**
 * The chances that a move's second position is near its first, that a relocated kernel joins a stack, and that two rows
 * divide their heights anew.
 */
const NEAR = 0.5;
const JOINS = 0.2;
const BALANCES = 0.2;

/** Makes random changes to a plan. Each move returns false if it found nothing to change. */
export class Moves {
  private readonly plan: Plan;
  private readonly count: number;
  private readonly rowCount: number;
  private readonly deck: (() => boolean)[];

  constructor(
    private readonly packer: Packer,
    private readonly random: Random,
  ) {
    const { task, plan } = packer;
    this.plan = plan;
    this.count = task.free.length;
    this.rowCount = plan.rowCount[0];
    const shares: [number, () => boolean][] = [
      [4, () => this.swap()],
      [4, () => this.relocate()],
      [2, () => this.reverse()],
      [2, () => this.restack()],
      [this.rowCount > 1 ? 1 : 0, () => this.moveTurn()],
      [1, () => this.resizeRow()],
      [task.isConstrained ? 4 : 1, () => this.shiftRow()],
      [task.problem.weights.adapter > 0 ? 8 : 0, () => this.spreadProtocol()],
    ];
    this.deck = shares.flatMap(([share, move]) => Array.from({ length: share }, () => move));
  }

  make(): boolean {
    return this.deck[this.random.below(this.deck.length)]();
  }

  /** A size from 1 to `most` that is roughly log-uniform: as likely to be below 10 as between 10 and 100. */
  private size(most: number): number {
    const { random } = this;
    return 1 + random.below(Math.min(1 << random.below(33 - Math.clz32(most)), most));
  }

  private offset(most: number): number {
    return this.random.below(2) === 0 ? this.size(most) : -this.size(most);
  }

  /** A position near this one in the sequence, near a linked kernel, or anywhere. */
  private partner(place: number): number {
    const { random, plan, count } = this;
    const draw = random.fraction();
    if (draw > NEAR) return random.below(count);
    const linked =
      draw < NEAR / 3 ? plan.order.indexOf(this.packer.sizer.neighbour(plan.order[place], random.fraction())) : -1;
    return clamp((linked >= 0 && linked < count ? linked : place) + this.offset(4), 0, count - 1);
  }

  private swap(): boolean {
    const { order } = this.plan;
    const one = this.random.below(this.count);
    const other = this.partner(one);
    const length = this.random.below(4) === 0 ? this.size(4) : 1;
    if (Math.abs(one - other) < length || Math.max(one, other) + length > this.count) return false;
    for (let at = 0; at < length; at++) exchange(order, one + at, other + at);
    return this.balance(rowAt(this.plan, one), rowAt(this.plan, other));
  }

  /** Moves a few consecutive kernels to another position, where they may join a stack. */
  private relocate(): boolean {
    const { random, plan } = this;
    const from = random.below(this.count);
    const to = this.partner(from);
    const source = rowAt(plan, from);
    const goal = rowAt(plan, to);
    const length = Math.min(random.below(2) === 0 ? this.size(6) : 1, plan.rowStart[source + 1] - from);
    const gap = to + random.below(2);
    if (gap >= from && gap <= from + length && source === goal) return false;
    if (from + length < this.count && plan.joint[from] === BESIDE) plan.joint[from + length] = BESIDE;
    plan.joint[from] = random.fraction() < JOINS ? ABOVE + random.below(2) : BESIDE;
    if (random.below(2) === 0) this.reverseRange(from, from + length);
    for (const values of [plan.order, plan.joint]) {
      if (gap > from) rotate(values, from, from + length, gap);
      else rotate(values, gap, from, from + length);
    }
    for (let row = Math.min(source, goal) + 1; row <= Math.max(source, goal); row++)
      plan.rowStart[row] += source < goal ? -length : length;
    return this.balance(source, goal);
  }

  private reverse(): boolean {
    const one = this.random.below(this.count);
    const other = this.partner(one);
    if (one === other) return false;
    this.reverseRange(Math.min(one, other), Math.max(one, other) + 1);
    return this.balance(rowAt(this.plan, one), rowAt(this.plan, other));
  }

  /** Reverses a part of the sequence. The joints are flipped too, so that its stacks keep their look. */
  private reverseRange(first: number, end: number): void {
    const { order, joint } = this.plan;
    flip(order, first, end);
    flip(joint, first + 1, end);
    for (let at = first + 1; at < end; at++) if (joint[at] !== BESIDE) joint[at] = 3 - joint[at];
  }

  private restack(): boolean {
    const { joint } = this.plan;
    const place = this.random.below(this.count);
    const length = this.random.below(4) === 0 ? this.size(Math.min(this.count, 32)) : 1;
    joint.fill((joint[place] + 1 + this.random.below(2)) % 3, place, Math.min(place + length, this.count));
    return true;
  }

  /** Moves the boundary between two rows along the sequence. */
  private moveTurn(): boolean {
    const { rowStart } = this.plan;
    const row = 1 + this.random.below(this.rowCount - 1);
    rowStart[row] = clamp(rowStart[row] + this.offset(4), rowStart[row - 1], rowStart[row + 1]);
    return this.balance(row - 1, row, 0.75);
  }

  /** With some chance, makes one of two rows as low as it can be, and gives the other the rest of their height. */
  private balance(one: number, other: number, chance = BALANCES): boolean {
    if (one === other || this.random.fraction() > chance) return true;
    const { rowHeight } = this.plan;
    const [tight, loose] = this.random.below(2) === 0 ? [one, other] : [other, one];
    const both = rowHeight[one] + rowHeight[other];
    rowHeight[tight] = this.packer.minRowHeight(tight, both);
    rowHeight[loose] = both - rowHeight[tight];
    return true;
  }

  private spareHeight(): number {
    const { rowHeight, floor } = this.plan;
    let spare = this.packer.task.problem.fabric.height - floor[0];
    for (let row = 0; row < this.rowCount; row++) spare -= rowHeight[row];
    return spare;
  }

  /** Changes a row's height, at the expense of another row or of the space above all rows. */
  private resizeRow(): boolean {
    const { rowHeight } = this.plan;
    const row = this.random.below(this.rowCount);
    const giver = this.random.below(this.rowCount);
    const change = clamp(this.offset(64), -rowHeight[row], giver === row ? this.spareHeight() : rowHeight[giver]);
    rowHeight[row] += change;
    if (giver !== row) rowHeight[giver] -= change;
    return change !== 0;
  }

  private shiftRow(): boolean {
    const { random, plan } = this;
    const { width, height } = this.packer.task.problem.fabric;
    const row = random.below(this.rowCount);
    const before = plan.rowShift[row];
    if (this.packer.task.isConstrained && random.below(3) === 0)
      plan.floor[0] += clamp(this.offset(height), -plan.floor[0], this.spareHeight());
    else if (before !== 0 && random.below(2) === 0) plan.rowShift[row] = 0;
    else plan.rowShift[row] = clamp(before + this.offset(width), -width, width);
    return true;
  }

  /** Proposes one h, w and c to a stretch of kernels: those of a nearby kernel, of an optimal shape, or random ones. */
  private spreadProtocol(): boolean {
    const { random, plan, count } = this;
    const length = this.size(count);
    const first = clamp(random.below(count + length - 1) - length + 1, 0, count - length);
    const model = plan.order[clamp(first - 1 + random.below(length + 2), 0, count - 1)];
    let h = plan.h[model];
    let w = plan.w[model];
    let c = (random.below(2) === 0 ? plan.cIn : plan.cOut)[model];
    const kind = random.below(6);
    if (kind >= 2) {
      const height = Math.max(plan.room[model] - this.size(plan.room[model]), 0);
      const shape = this.packer.sizer.catalogue[model].narrowest(height);
      if (kind === 2 && shape) ({ h, w } = shape.execution);
      if (kind === 3) h = this.size(16);
      if (kind === 4) w = this.size(16);
      if (kind === 5) [h, w] = [this.size(16), this.size(16)];
      if (random.below(4) === 0) [h, w] = [w, h];
      c = Math.floor(plan.room[model] / (h * w)) - 1;
    }
    if (random.below(4) === 0) c = random.below(2) === 0 ? 1 << random.below(32 - Math.clz32(c)) : c + this.offset(8);
    if (c < 1) return false;
    for (let at = first; at < first + length; at++) setProtocol(plan, plan.order[at], h, w, c, c);
    for (let at = first; at < first + length; at++) this.packer.sizer.fit(plan.order[at]);
    return true;
  }
}

function exchange(values: Int32Array, one: number, other: number): void {
  const value = values[one];
  values[one] = values[other];
  values[other] = value;
}

function flip(values: Int32Array, first: number, end: number): void {
  for (let low = first, high = end - 1; low < high; low++, high--) exchange(values, low, high);
}

/** Exchanges the two ranges that meet at `middle`. */
function rotate(values: Int32Array, first: number, middle: number, end: number): void {
  flip(values, first, middle);
  flip(values, middle, end);
  flip(values, first, end);
}
