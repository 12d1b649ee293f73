import { selectRank } from '../../../../algorithms/select.ts';
import type { Random } from '../../../../core/random.ts';
import type { Assignment, Slots } from '../slots.ts';

/** Ranges of more slots than this are split between yields. */
const SLOTS_AT_ONCE = 16_384;

type Axes<Values> = readonly [Values, Values];

/**
 * Turns wished-for points into distinct slots. The slots are halved again and again; each block follows its point
 * unless that half is full, in which case the blocks nearest the cut cross it.
 */
export class Spreader {
  /** By the index in `vacant` at which a range is halved. */
  private readonly cutAxis: Uint8Array;
  private readonly cutAt: Float32Array;

  constructor(
    private readonly slots: Slots,
    private readonly vacant: Int32Array,
    private readonly blocks: Int32Array,
  ) {
    this.cutAxis = new Uint8Array(vacant.length);
    this.cutAt = new Float32Array(vacant.length);
  }

  /** Must have run before `spread`. */
  *prepare(): Generator<void, void, void> {
    const { x, y, count } = this.slots;
    const keys: Axes<Int32Array> = [new Int32Array(count), new Int32Array(count)];
    for (const slot of this.vacant) {
      keys[0][slot] = (x[slot] << 16) | y[slot];
      keys[1][slot] = (y[slot] << 16) | x[slot];
    }
    const large: [number, number][] = [[0, this.vacant.length]];
    const halve = (from: number, to: number): void => {
      if (to - from < 2) return;
      const middle = this.cut(keys, from, to);
      if (to - from > SLOTS_AT_ONCE) {
        large.push([from, middle], [middle, to]);
        return;
      }
      halve(from, middle);
      halve(middle, to);
    };
    for (const [from, to] of large) {
      halve(from, to);
      yield;
    }
  }

  *spread(points: Axes<Float32Array>, assignment: Assignment): Generator<void, void, void> {
    const large: [number, number, number, number][] = [[0, this.vacant.length, 0, this.blocks.length]];
    const deal = (from: number, to: number, firstBlock: number, endBlock: number): void => {
      if (firstBlock === endBlock) return;
      if (to - from === 1) {
        assignment[this.blocks[firstBlock]] = this.vacant[from];
        return;
      }
      const middle = (from + to) >> 1;
      const split = this.split(points[this.cutAxis[middle]], from, to, firstBlock, endBlock);
      if (to - from > SLOTS_AT_ONCE) {
        large.push([from, middle, firstBlock, split], [middle, to, split, endBlock]);
        return;
      }
      deal(from, middle, firstBlock, split);
      deal(middle, to, split, endBlock);
    };
    for (const range of large) {
      deal(...range);
      yield;
    }
  }

  scatter(random: Random, assignment: Assignment): void {
    const order = random.shuffle(this.vacant.slice());
    for (let i = 0; i < this.blocks.length; i++) assignment[this.blocks[i]] = order[i];
  }

  private cut(keys: Axes<Int32Array>, from: number, to: number): number {
    const axis = this.extent(this.slots.y, from, to) > this.extent(this.slots.x, from, to) ? 1 : 0;
    const along = axis === 0 ? this.slots.x : this.slots.y;
    const middle = (from + to) >> 1;
    selectRank(this.vacant, keys[axis], from, to, middle);
    let below = 0;
    for (let i = from; i < middle; i++) below = Math.max(below, along[this.vacant[i]]);
    this.cutAxis[middle] = axis;
    this.cutAt[middle] = (below + along[this.vacant[middle]]) / 2;
    return middle;
  }

  private extent(along: Int16Array, from: number, to: number): number {
    let low = along[this.vacant[from]];
    let high = low;
    for (let i = from + 1; i < to; i++) {
      low = Math.min(low, along[this.vacant[i]]);
      high = Math.max(high, along[this.vacant[i]]);
    }
    return high - low;
  }

  /** Orders the blocks about the cut, and returns the index of the first that goes to the upper half. */
  private split(along: Float32Array, from: number, to: number, firstBlock: number, endBlock: number): number {
    const middle = (from + to) >> 1;
    const cutAt = this.cutAt[middle];
    let wished = firstBlock;
    for (let i = firstBlock; i < endBlock; i++) wished += Number(along[this.blocks[i]] < cutAt);
    const split = Math.min(Math.max(wished, endBlock - (to - middle)), firstBlock + (middle - from));
    if (split > firstBlock) selectRank(this.blocks, along, firstBlock, endBlock, split);
    return split;
  }
}
