// Lays out the memory of a WebAssembly kernel, in the forms that the SIMD code in boxes.as.ts reads.

import type { Connectivity } from '../../../../core/netlist.ts';
import { UNIT_WEIGHT } from './weights.as.ts';

/** A position with this in every lane loses each minimum, so it can pad a list of pins. */
export const MAX_LANE = 32_767;
const PADDED_SHARE = 0.8;
/** A block with this many times fewer nets than usual is not padded. A mispredicted loop costs it less. */
const FAR_FEWER = 5;

export function fixedWeight(weight: number): number {
  return Math.min(Math.round(weight * UNIT_WEIGHT), MAX_LANE);
}

/** Views of a kernel's memory. Addresses are in bytes. */
export class KernelMemory {
  readonly words: Int32Array;
  readonly lanes: Int16Array;
  readonly floats: Float32Array;

  constructor(buffer: ArrayBufferLike) {
    this.words = new Int32Array(buffer);
    this.lanes = new Int16Array(buffer);
    this.floats = new Float32Array(buffer);
  }

  get(address: number): number {
    return this.words[address >> 2];
  }

  put(address: number, value: number): void {
    this.words[address >> 2] = value;
  }

  /** Writes a box as (left, bottom, -right, -top). Without the last two, that is the position (x, y). */
  putBox(address: number, left: number, bottom: number, right = left, top = bottom): void {
    this.lanes[address / 2] = left;
    this.lanes[address / 2 + 1] = bottom;
    this.lanes[address / 2 + 2] = -right;
    this.lanes[address / 2 + 3] = -top;
  }

  putPadding(address: number): void {
    this.putBox(address, MAX_LANE, MAX_LANE, -MAX_LANE, -MAX_LANE);
  }
}

/**
 * How many pairs of nets to store for each block, and then for the dummy block of empty slots. Blocks with few nets are
 * padded up to the count that most blocks have, which lets the processor predict the kernel's loop.
 */
export function pairCounts({ blockCount, blockStart }: Connectivity): Int32Array {
  const counts = new Int32Array(blockCount + 1);
  for (let block = 0; block < blockCount; block++) counts[block] = (blockStart[block + 1] - blockStart[block] + 1) >> 1;
  const usual = Math.max(1, counts.toSorted()[Math.floor(PADDED_SHARE * blockCount)]);
  return counts.map((count) => (count * FAR_FEWER < usual ? Math.max(count, 1) : Math.max(count, usual)));
}
