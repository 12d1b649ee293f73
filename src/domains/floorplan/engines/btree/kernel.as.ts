// The inner loop of the relaxation. It anneals the coordinates of blocks that may overlap, at a price.
import { binAt, binsUnder, setListed, withoutFlags } from './bins.as';
import {
  BINS_PER_SIDE,
  BLOCK_BYTES,
  BLOCKS,
  BLOCKS_END,
  DEGREE,
  FIRST_TRIAL,
  HEIGHT,
  IS_MOVABLE,
  LANES_USED,
  MOVABLE,
  MOVABLE_COUNT,
  NET_BOX,
  NET_BYTES,
  NET_WEIGHT,
  NETS,
  NETS_END,
  NEXT_GROUP,
  OWNERS,
  PARTNER_COUNT,
  PARTNERS,
  POWER,
  QUANTA,
  SECOND_TRIAL,
  SEVERITY,
  THRESHOLD_COUNT,
  THRESHOLDS,
  TIER,
  TIERS,
  TSVS,
  WIDE_NETS,
  WIDTH,
  X,
  Y,
} from './layout.as';
import { below, bits, confine, copyPlace, displace, exchange, jump, misfitOf, replace, reshape } from './moves.as';
import { beginTrial, boxOf, keepTrial, measureWideNet, placePins, setTsvCost, tryNets, tryWideNets } from './nets.as';
import { overlapAt, overlapOf } from './overlaps.as';

export { seed } from './moves.as';
export { setMinContact } from './overlaps.as';

/** Half of the candidates for a swap are drawn from the bins that are at most this far away. */
const NEAR_BINS = 2;

let overlapPrice: f32 = 0;
let heatPrice: f32 = 0;
let tsvPrice: f32 = 0;

export function setPrices(overlap: f32, tsv: f32, heat: f32): void {
  overlapPrice = overlap;
  heatPrice = heat;
  tsvPrice = min<f32>(tsv, 2);
  setTsvCost(i16(tsvPrice * f32(QUANTA)));
}

function movableAt(index: u32): usize {
  return load<usize>(load<usize>(MOVABLE) + 4 * index);
}

/** Builds the bins, pins and net boxes from the places that the host has written into the blocks' records. */
export function loadPlaces(): void {
  for (let index: u32 = 0; index < load<u32>(MOVABLE_COUNT); index++) confine(movableAt(index), movableAt(index));
  for (let block = load<usize>(BLOCKS); block < load<usize>(BLOCKS_END); block += BLOCK_BYTES) {
    setListed(block, true);
    placePins(block, block);
  }
  for (let net = load<usize>(NETS); net < load<usize>(NETS_END); net += NET_BYTES) v128.store(net, boxOf(net), NET_BOX);
  measureWideNets();
}

function measureWideNets(): void {
  for (let net = load<usize>(WIDE_NETS); net < load<usize>(NETS_END); net += NET_BYTES) measureWideNet(net);
}

function severityOf(block: usize): f32 {
  return load<f32>(block, SEVERITY);
}

/**
 * Returns the sum of each movable block's deepest overlap, and writes `TSVS`. It also adapts the severities: that of a
 * block with an overlap deeper than `tolerated` is multiplied by `growth`, and any other is divided by `decay`.
 */
export function survey(tolerated: f32, growth: f32, decay: f32): f32 {
  let sum: f32 = 0;
  for (let index: u32 = 0; index < load<u32>(MOVABLE_COUNT); index++) {
    const block = movableAt(index);
    const depth = overlapAt(block, -1, block, 0);
    sum += depth;
    const wanted = depth > tolerated ? severityOf(block) * growth : severityOf(block) / decay;
    const severity = min<f32>(max<f32>(wanted, 0.5), 1e5);
    if (severity === severityOf(block)) continue;
    setListed(block, false);
    store<f32>(block, severity, SEVERITY);
    setListed(block, true);
  }
  measureWideNets();
  let tsvs: f32 = 0;
  for (let net = load<usize>(NETS); net < load<usize>(NETS_END); net += NET_BYTES) {
    tsvs -= f32(load<i16>(net, NET_BOX + 4) + load<i16>(net, NET_BOX + 12)) * load<f32>(net, NET_WEIGHT);
  }
  store<f32>(TSVS, tsvs);
  return sum;
}

/** Scores two blocks as partners for a swap. The score is lower if they are near each other and of similar size. */
function dissimilarity(block: usize, other: usize, nearness: f32): f32 {
  const width = load<f32>(block, WIDTH);
  const height = load<f32>(block, HEIGHT);
  const otherWidth = load<f32>(other, WIDTH);
  const otherHeight = load<f32>(other, HEIGHT);
  const dx = load<f32>(block, X) - load<f32>(other, X) + 0.5 * (width - otherWidth);
  const dy = load<f32>(block, Y) - load<f32>(other, Y) + 0.5 * (height - otherHeight);
  const sizes =
    abs(max(width, height) - max(otherWidth, otherHeight)) + abs(min(width, height) - min(otherWidth, otherHeight));
  return nearness * (abs(dx) + abs(dy)) + sizes;
}

function binNear(bin: i32): i32 {
  const first = max(bin - NEAR_BINS, 0);
  return first + below(min(bin + NEAR_BINS + 1, load<i32>(BINS_PER_SIDE)) - first);
}

