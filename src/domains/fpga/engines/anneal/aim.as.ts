import { upperHalf, without } from '../kernel/boxes.as';
import { BLOCK_LINKS, BLOCK_LINKS_END, LINK_BYTES, LINK_NET, NET_EDGES, SCRATCH_BYTES } from './layout.as';

const EDGE_BYTES: usize = 8;
const MAX_NETS: usize = SCRATCH_BYTES / 32;

/**
 * The median region of a block, where its nets are shortest. It lies between the two medians of the edges that those
 * nets have without the block. It is returned as (left, bottom, -right, -top).
 */
export function medianBox(block: usize, position: v128, scratch: usize): v128 {
  const first = load<usize>(block, BLOCK_LINKS);
  const nets = min((load<usize>(block, BLOCK_LINKS_END) - first) / LINK_BYTES, MAX_NETS);
  if (nets === 0) return position;
  // This is an insertion sort that keeps only the lower half of each list. The negated lanes give the upper median.
  const end = scratch + nets * EDGE_BYTES;
  for (let at = scratch; at < end; at += EDGE_BYTES) v128.store64_lane(at, i16x8.splat(i16.MAX_VALUE), 0);
  for (let link = first; link < first + nets * LINK_BYTES; link += LINK_BYTES) {
    const edges = v128.load(load<usize>(link, LINK_NET), NET_EDGES);
    let near = without(edges, upperHalf(edges), position);
    let far = i16x8.neg(v128.shuffle<i32>(near, near, 1, 0, 3, 2));
    for (let at = scratch; at < end; at += EDGE_BYTES) {
      const kept = v128.load64_zero(at);
      const passed = i16x8.max_s(kept, near);
      v128.store64_lane(at, i16x8.min_s(kept, near), 0);
      near = i16x8.min_s(passed, far);
      far = i16x8.max_s(passed, far);
    }
  }
  return v128.load64_zero(end - EDGE_BYTES);
}
