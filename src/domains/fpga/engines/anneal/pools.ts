import { Spreader } from '../../../../algorithms/spreading/spreader.ts';
import type { Region } from '../../../../core/contracts/constraints.ts';
import { regionIndex } from '../../../../core/restrictions.ts';
import { inRange, sitesIn } from '../../architecture/sites.ts';
import type { Assignment, Slots } from '../slots.ts';
import { type Beginning, unassigned } from '../start.ts';
import { inWindow } from './windows.ts';

/** Blocks of one type, with the slots that a layout may give them. */
export class Pool {
  readonly spreader: Spreader;

  constructor(
    slots: Slots,
    readonly places: Int32Array,
    readonly blocks: Int32Array,
    blockCount: number,
  ) {
    this.spreader = new Spreader(slots, places, blocks, blockCount);
  }
}

/**
 * A pool for each region and type. They share no slot: where regions overlap, each has those that its blocks were
 * seated on, and the first has the rest.
 */
export function regionPools({ problem, slots, assignment, kept }: Beginning, regions: readonly Region[]): Pool[] {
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
      return [new Pool(slots, places, members, kept.length)];
    });
  });
}

/** A pool for each type, of the blocks that `taken` gives no slot and the slots in the window that it leaves. */
export function openPools({ problem, slots }: Beginning, taken: Assignment, window: number): Pool[] {
  return problem.device.siteTypes.flatMap((_, type) => {
    const blocks = unassigned(problem, taken, type);
    if (blocks.length === 0) return [];
    const places = slots.vacant(taken, type).filter((slot) => inWindow(slots, slot, window));
    return new Pool(slots, places, blocks, taken.length);
  });
}
