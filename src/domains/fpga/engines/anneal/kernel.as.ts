// The inner loop of the `anneal` engine. Its threads also run the electrostatic layout, so the kernel has that too.

import { doubled, sumLanes } from '../kernel/boxes.as';
import { UNIT_WEIGHT } from '../kernel/weights.as';
import { medianBox } from './aim.as';
import { criticalBox, moveConnections } from './connections.as';
import { siteOf } from './design.as';
import * as at from './layout.as';
import { moveDelta, movePins, moveShiftedPins, sharedNetCorrection } from './nets.as';
import { blocksEnd, closeRegion, dummyBlock, numberOf, openRegion, workspace } from './workspace.as';

export * from '../../../../algorithms/electrostatics/kernel.as';
export { measureNets, occupy, vacate } from './design.as';

/** An aimed move lands within this many sites of its aim. */
const AIM_RANGE = 1;
/** Tall blocks get this much more range, since their sites lie far apart. */
const TALL_RANGE = 8;
const REJECTED = i32.MAX_VALUE;

let randomState: u64 = 0;

function nextState(state: u64): u64 {
  return state * 0x5851f42d4c957f2d + 0x14057b7ef767814f;
}

/** The low bits of a congruential state are weak; this folds the high ones over them. */
function scramble(state: u64): u64 {
  const folded = (state ^ (state >> 32)) * 0xd6e8feb86659fd93;
  return folded ^ (folded >> 32);
}

function randomFraction(): f32 {
  randomState = nextState(randomState);
  return f32(u32(scramble(randomState)) >> 8) / 16_777_216;
}

/** Maps 16 random bits onto 0 to `count - 1`. */
function pick(bits: u64, count: i32): i32 {
  return i32(((u32(bits) & 0xffff) * u32(count)) >> 16);
}

/** A random slot of a type, near a cell of `window`, which is (left, bottom, -right, -top). */
function slotIn(window: v128, type: usize, bits: u64): usize {
  const left: i32 = i16x8.extract_lane_s(window, 0);
  const bottom: i32 = i16x8.extract_lane_s(window, 1);
  const x = left + pick(bits, 1 - i16x8.extract_lane_s(window, 2) - left);
  const y = bottom + pick(bits >> 16, 1 - i16x8.extract_lane_s(window, 3) - bottom);
  const site = load<usize>(type, at.TYPE_SITES) + (y * load<i32>(at.GRID_WIDTH) + x) * at.SITE_BYTES;
  return load<usize>(site, at.SITE_SLOTS) + pick(bits >> 32, load<i32>(site, at.SITE_CAPACITY)) * at.SLOT_BYTES;
}

function isFencedOut(block: usize, slot: usize): bool {
  const fence = v128.load64_zero(load<usize>(at.FENCES) + numberOf(block) * at.PIN_BYTES);
  const site = i16x8.mul(i32x4.splat(siteOf(slot)), i16x8(1, 1, -1, -1, 0, 0, 0, 0));
  return v128.any_true(i16x8.lt_s(site, fence));
}

function exchange(block: usize, other: usize, source: usize, target: usize): void {
  store<usize>(source, other, at.SLOT_BLOCK);
  store<usize>(target, block, at.SLOT_BLOCK);
  store<usize>(other, source, at.BLOCK_SLOT);
  store<usize>(block, target, at.BLOCK_SLOT);
}

/**
 * Adds the change in the timing cost to that in the wire, and tests the sum and the fences. If the swap passes, the
 * connections have moved, and its change in cost is returned. Otherwise they are as they were.
 */
function timedDelta(block: usize, other: usize, target: usize, wireDelta: i32, threshold: i32): i32 {
  const source = load<usize>(block, at.BLOCK_SLOT);
  const from = load<u32>(block, at.BLOCK_SITE);
  const to = inline.always(siteOf(target));
  const delta = wireDelta + inline.always(moveConnections(block, to)) + inline.always(moveConnections(other, from));
  const isFenced = load<usize>(at.FENCES) !== 0;
  if (delta <= threshold && !(isFenced && (isFencedOut(block, target) || isFencedOut(other, source)))) return delta;
  store<u32>(block, from, at.BLOCK_SITE);
  store<u32>(other, to, at.BLOCK_SITE);
  return REJECTED;
}

