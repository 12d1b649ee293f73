// Static timing analysis for the placers, which run it between all rounds, and the net weights that follow from it.

import { REACH, TABLE_SIDE } from '../lookup.as';
import * as at from './layout.as';

/** Smaller demands are dropped, which also keeps slow subnormal numbers away. */
const NEGLIGIBLE: f32 = 1e-12;

let criticalPath: f32 = 0;

function integer(field: usize, index: i32): i32 {
  return load<i32>(load<usize>(field) + 4 * index);
}

function float(field: usize, index: i32): f32 {
  return load<f32>(load<usize>(field) + 4 * index);
}

function put(field: usize, index: i32, value: f32): void {
  store<f32>(load<usize>(field) + 4 * index, value);
}

function raise(field: usize, index: i32, value: f32): void {
  const address = load<usize>(field) + 4 * index;
  v128.store32_lane(address, f32x4.pmax(v128.load32_zero(address), f32x4.splat(value)), 0);
}

function short(field: usize, index: i32): i32 {
  return load<i16>(load<usize>(field) + 2 * index);
}

function lookUpDelays(): void {
  for (let link = 0; link < load<i32>(at.LINK_COUNT); link++) {
    const from = inline.always(integer(at.ASSIGNMENT, inline.always(integer(at.LINK_FROM, link))));
    const to = inline.always(integer(at.ASSIGNMENT, inline.always(integer(at.LINK_TO, link))));
    const dx = short(at.SLOT_X, to) - short(at.SLOT_X, from) + short(at.SHIFTS, 2 * link);
    const dy = short(at.SLOT_Y, to) - short(at.SLOT_Y, from) + short(at.SHIFTS, 2 * link + 1);
    const row = integer(at.TABLE_OF_LINK, link) * TABLE_SIDE + max(-REACH, min(dy, REACH)) + REACH;
    const excess = float(at.TABLES, row * TABLE_SIDE + max(-REACH, min(dx, REACH)) + REACH);
    const distance = f32(abs(dx) + abs(dy));
    put(at.LINK_DELAYS, link, load<f32>(at.PER_SITE_NS) * distance + excess);
    put(at.LINK_LENGTHS, link, from === to ? 0 : max<f32>(distance, 1));
  }
}

/** Times the placement in `ASSIGNMENT`, and returns its critical path. */
export function analyse(): f32 {
  lookUpDelays();
  memory.copy(load<usize>(at.ARRIVAL), load<usize>(at.LAUNCH), 4 * load<usize>(at.NODE_COUNT));
  for (let arc = 0; arc < load<i32>(at.ARC_COUNT); arc++) {
    const delay = float(at.ARC_DELAY, arc) + float(at.LINK_DELAYS, integer(at.LINK_OF_ARC, arc));
    inline.always(raise(at.ARRIVAL, integer(at.ARC_TO, arc), float(at.ARRIVAL, integer(at.ARC_FROM, arc)) + delay));
  }
  criticalPath = 0;
  for (let index = 0; index < load<i32>(at.ENDPOINT_COUNT); index++)
    criticalPath = max(criticalPath, float(at.ARRIVAL, integer(at.ENDPOINTS, index)));
  return criticalPath;
}

function findLongestPaths(): void {
  for (let node = 0; node < load<i32>(at.NODE_COUNT); node++) put(at.REMAINING, node, -Infinity);
  for (let index = 0; index < load<i32>(at.ENDPOINT_COUNT); index++) put(at.REMAINING, integer(at.ENDPOINTS, index), 0);
  memory.fill(load<usize>(at.LINK_PATHS), 0, 4 * load<usize>(at.LINK_COUNT));
  for (let arc = load<i32>(at.ARC_COUNT) - 1; arc >= 0; arc--) {
    const link = integer(at.LINK_OF_ARC, arc);
    const from = integer(at.ARC_FROM, arc);
    const rest = float(at.ARC_DELAY, arc) + float(at.LINK_DELAYS, link) + float(at.REMAINING, integer(at.ARC_TO, arc));
    inline.always(raise(at.REMAINING, from, rest));
    inline.always(raise(at.LINK_PATHS, link, float(at.ARRIVAL, from) + rest));
  }
}

/** A power of a number from 0 to 1. It is exact for whole exponents, and interpolates between them. */
function power(base: f32, exponent: f32): f32 {
  let result: f32 = 1 + (base - 1) * (exponent - floor(exponent));
  let square = base;
  for (let bits = i32(exponent); bits > 0; bits >>= 1) {
    if (square < NEGLIGIBLE) return 0;
    if (bits & 1) result *= square;
    square *= square;
  }
  return result;
}

