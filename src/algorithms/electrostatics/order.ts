// The order of objects and nets in the kernel's memory. Neighbours in memory should be neighbours on the chip, so that
// they share cache lines, and should have as many pins, so that the processor predicts the loops over those.
import { clamp } from '../../core/geometry.ts';
import { accumulate } from '../../core/netlist.ts';
import type { Charges } from './charges.ts';

/** The side of a tile, in bins. The maps of a tile fit into the first-level cache. */
const TILE_BINS = 32;
const OBJECTS_PER_GROUP = 2048;
/** Larger numbers of pins are too rare to tell apart. */
const PIN_CLASSES = 12;

/** Returns each item's position in a stable sort by keys, which are whole numbers below `limit`. */
function ranksBy(keys: Int32Array, limit: number): Int32Array {
  const next = new Int32Array(limit + 1);
  for (let item = 0; item < keys.length; item++) next[keys[item] + 1]++;
  accumulate(next);
  return keys.map((key) => next[key]++);
}

/** Returns the position of each object, by the tile in which it starts. The blocks still come before the fillers. */
export function ranksOfObjects({ area, columns, rows, blockCount, sizes, centres, nets }: Charges): Int32Array {
  const [across, up] = [Math.ceil(columns / TILE_BINS), Math.ceil(rows / TILE_BINS)];
  const pins = new Int32Array(sizes.length / 2);
  for (let pin = 0; pin < nets.blockOfPin.length; pin++)
    if (nets.blockOfPin[pin] < blockCount) pins[nets.blockOfPin[pin]]++;
  const keys = pins.map((count, object) => {
    const column = clamp((((centres[2 * object] - area.x) / area.width) * across) | 0, 0, across - 1);
    const row = clamp((((centres[2 * object + 1] - area.y) / area.height) * up) | 0, 0, up - 1);
    const tile = (object < blockCount ? row : up + row) * across + column;
    return tile * PIN_CLASSES + Math.min(count, PIN_CLASSES - 1);
  });
  return ranksBy(keys, 2 * across * up * PIN_CLASSES);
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
