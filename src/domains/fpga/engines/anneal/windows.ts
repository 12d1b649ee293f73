// The parts of a device that `anneal` lays a design out in. Over the whole of a large device, a small design ends up
// stretched between distant pads, and a warm anneal cannot pull it together. So a tight window is tried too.

import { max, median } from 'd3-array';
import { accumulate } from '../../../../core/netlist.ts';
import { type SiteRange, sitesOnDevice } from '../../architecture/sites.ts';
import { type InitialPlacement, unassigned } from '../../place/initial.ts';

/** A window is worth trying if it leaves at least this share of the device unused. */
const UNUSED_SHARE = 0.25;

/** The smallest square around a site that has a vacant slot for each block to place, clipped to the device. */
function windowAround({ problem, slots, kept }: InitialPlacement, x: number, y: number): SiteRange {
  const { device } = problem;
  const radii = device.siteTypes.map((_, type) => {
    const room = new Int32Array(Math.max(device.width, device.height));
    for (const slot of slots.vacant(kept, type))
      room[Math.max(Math.abs(slots.x[slot] - x), Math.abs(slots.y[slot] - y))]++;
    const needed = unassigned(problem, kept, type).length;
    return accumulate(room).findIndex((count) => count >= needed);
  });
  const radius = max(radii) ?? 0;
  return sitesOnDevice(device, { x: x - radius, y: y - radius, width: 2 * radius + 1, height: 2 * radius + 1 });
}

const areaOf = ([left, bottom, right, top]: SiteRange): number => (right - left + 1) * (top - bottom + 1);

/**
 * `anchors` are the blocks that stay and share a net with one that does not. The tight window lies around their median,
 * where the nets to them are shortest. Without any it lies in a corner, which has pads on two sides.
 */
export function layoutWindows(initial: InitialPlacement, anchors: Int32Array): SiteRange[] {
  const { problem, slots, kept } = initial;
  const whole: SiteRange = [0, 0, problem.device.width - 1, problem.device.height - 1];
  if (kept.filter((slot) => slot < 0).length <= kept.length / 2) return [whole];
  const [x, y] = [slots.x, slots.y].map((along) => Math.round(median(anchors, (block) => along[kept[block]]) ?? 0));
  const tight = windowAround(initial, x, y);
  return areaOf(tight) <= (1 - UNUSED_SHARE) * areaOf(whole) ? [tight, whole] : [whole];
}
