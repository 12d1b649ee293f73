// The blocks and slots among which the analytic phase spreads a layout.

import { Spreader } from '../../../../algorithms/spreading/spreader.ts';
import { regionIndex } from '../../../../core/restrictions.ts';
import type { Device } from '../../architecture/device.ts';
import { inRange, type SiteRange, sitesIn } from '../../architecture/sites.ts';
import { type InitialPlacement, unassigned } from '../../place/initial.ts';
import type { Assignment, Slots } from '../../place/slots.ts';

/** Blocks of one type, with the slots that a layout may give them. */
export class Pool {
  private spreader?: Spreader;
  /** Set if the slots all lie on the edge of the device. */
  private readonly isRing: boolean;

  constructor(
    private readonly slots: Slots,
    readonly type: number,
    readonly places: Int32Array,
    readonly blocks: Int32Array,
  ) {
    const { width, height } = slots.device;
    this.isRing = places.every((slot) => slots.x[slot] % (width - 1) === 0 || slots.y[slot] % (height - 1) === 0);
  }

  /** Gives each block a slot of its own near a point, in `assignment`. */
  *assign(pointOf: (block: number, axis: number) => number, assignment: Assignment): Generator<void, void, void> {
    const { slots, places, blocks } = this;
    if (!this.spreader) {
      const sites = this.pointsOf(places, (slot, axis) => (axis ? slots.y : slots.x)[slot]);
      this.spreader = new Spreader(sites, blocks.length);
      yield* this.spreader.prepare();
    }
    const chosen = yield* this.spreader.spread(this.pointsOf(blocks, pointOf));
    for (let at = 0; at < blocks.length; at++) assignment[blocks[at]] = places[chosen[at]];
  }

  /** Bisection would send a block that finds one side of a ring full to another side. So a ring is laid out flat. */
  private pointsOf(items: Int32Array, pointOf: (item: number, axis: number) => number): Float32Array {
    const points = new Float32Array(2 * items.length);
    for (let at = 0; at < items.length; at++) {
      const x = pointOf(items[at], 0);
      const y = pointOf(items[at], 1);
      points[2 * at] = this.isRing ? alongRing(this.slots.device, x, y) : x;
      points[2 * at + 1] = this.isRing ? 0 : y;
    }
    return points;
  }
}

/** How far the nearest point on the edge of the device lies from the upper right corner, going counterclockwise. */
function alongRing({ width, height }: Device, x: number, y: number): number {
  const toRight = width - 1 - x;
  const toTop = height - 1 - y;
  const nearest = Math.min(x, y, toRight, toTop);
  if (nearest === toTop) return toRight;
  if (nearest === x) return width + toTop;
  return nearest === y ? width + height + x : 2 * width + height + y;
}

/**
 * A pool for each region and type. Pools share no slot. Where regions overlap, each gets the slots that its blocks have
 * in the initial placement, and the first region gets the rest.
 */
export function regionPools(initial: InitialPlacement): Pool[] {
  const { problem, slots, assignment, kept, regions } = initial;
  if (regions.length === 0) return [];
  const regionOfBlock = regionIndex(kept.length, regions);
  const ranges = regions.map(({ box }) => sitesIn(box));
  const regionOfSlot = slots.occupants(assignment).map((block, slot) => {
    if (block >= 0 && regionOfBlock[block] >= 0) return regionOfBlock[block];
    return ranges.findIndex((range) => inRange(range, slots.x[slot], slots.y[slot]));
  });
  return problem.device.siteTypes.flatMap((_, type) => {
    const vacant = slots.vacant(kept, type);
    const blocks = unassigned(problem, kept, type);
    return regions.flatMap((_, region) => {
      const members = blocks.filter((block) => regionOfBlock[block] === region);
      if (members.length === 0) return [];
      const places = vacant.filter((slot) => regionOfSlot[slot] === region);
      return new Pool(slots, type, places, members);
    });
  });
}

/** A pool for each type. It has the blocks without a slot in `taken`, and the vacant slots inside the window. */
export function openPools(initial: InitialPlacement, taken: Assignment, window: SiteRange): Pool[] {
  const { problem, slots } = initial;
  return problem.device.siteTypes.flatMap((_, type) => {
    const blocks = unassigned(problem, taken, type);
    if (blocks.length === 0) return [];
    const places = slots.vacant(taken, type).filter((slot) => inRange(window, slots.x[slot], slots.y[slot]));
    return new Pool(slots, type, places, blocks);
  });
}