/** Draws a movable block from the bins around this one, on any tier. If it finds none, it returns the block itself. */
function blockNear(block: usize): usize {
  const bins = binsUnder(block);
  const column = binNear(i32x4.extract_lane(bins, 0));
  const row = binNear(i32x4.extract_lane(bins, 1));
  let group = load<usize>(binAt(below(load<u32>(TIERS)), column, row));
  if (!group) return block;
  for (let coins = bits(); coins & 3 && load<usize>(group, NEXT_GROUP); coins >>= 2)
    group = load<usize>(group, NEXT_GROUP);
  const owners = v128.load32_splat(group + 4 * below(load<u32>(group, LANES_USED)), OWNERS);
  const other = usize(i32x4.extract_lane(withoutFlags(owners), 0));
  return load<i32>(other, IS_MOVABLE) ? other : block;
}

/** Replaces one swap partner of each block with the most similar of `candidates` blocks, drawn at random. */
export function findPartners(which: u32, candidates: u32, nearness: f32): void {
  const count = load<u32>(MOVABLE_COUNT);
  for (let index: u32 = 0; index < count; index++) {
    const block = movableAt(index);
    let best = block;
    let least = f32.MAX_VALUE;
    for (let draw: u32 = 0; draw < candidates; draw++) {
      const other = draw & 1 ? blockNear(block) : movableAt(below(count));
      const score = inline.always(dissimilarity(block, other, nearness));
      if (other === block || score >= least) continue;
      least = score;
      best = other;
    }
    store<usize>(block + 4 * (which % PARTNER_COUNT), best, PARTNERS);
  }
}

/** The change in cost if a block moves to a new place, without that of its narrow nets and of its overlap with `other`. */
function changeAt(block: usize, place: usize, other: usize): f32 {
  const severity = severityOf(block);
  const misfit = misfitOf(block, place) - misfitOf(block, block);
  const climb = f32(load<i32>(place, TIER) - load<i32>(block, TIER));
  return (
    overlapPrice * (overlapAt(place, severity, block, other) - overlapAt(block, severity, block, other) + misfit) +
    tryWideNets(block, place) / f32(QUANTA) +
    heatPrice * climb * load<f32>(block, POWER)
  );
}

/**
 * An upper bound on the wire that a move can save, which rejects most moves without a look at their nets. It may be too
 * low where pins at offsets turn with the block.
 */
function maxSaving(block: usize, place: usize): f32 {
  const shift = f32x4.abs(f32x4.sub(v128.load(place, X), v128.load(block, X)));
  const sizes = f32x4.extract_lane(shift, 2) + f32x4.extract_lane(shift, 3);
  const climb = f32(abs(load<i32>(place, TIER) - load<i32>(block, TIER)));
  return (
    load<f32>(block, DEGREE) * (f32x4.extract_lane(shift, 0) + f32x4.extract_lane(shift, 1) + sizes + climb * tsvPrice)
  );
}

function moveTo(block: usize, place: usize): void {
  setListed(block, false);
  copyPlace(block, place);
  setListed(block, true);
}

/**
 * Moves a block to `FIRST_TRIAL`, and `other`, unless it is 0, to `SECOND_TRIAL`, if that costs at most `threshold`.
 */
function attempt(block: usize, other: usize, threshold: f32): bool {
  confine(block, FIRST_TRIAL);
  let change: f32 = 0;
  let saved = maxSaving(block, FIRST_TRIAL);
  if (other) {
    confine(other, SECOND_TRIAL);
    const between = overlapOf(FIRST_TRIAL, SECOND_TRIAL) - overlapOf(block, other);
    change = changeAt(other, SECOND_TRIAL, block) + overlapPrice * between * (severityOf(block) + severityOf(other));
    saved += maxSaving(other, SECOND_TRIAL);
  }
  change += changeAt(block, FIRST_TRIAL, other);
  let accepted = false;
  if (change - saved <= threshold) {
    placePins(block, FIRST_TRIAL);
    if (other) placePins(other, SECOND_TRIAL);
    beginTrial();
    change += (tryNets(block) + (other ? tryNets(other) : 0)) / f32(QUANTA);
    accepted = change <= threshold;
    if (accepted) {
      keepTrial();
      moveTo(block, FIRST_TRIAL);
      if (other) moveTo(other, SECOND_TRIAL);
    } else {
      placePins(block, block);
      if (other) placePins(other, other);
    }
  }
  return accepted;
}

/** Tries `moves` moves, with steps of up to `range`. Returns how many were accepted. */
export function anneal(moves: u32, temperature: f32, range: f32): u32 {
  const count = load<u32>(MOVABLE_COUNT);
  let accepted: u32 = 0;
  for (let move: u32 = 0; move < moves; move++) {
    const block = movableAt(below(count));
    const choice = bits();
    const kind = choice & 31;
    let other: usize = 0;
    copyPlace(FIRST_TRIAL, block);
    if (kind < 14) displace(FIRST_TRIAL, range);
    else if (kind < 16) jump(FIRST_TRIAL, kind === 14 ? 3 * range : f32(1) / f32(((choice >> 5) & 3) + 1));
    else if (kind < 20) reshape(block, FIRST_TRIAL);
    else {
      other = load<usize>(block + 4 * ((choice >> 5) % PARTNER_COUNT), PARTNERS);
      if (other === block) continue;
      copyPlace(SECOND_TRIAL, other);
      if (kind < 22) exchange(block, FIRST_TRIAL, other, SECOND_TRIAL);
      else {
        replace(block, FIRST_TRIAL, other);
        replace(other, SECOND_TRIAL, block);
      }
    }
    const threshold = temperature * load<f32>(4 * ((choice >> 16) % THRESHOLD_COUNT), THRESHOLDS);
    if (attempt(block, other, threshold)) accepted++;
  }
  return accepted;
}