/** Gives each link its criticality to a power, as VPR does. */
export function weighByCriticality(exponent: f32): void {
  findLongestPaths();
  for (let link = 0; link < load<i32>(at.LINK_COUNT); link++)
    put(
      at.LINK_PATHS,
      link,
      criticalPath > 0 ? power(min<f32>(float(at.LINK_PATHS, link) / criticalPath, 1), exponent) : 0,
    );
}

/** The maximum of two times, rounded off where they are within `width`. Stores the derivative by the second one. */
function smoothMaximum(one: f32, other: f32, width: f32, index: i32): f32 {
  if (other === -Infinity || one === -Infinity) {
    put(at.SHARES, index, other === -Infinity ? 0 : 1);
    return max(one, other);
  }
  const share = max<f32>(0, min<f32>(0.5 + (0.5 * (other - one)) / width, 1));
  put(at.SHARES, index, share);
  return one + share * (other - one + width * (1 - share));
}

/**
 * Gives each link the derivative of a smooth critical path by its delay. A link on many nearly critical paths then
 * weighs as much as all of them, which its criticality alone would not show. `smoothing` is a share of the critical path.
 */
export function weighByPaths(smoothing: f32): void {
  const width = max(smoothing * criticalPath, NEGLIGIBLE);
  const arcCount = load<i32>(at.ARC_COUNT);
  memory.copy(load<usize>(at.ARRIVAL), load<usize>(at.LAUNCH), 4 * load<usize>(at.NODE_COUNT));
  for (let arc = 0; arc < arcCount; arc++) {
    const delay = float(at.ARC_DELAY, arc) + float(at.LINK_DELAYS, integer(at.LINK_OF_ARC, arc));
    const to = integer(at.ARC_TO, arc);
    const time = float(at.ARRIVAL, integer(at.ARC_FROM, arc)) + delay;
    put(at.ARRIVAL, to, inline.always(smoothMaximum(float(at.ARRIVAL, to), time, width, arc)));
  }
  let latest: f32 = -Infinity;
  for (let index = 0; index < load<i32>(at.ENDPOINT_COUNT); index++)
    latest = smoothMaximum(latest, float(at.ARRIVAL, integer(at.ENDPOINTS, index)), width, arcCount + index);

  // The chain rule, backwards. `REMAINING` holds the derivative by each node's arrival time.
  memory.fill(load<usize>(at.REMAINING), 0, 4 * load<usize>(at.NODE_COUNT));
  memory.fill(load<usize>(at.LINK_PATHS) - 4, 0, 4 * load<usize>(at.LINK_COUNT) + 4);
  let rest: f32 = 1;
  for (let index = load<i32>(at.ENDPOINT_COUNT) - 1; index >= 0 && rest > NEGLIGIBLE; index--) {
    const flow = rest * float(at.SHARES, arcCount + index);
    put(at.REMAINING, integer(at.ENDPOINTS, index), flow);
    rest -= flow;
  }
  for (let arc = arcCount - 1; arc >= 0; arc--) {
    const to = integer(at.ARC_TO, arc);
    const flow = float(at.REMAINING, to) * float(at.SHARES, arc);
    if (flow < NEGLIGIBLE) continue;
    const from = integer(at.ARC_FROM, arc);
    const link = integer(at.LINK_OF_ARC, arc);
    put(at.REMAINING, to, float(at.REMAINING, to) - flow);
    put(at.REMAINING, from, float(at.REMAINING, from) + flow);
    put(at.LINK_PATHS, link, float(at.LINK_PATHS, link) + flow);
  }
}

/**
 * Renews each link's demand from its last weight. The weights are scaled to sum to 1, and the old demands keep the
 * share `kept`. Returns the sum of each demand times the length of its link.
 */
export function updateDemands(kept: f32): f64 {
  let total: f64 = 0;
  for (let link = 0; link < load<i32>(at.LINK_COUNT); link++) {
    if (float(at.LINK_LENGTHS, link) === 0) put(at.LINK_PATHS, link, 0);
    total += float(at.LINK_PATHS, link);
  }
  const gain: f32 = total > NEGLIGIBLE ? (1 - kept) / f32(total) : 0;
  let length: f64 = 0;
  for (let link = 0; link < load<i32>(at.LINK_COUNT); link++) {
    const demand = kept * float(at.DEMANDS, link) + gain * float(at.LINK_PATHS, link);
    put(at.DEMANDS, link, demand < NEGLIGIBLE ? 0 : demand);
    length += demand * float(at.LINK_LENGTHS, link);
  }
  return length;
}
