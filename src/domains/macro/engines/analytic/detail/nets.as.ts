// The wirelength as one band sees it. A pin is the four lanes x, y, -x and -y, so the lanes' maxima are a net's edges.
//
// A band works on its own copy of each net. The copy has a slot for each pin in the band, and one for the box around
// all other pins, which stay where the snapshot has them. Following every pin of a large net, such as a clock, would
// make each move as slow as that net is large. So each of its pins gets a copy of its own, in which all others stay.
import * as layout from './layout.as';

const COPY_WEIGHT = 0;
const COPY_LENGTH = 4;
const COPY_END = 8;
/** Slots come in groups of four, so that most nets are measured without a loop. */
const COPY_SLOTS = 16;
const GROUP_BYTES = 64;
const NOWHERE: f32 = -1e30;
/** The optimal region of a cell is taken from this many of its nets. */
const MAX_NETS_FOLLOWED = 8;
/** A net with more pins than this says little about where a cell belongs. */
const MAX_PINS_FOLLOWED = 12;

let log: usize = 0;
let logEnd: usize = 0;
let sortedEdges: usize = 0;

export function useNetScratch(pinLog: usize, scratch: usize): void {
  log = pinLog;
  logEnd = pinLog;
  sortedEdges = scratch;
}

function lanesOf(pin: usize, pose: v128): v128 {
  const offset = f32x4.mul(v128.load64_splat(pin, layout.PIN_OFFSET), f32x4.shuffle(pose, pose, 2, 3, 2, 3));
  return f32x4.mul(f32x4.add(f32x4.shuffle(pose, pose, 0, 1, 0, 1), offset), f32x4(1, 1, -1, -1));
}

function snapshotOf(pin: usize): usize {
  return load<usize>(layout.SNAPSHOT) + load<usize>(pin, layout.PIN_CELL);
}

function lanesInSnapshot(pin: usize): v128 {
  return lanesOf(pin, v128.load(snapshotOf(pin), layout.SNAPSHOT_POSE));
}

function halfPerimeter(edges: v128): f32 {
  const spans = f32x4.add(edges, f32x4.shuffle(edges, edges, 2, 3, 0, 1));
  return f32x4.extract_lane(spans, 0) + f32x4.extract_lane(spans, 1);
}

/** Returns the length of some nets in the snapshot, and notes the extremes of the large ones. */
export function measureNets(first: usize, end: usize): f64 {
  let length: f64 = 0;
  for (let net = first; net < end; net += layout.NET_BYTES) {
    let outermost = f32x4.splat(NOWHERE);
    let second = outermost;
    const endMember = load<usize>(net + layout.NET_BYTES, layout.NET_MEMBERS);
    for (let member = load<usize>(net, layout.NET_MEMBERS); member < endMember; member += 4) {
      const lanes = inline.always(lanesInSnapshot(load<usize>(member)));
      second = f32x4.pmax(second, f32x4.pmin(outermost, lanes));
      outermost = f32x4.pmax(outermost, lanes);
    }
    length += <f64>(load<f32>(net, layout.NET_WEIGHT) * halfPerimeter(outermost));
    const extremes = load<usize>(net, layout.NET_EXTREMES);
    if (!extremes) continue;
    v128.store(extremes, outermost);
    v128.store(extremes, second, 16);
  }
  return length;
}

function edgesOfGroup(group: usize): v128 {
  return f32x4.pmax(
    f32x4.pmax(v128.load(group), v128.load(group, 16)),
    f32x4.pmax(v128.load(group, 32), v128.load(group, 48)),
  );
}

function edgesOf(copy: usize): v128 {
  let edges = edgesOfGroup(copy + COPY_SLOTS);
  for (let group = copy + COPY_SLOTS + GROUP_BYTES; group < load<usize>(copy, COPY_END); group += GROUP_BYTES)
    edges = f32x4.pmax(edges, edgesOfGroup(group));
  return edges;
}

function lengthOf(copy: usize): f32 {
  return load<f32>(copy, COPY_WEIGHT) * halfPerimeter(edgesOf(copy));
}

function giveSlot(pin: usize, copy: usize, slot: usize): void {
  v128.store(slot, lanesInSnapshot(pin));
  store<usize>(pin, copy, layout.PIN_COPY);
  store<usize>(pin, slot, layout.PIN_SLOT);
  store<i32>(pin, load<i32>(layout.ROUND), layout.PIN_ROUND);
}

