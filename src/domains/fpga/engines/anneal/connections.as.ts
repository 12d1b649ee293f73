// The timing cost of the `anneal` kernel: the weighted delays of connections, from the tables of the delay lookup.
// A delay is counted as the distance in sites that takes as long.

import { REACH, TABLE_SIDE } from '../../timing/lookup.as';
import * as at from './layout.as';

/** Moves a block's end of its connections to a site, and returns the change in their cost. */
export function moveConnections(block: usize, site: u32): i32 {
  // The first four lanes are the x and y of the old site, and then of the new one.
  const sites = i32x4.replace_lane(v128.load32_zero(block, at.BLOCK_SITE), 1, site);
  store<u32>(block, site, at.BLOCK_SITE);
  const end = load<usize>(block, at.BLOCK_CONNECTIONS_END);
  let delta = 0;
  for (let connection = load<usize>(block, at.BLOCK_CONNECTIONS); connection < end; connection += at.CONNECTION_BYTES) {
    const other = v128.load32_splat(load<usize>(connection, at.CONNECTION_OTHER));
    const offsets = i16x8.sub(i16x8.add(other, v128.load32_splat(connection, at.CONNECTION_SHIFT)), sites);
    const near = i16x8.max_s(i16x8.min_s(offsets, i16x8.splat(i16(REACH))), i16x8.splat(i16(-REACH)));
    const entries = i32x4.dot_i16x8_s(near, i32x4.splat(2 + ((2 * TABLE_SIDE) << 16)));
    const distances = i32x4.dot_i16x8_s(i16x8.abs(offsets), i16x8.shl(i16x8.splat(1), at.LENGTH_BITS));
    const table = load<usize>(connection, at.CONNECTION_TABLE);
    const before = i32x4.extract_lane(distances, 0) + i32(load<i16>(table + i32x4.extract_lane(entries, 0)));
    const after = i32x4.extract_lane(distances, 1) + i32(load<i16>(table + i32x4.extract_lane(entries, 1)));
    delta += (after - before) * load<i32>(connection, at.CONNECTION_WEIGHT);
  }
  return delta;
}

/** Of two random connections of a block, the position at the other end of the heavier. */
function criticalNeighbour(block: usize, bits: u32): v128 {
  const first = load<usize>(block, at.BLOCK_CONNECTIONS);
  const count = u32(load<usize>(block, at.BLOCK_CONNECTIONS_END) - first) / at.CONNECTION_BYTES;
  const one = first + (((bits & 0xff) * count) >> 8) * at.CONNECTION_BYTES;
  const two = first + ((((bits >> 8) & 0xff) * count) >> 8) * at.CONNECTION_BYTES;
  const heavier = load<i32>(one, at.CONNECTION_WEIGHT) > load<i32>(two, at.CONNECTION_WEIGHT) ? one : two;
  return i16x8.mul(v128.load32_splat(load<usize>(heavier, at.CONNECTION_OTHER)), i16x8(1, 1, -1, -1, 0, 0, 0, 0));
}

/** The box between two critical neighbours of a block. A path through all three is shortest with the block in it. */
export function criticalBox(block: usize, bits: u32): v128 {
  return i16x8.min_s(criticalNeighbour(block, bits), criticalNeighbour(block, bits >> 16));
}
