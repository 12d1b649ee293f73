// The design that all threads share: taking up a placement, and its cost. Each call works on a range of blocks or nets.

import { sumLanes } from '../kernel/boxes.as';
import { UNIT_WEIGHT } from '../kernel/weights.as';
import * as at from './layout.as';

function slotOf(block: usize): usize {
  return load<usize>(load<usize>(at.ASSIGNMENT) + 4 * block);
}

/** The x and y of a slot's site. */
export function siteOf(slot: usize): u32 {
  return load<u32>(load<usize>(at.SLOT_SITES) + (slot - load<usize>(at.SLOTS)) / (at.SLOT_BYTES / at.PIN_BYTES));
}

/** Empties the slots in `ASSIGNMENT`. It must be called before anything but the kernel changes that. */
export function vacate(first: usize, end: usize): void {
  for (let block = first; block < end; block++)
    store<u64>(load<usize>(at.SLOTS) + slotOf(block) * at.SLOT_BYTES, 0, at.SLOT_BLOCK);
}

/** Takes the placement in `ASSIGNMENT` as the start of a round. */
export function occupy(first: usize, end: usize): void {
  for (let block = first; block < end; block++) {
    const slot = load<usize>(at.SLOTS) + slotOf(block) * at.SLOT_BYTES;
    const state = load<usize>(at.STATES) + block * at.STATE_BYTES;
    store<u64>(state, load<u64>(slot, at.SLOT_POSITION), at.STATE_POSITION);
    store<u32>(state, siteOf(slot), at.STATE_SITE);
    if (block < load<usize>(at.SWAPPING_COUNT)) store<usize>(slot, state, at.SLOT_BLOCK);
    else store<i32>(slot, at.HELD, at.SLOT_OWNER);
  }
}

/** The shift of a pin, which is given by its address among `PIN_STATES`. */
export function shiftOf(pin: usize): v128 {
  const shifts = load<usize>(at.PIN_SHIFTS);
  return shifts === 0 ? i16x8.splat(0) : v128.load64_zero(shifts + 2 * (pin - load<usize>(at.PIN_STATES)));
}

/** Returns the weighted half-perimeters of some nets, in sites, and renews the boxes of those that have one. */
export function measureNets(first: usize, end: usize): f64 {
  let cost: i64 = 0;
  for (let number = first; number < end; number++) {
    const net = load<usize>(at.NET_FACTS) + number * at.NET_FACT_BYTES;
    const pinsEnd = load<usize>(net + at.NET_FACT_BYTES, at.NET_FACT_PINS);
    let box = i16x8.splat(i16.MAX_VALUE);
    for (let pin = load<usize>(net, at.NET_FACT_PINS); pin < pinsEnd; pin += 4)
      box = i16x8.min_s(
        box,
        i16x8.add(v128.load64_zero(load<usize>(pin), at.STATE_POSITION), inline.always(shiftOf(pin))),
      );
    if (load<usize>(net, at.NET_FACT_BOX) !== 0) v128.store64_lane(load<usize>(net, at.NET_FACT_BOX), box, 0);
    cost -= i64(sumLanes(i32x4.extend_low_i16x8_s(box))) * load<i32>(net, at.NET_FACT_WEIGHT);
  }
  return f64(cost) / UNIT_WEIGHT;
}