/** Like `trySwap`, for tall blocks. They are few, so the move is simply made, measured, and undone if it fails. */
function tryShiftedSwap(block: usize, source: usize, target: usize, threshold: i32): i32 {
  const other = load<usize>(target, at.SLOT_BLOCK);
  const from = v128.load64_zero(source, at.SLOT_POSITION);
  const to = v128.load64_zero(target, at.SLOT_POSITION);
  const toShifts = load<usize>(workspace, at.WORK_SHIFTS) - load<usize>(workspace, at.WORK_PINS);
  const wireDelta = moveShiftedPins(block, to, toShifts) + moveShiftedPins(other, from, toShifts);
  const delta = timedDelta(block, other, target, wireDelta, threshold);
  if (delta === REJECTED) {
    moveShiftedPins(block, from, toShifts);
    moveShiftedPins(other, to, toShifts);
  } else exchange(block, other, source, target);
  return delta;
}

/**
 * Swaps the contents of two slots if that costs no more than `threshold`, and returns the change in cost or `REJECTED`.
 * A plain region has no connections and no fences.
 */
function trySwap(block: usize, source: usize, target: usize, threshold: i32, isPlain: bool): i32 {
  const other = load<usize>(target, at.SLOT_BLOCK);
  const from = v128.load64_splat(source, at.SLOT_POSITION);
  const to = v128.load64_splat(target, at.SLOT_POSITION);
  const mine = inline.always(moveDelta(block, doubled(from), doubled(to)));
  let delta = sumLanes(i32x4.add(mine, inline.always(moveDelta(other, doubled(to), doubled(from)))));
  // So far this is a lower bound for the wire, and most moves end here.
  if (isPlain && delta > threshold) return REJECTED;
  const otherSite = load<u32>(other, at.BLOCK_SITE);
  const ownSite = load<u32>(block, at.BLOCK_SITE);
  if (!isPlain) delta = inline.always(timedDelta(block, other, target, delta, threshold));
  if (delta === REJECTED) return REJECTED;
  delta += inline.always(sharedNetCorrection(block, other, from, to));
  if (delta > threshold) {
    store<u32>(block, ownSite, at.BLOCK_SITE);
    store<u32>(other, otherSite, at.BLOCK_SITE);
    return REJECTED;
  }
  inline.always(movePins(block, from, to));
  inline.always(movePins(other, to, from));
  inline.always(exchange(block, other, source, target));
  return delta;
}

function addTo(address: usize, amount: f64): void {
  store<f64>(address, load<f64>(address) + amount);
}

/** Sets the reach of each type of block for a sweep. */
function beginSweep(kind: i32): void {
  const rounding = randomFraction();
  for (let index: usize = 0; index < load<usize>(at.TYPE_COUNT); index++) {
    const type = load<usize>(workspace, at.WORK_TYPES) + index * at.TYPE_BYTES;
    const range = kind === at.RANDOM_MOVE ? i32(load<f32>(type, at.TYPE_RANGE) + rounding) : AIM_RANGE;
    const reach = range + load<i32>(type, at.TYPE_IS_SHIFTED) * TALL_RANGE;
    v128.store64_lane(type + at.TYPE_REACH, i16x8.splat(i16(reach)), 0);
    store<u64>(type, 0, at.TYPE_TRIED);
  }
}

function tallySweep(region: usize, kind: i32, squares: f64): void {
  const ofKind = region + at.REGION_TALLIES + kind * at.TALLY_BYTES;
  addTo(ofKind + at.TALLY_SQUARES, squares / (UNIT_WEIGHT * UNIT_WEIGHT));
  for (let index: usize = 0; index < load<usize>(at.TYPE_COUNT); index++) {
    const type = load<usize>(workspace, at.WORK_TYPES) + index * at.TYPE_BYTES;
    addTo(ofKind + at.TALLY_TRIED, load<i32>(type, at.TYPE_TRIED));
    addTo(ofKind + at.TALLY_ACCEPTED, load<i32>(type, at.TYPE_ACCEPTED));
    if (kind !== at.RANDOM_MOVE) continue;
    const ofType = region + at.REGION_TALLIES + (index + at.MOVE_KINDS) * at.TALLY_BYTES;
    addTo(ofType + at.TALLY_TRIED, load<i32>(type, at.TYPE_TRIED));
    addTo(ofType + at.TALLY_ACCEPTED, load<i32>(type, at.TYPE_ACCEPTED));
  }
}