/** Copies a pin's net for the band that has these segments. Returns the end of the copy. */
export function copyNet(pin: usize, copy: usize, firstSegment: usize, endSegment: usize): usize {
  const net = load<usize>(pin, layout.PIN_NET);
  const extremes = load<usize>(net, layout.NET_EXTREMES);
  let slot = copy + COPY_SLOTS;
  let others = f32x4.splat(NOWHERE);
  if (extremes) {
    const isOutermost = f32x4.eq(lanesInSnapshot(pin), v128.load(extremes));
    others = v128.bitselect(v128.load(extremes, 16), v128.load(extremes), isOutermost);
    giveSlot(pin, copy, slot);
    slot += 16;
  } else {
    const endMember = load<usize>(net + layout.NET_BYTES, layout.NET_MEMBERS);
    for (let member = load<usize>(net, layout.NET_MEMBERS); member < endMember; member += 4) {
      const other = load<usize>(member);
      if (load<usize>(snapshotOf(other), layout.SNAPSHOT_SEGMENT) - firstSegment < endSegment - firstSegment) {
        giveSlot(other, copy, slot);
        slot += 16;
      } else others = f32x4.pmax(others, lanesInSnapshot(other));
    }
  }
  v128.store(slot, others);
  if (f32x4.extract_lane(others, 0) > NOWHERE) slot += 16;
  for (; (slot - copy - COPY_SLOTS) % GROUP_BYTES > 0; slot += 16) v128.store(slot, f32x4.splat(NOWHERE));
  store<f32>(copy, load<f32>(net, layout.NET_WEIGHT), COPY_WEIGHT);
  store<usize>(copy, slot, COPY_END);
  store<f32>(copy, lengthOf(copy), COPY_LENGTH);
  return slot;
}

/** Moves the pins of a cell to a pose, and returns the change in wirelength. */
export function movePins(cell: usize, pose: v128): f32 {
  let change: f32 = 0;
  let entry = logEnd;
  const endPin = load<usize>(cell, layout.CELL_END_PIN);
  for (let pin = load<usize>(cell, layout.CELL_FIRST_PIN); pin < endPin; pin += layout.PIN_BYTES) {
    const copy = load<usize>(pin, layout.PIN_COPY);
    const slot = load<usize>(pin, layout.PIN_SLOT);
    const before = load<f32>(copy, COPY_LENGTH);
    v128.store(entry, v128.load(slot));
    store<usize>(entry, slot, 16);
    store<usize>(entry, copy, 20);
    store<f32>(entry, before, 24);
    entry += layout.PIN_LOG_ENTRY_BYTES;
    v128.store(slot, inline.always(lanesOf(pin, pose)));
    const length = inline.always(lengthOf(copy));
    store<f32>(copy, length, COPY_LENGTH);
    change += length - before;
  }
  logEnd = entry;
  return change;
}

export function keepPins(): void {
  logEnd = log;
}

export function undoPins(): void {
  for (let entry = logEnd; entry > log; ) {
    entry -= layout.PIN_LOG_ENTRY_BYTES;
    v128.store(load<usize>(entry, 16), v128.load(entry));
    store<f32>(load<usize>(entry, 20), load<f32>(entry, 24), COPY_LENGTH);
  }
  keepPins();
}

/** Returns the point of a cell's optimal region that is nearest to its centre, in the first two lanes. */
export function goalOf(cell: usize, centre: v128): v128 {
  let end = sortedEdges;
  const endPin = load<usize>(cell, layout.CELL_END_PIN);
  for (let pin = load<usize>(cell, layout.CELL_FIRST_PIN); pin < endPin; pin += layout.PIN_BYTES) {
    const net = load<usize>(pin, layout.PIN_NET);
    const memberBytes = load<usize>(net + layout.NET_BYTES, layout.NET_MEMBERS) - load<usize>(net, layout.NET_MEMBERS);
    if (memberBytes > 4 * MAX_PINS_FOLLOWED) continue;
    const slot = load<usize>(pin, layout.PIN_SLOT);
    const own = v128.load(slot);
    v128.store(slot, f32x4.splat(NOWHERE));
    let high = edgesOf(load<usize>(pin, layout.PIN_COPY));
    v128.store(slot, own);
    let low = f32x4.neg(f32x4.shuffle(high, high, 2, 3, 0, 1));
    // This is an insertion sort of both edges without a branch, for x and y at once.
    for (let at = sortedEdges; at < end; at += 16) {
      const held = v128.load(at);
      v128.store(at, f32x4.pmin(held, low));
      const larger = f32x4.pmax(held, low);
      low = f32x4.pmin(larger, high);
      high = f32x4.pmax(larger, high);
    }
    v128.store(end, low);
    v128.store(end, high, 16);
    end += 32;
    if (end === sortedEdges + 32 * MAX_NETS_FOLLOWED) break;
  }
  if (end === sortedEdges) return centre;
  const median = sortedEdges + ((end - sortedEdges) >> 1);
  return f32x4.pmax(v128.load(median - 16), f32x4.pmin(v128.load(median), centre));
}
