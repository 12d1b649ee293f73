import { compileWasm, instantiateWasm } from '../../compute/wasm.ts';
import base64 from './kernel.as.ts?wasm';
import { ITEM_BYTES, ITEM_ID } from './layout.as.ts';

interface Exports {
  middleOf(from: number, to: number): number;
  cutOnce(from: number, to: number, cuts: number): void;
  cutAll(from: number, to: number, cuts: number): void;
  assignOnce(from: number, to: number, cuts: number, firstBlock: number, endBlock: number): number;
  assignAll(from: number, to: number, cuts: number, firstBlock: number, endBlock: number, result: number): void;
  takePoints(firstBlock: number, endBlock: number, points: number): void;
}

/** Larger ranges of places are halved one step at a time, between yields. */
const BYTES_AT_ONCE = 32_768 * ITEM_BYTES;

/**
 * Assigns blocks to distinct places near their target points, by recursive bisection. A block goes to the half that
 * holds its point. If that half is full, the blocks nearest to the cut go to the other half.
 */
export class Spreader {
  private readonly kernel: Exports;
  private readonly buffer: ArrayBuffer;
  /** The memory holds the places, their cuts, the blocks, the points and the result, in that order. */
  private readonly cuts: number;
  private readonly firstBlock: number;
  private readonly points: number;
  private readonly result: number;

  /**
   * `places` has the x and y of each place. They are whole numbers, below 4,096 unless every y is 0. There must not be
   * more blocks than places.
   */
  constructor(
    places: Float32Array,
    private readonly blockCount: number,
  ) {
    this.cuts = (places.length / 2) * ITEM_BYTES;
    this.firstBlock = 2 * this.cuts;
    this.points = this.firstBlock + blockCount * ITEM_BYTES;
    this.result = this.points + 8 * blockCount;
    const { exports, buffer } = instantiateWasm<Exports>(compileWasm(base64), this.result + 4 * blockCount);
    this.kernel = exports;
    this.buffer = buffer;
    const floats = new Float32Array(this.buffer);
    const words = new Int32Array(this.buffer);
    for (let i = 0; i < places.length / 2; i++) {
      floats[(i * ITEM_BYTES) / 4] = places[2 * i];
      floats[(i * ITEM_BYTES) / 4 + 1] = places[2 * i + 1];
      words[(i * ITEM_BYTES + ITEM_ID) / 4] = i;
    }
    for (let i = 0; i < blockCount; i++) words[(this.firstBlock + i * ITEM_BYTES + ITEM_ID) / 4] = i;
  }

  /** Computes the cuts. It must finish before `spread` is called. */
  *prepare(): Generator<void, void, void> {
    const { kernel, cuts } = this;
    const ranges = [[0, cuts]];
    for (const [from, to] of ranges) {
      if (to - from > BYTES_AT_ONCE) {
        kernel.cutOnce(from, to, cuts);
        ranges.push([from, kernel.middleOf(from, to)], [kernel.middleOf(from, to), to]);
      } else {
        kernel.cutAll(from, to, cuts);
      }
      yield;
    }
  }

  /** Takes the x and y of each block, and returns the number of its place. The next call overwrites the result. */
  *spread(points: Float32Array): Generator<void, Int32Array, void> {
    const { kernel, cuts, buffer } = this;
    new Float32Array(buffer, this.points).set(points);
    kernel.takePoints(this.firstBlock, this.points, this.points);
    const ranges = [[0, cuts, this.firstBlock, this.points]];
    for (const [from, to, firstBlock, endBlock] of ranges) {
      if (to - from > BYTES_AT_ONCE) {
        const split = kernel.assignOnce(from, to, cuts, firstBlock, endBlock);
        const middle = kernel.middleOf(from, to);
        ranges.push([from, middle, firstBlock, split], [middle, to, split, endBlock]);
      } else {
        kernel.assignAll(from, to, cuts, firstBlock, endBlock, this.result);
      }
      yield;
    }
    return new Int32Array(buffer, this.result, this.blockCount);
  }
}