/** Offers each block of the open region one move of a kind. Returns the change in cost. */
function sweep(region: usize, kind: i32, isPlain: bool): f64 {
  const scale = load<f32>(at.TEMPERATURE) * f32(UNIT_WEIGHT);
  const box = i16x8.mul(
    i16x8.narrow_i32x4_s(v128.load(region, at.REGION_BOX), i32x4.splat(0)),
    i16x8(1, 1, -1, -1, 0, 0, 0, 0),
  );
  // A window that lies outside the region is pulled to its nearest edge.
  const farSide = i16x8.neg(v128.shuffle<i32>(box, box, 1, 0, 3, 2));
  const stamp = load<i32>(region, at.REGION_STAMP);
  const scratch = load<usize>(workspace, at.WORK_SCRATCH);
  const end = blocksEnd;
  beginSweep(kind);
  let state = randomState;
  let change: i64 = 0;
  let squares: i64 = 0;
  for (let block = dummyBlock + at.BLOCK_BYTES; block < end; block += at.BLOCK_BYTES) {
    const source = load<usize>(block, at.BLOCK_SLOT);
    const type = load<usize>(block, at.BLOCK_TYPE);
    state = nextState(state);
    let centre = v128.load64_zero(source, at.SLOT_POSITION);
    if (kind === at.MEDIAN_MOVE) centre = inline.always(medianBox(block, centre, scratch));
    else if (kind === at.CRITICAL_MOVE) {
      if (load<usize>(block, at.BLOCK_CONNECTIONS) === load<usize>(block, at.BLOCK_CONNECTIONS_END)) continue;
      centre = criticalBox(block, u32(state >> 32));
    }
    const window = i16x8.min_s(i16x8.max_s(i16x8.sub(centre, v128.load64_zero(type, at.TYPE_REACH)), box), farSide);
    const bits = scramble(state);
    const target = inline.always(slotIn(window, type, bits));
    if (target === source || load<i32>(target, at.SLOT_OWNER) !== stamp) continue;
    const threshold = i32(load<f32>(4 * (usize(bits >> 48) & (at.THRESHOLD_COUNT - 1)), at.THRESHOLDS) * scale);
    store<i32>(type, load<i32>(type, at.TYPE_TRIED) + 1, at.TYPE_TRIED);
    const delta =
      load<i32>(type, at.TYPE_IS_SHIFTED) !== 0
        ? tryShiftedSwap(block, source, target, threshold)
        : inline.always(trySwap(block, source, target, threshold, isPlain));
    if (delta === REJECTED) continue;
    store<i32>(type, load<i32>(type, at.TYPE_ACCEPTED) + 1, at.TYPE_ACCEPTED);
    change += delta;
    squares += i64(delta) * delta;
  }
  randomState = state;
  tallySweep(region, kind, f64(squares));
  return f64(change) / UNIT_WEIGHT;
}

/** Anneals one region for a round, and returns the change in cost. `isPlain` says that it has no timing and no fences. */
export function annealRegion(region: usize, isPlain: bool, _: usize, thread: usize): f64 {
  openRegion(region, thread);
  randomState = u64(load<u32>(region, at.REGION_SEED)) * 0x9e3779b97f4a7c15;
  // Each kind of aimed move earns its share of a sweep in every turn, and is made once it has earned a whole one.
  let medianCredit = randomFraction();
  let criticalCredit = randomFraction();
  let change: f64 = 0;
  for (let turn = 0; turn < load<i32>(at.SWEEPS); turn++) {
    medianCredit += load<f32>(at.MEDIAN_SHARE);
    criticalCredit += load<f32>(at.CRITICAL_SHARE);
    const kind =
      max(medianCredit, criticalCredit) < 1
        ? at.RANDOM_MOVE
        : medianCredit > criticalCredit
          ? at.MEDIAN_MOVE
          : at.CRITICAL_MOVE;
    if (kind === at.MEDIAN_MOVE) medianCredit--;
    if (kind === at.CRITICAL_MOVE) criticalCredit--;
    change += sweep(region, kind, isPlain);
  }
  closeRegion(region);
  return change;
}
