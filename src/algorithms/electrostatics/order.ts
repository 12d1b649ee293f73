// The order of objects and nets in the kernel's memory. Neighbours in memory should be neighbours on the chip, so that
// they share cache lines, and should have as many pins, so that the processor predicts the loops over those.
import { clamp } from '../../core/geometry.ts';
import { accumulate } from '../../core/netlist.ts';
import type { Charges } from './charges.ts';

/** Objects are put in order by the squares of a grid, which has up to this many bits for each axis. */
const MAX_GRID_BITS = 8;
/** So many neighbours, with the bins that they cover, fit into the first-level cache. */
const OBJECTS_PER_GROUP = 1024;
/** Larger numbers of pins are too rare to tell apart. */
const PIN_CLASSES = 12;

/** Returns each item's position in a stable sort by keys, which are whole numbers below `limit`. */
function ranksBy(keys: Int32Array, limit: number): Int32Array {
  const next = new Int32Array(limit + 1);
  for (let item = 0; item < keys.length; item++) next[keys[item] + 1]++;
  accumulate(next);
  return keys.map((key) => next[key]++);
}

/** Returns the place along the Z-order curve of a point, whose coordinates go from 0 to 1. */
function zOrderOf(x: number, y: number, bits: number): number {
  const column = clamp(x * 2 ** bits, 0, 2 ** bits - 1) | 0;
  const row = clamp(y * 2 ** bits, 0, 2 ** bits - 1) | 0;
  let place = 0;
  for (let bit = 0; bit < bits; bit++) place |= ((column & (1 << bit)) << bit) | ((row & (1 << bit)) << (bit + 1));
  return place;
}

/** Returns the position of each object, by where it starts. The blocks still come before the fillers. */
export function ranksOfObjects({ area, blockCount, sizes, centres, nets }: Charges): Int32Array {
  const count = sizes.length / 2;
  // More squares than objects would only make the sort slower.
  const bits = Math.min((32 - Math.clz32(count)) >> 1, MAX_GRID_BITS);
  const squares = 4 ** bits;
  const places = new Int32Array(count).map((_, object) => {
    const place = zOrderOf(
      (centres[2 * object] - area.x) / area.width,
      (centres[2 * object + 1] - area.y) / area.height,
      bits,
    );
    return object < blockCount ? place : squares + place;
  });
  const pins = new Int32Array(count + 1);
  for (let pin = 0; pin < nets.blockOfPin.length; pin++) pins[nets.blockOfPin[pin]]++;
  const keys = ranksBy(places, 2 * squares).map((rank, object) => {
    const group = Math.floor(rank / OBJECTS_PER_GROUP);
    return object < blockCount
      ? group * PIN_CLASSES + Math.min(pins[object], PIN_CLASSES - 1)
      : (group + 1) * PIN_CLASSES;
  });
  return ranksBy(keys, (Math.floor(count / OBJECTS_PER_GROUP) + 2) * PIN_CLASSES);
}

/** Returns the position of each net, by the position of one of its objects. */
export function ranksOfNets({ blockCount, nets }: Charges, rankOfObject: Int32Array): Int32Array {
  const { netStart, blockOfPin, netWeight } = nets;
  const keys = new Int32Array(netWeight.length).map((_, net) => {
    const block = blockOfPin[netStart[net]];
    const group = block < blockCount ? Math.floor(rankOfObject[block] / OBJECTS_PER_GROUP) : 0;
    return group * PIN_CLASSES + Math.min(netStart[net + 1] - netStart[net], PIN_CLASSES - 1);
  });
  return ranksBy(keys, (Math.floor(blockCount / OBJECTS_PER_GROUP) + 1) * PIN_CLASSES);
}
