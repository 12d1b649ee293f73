// Copies a region of the design into a thread's workspace, and its result back. Blocks outside the region stay where
// the round began, so a region's result depends on no other's.

import { shiftOf } from './design.as';
import * as at from './layout.as';
import { rescan } from './nets.as';

/** It keeps the cost of a move across the largest device within 32 bits. */
const MAX_WEIGHT = 8191;

/** The open workspace. Globals belong to one thread. */
export let workspace: usize = 0;
export let dummyBlock: usize = 0;
export let blocksEnd: usize = 0;
let dummyNet: usize = 0;
let netsEnd: usize = 0;
let linksEnd: usize = 0;
let pinsEnd: usize = 0;

function factsOf(block: usize): usize {
  return load<usize>(at.FACTS) + numberOf(block) * at.FACT_BYTES;
}

/** The number in the design of a block's copy. */
export function numberOf(block: usize): usize {
  return (load<usize>(block, at.BLOCK_STATE) - load<usize>(at.STATES)) / at.STATE_BYTES;
}

/** The copy in this workspace of the block with a state, or 0. Other threads, and earlier regions, leave theirs too. */
function copyOf(state: usize): usize {
  const block = load<usize>(state, at.STATE_COPY);
  return block > dummyBlock && block < blocksEnd && load<usize>(block, at.BLOCK_STATE) === state ? block : 0;
}

function addBlock(state: usize, slot: usize, facts: usize): usize {
  const block = blocksEnd;
  blocksEnd += at.BLOCK_BYTES;
  store<usize>(state, block, at.STATE_COPY);
  store<usize>(block, state, at.BLOCK_STATE);
  store<usize>(block, slot, at.BLOCK_SLOT);
  store<u32>(block, load<u32>(state, at.STATE_SITE), at.BLOCK_SITE);
  store<usize>(
    block,
    load<usize>(workspace, at.WORK_TYPES) + load<usize>(facts, at.FACT_TYPE) * at.TYPE_BYTES,
    at.BLOCK_TYPE,
  );
  store<usize>(block, linksEnd, at.BLOCK_LINKS);
  store<usize>(block, linksEnd, at.BLOCK_LINKS_END);
  linksEnd += 2 * load<usize>(facts, at.FACT_PAIRS) * at.LINK_BYTES;
  return block;
}

/** Blocks are taken in the order of their cells. Should the workspace fill up, the rest sit this round out. */
function addBlocks(region: usize): void {
  const stamp = load<i32>(region, at.REGION_STAMP);
  let room = load<i32>(at.MAX_LOAD);
  for (let y = load<i32>(region, at.REGION_BOX + 4); y <= load<i32>(region, at.REGION_BOX + 12); y++) {
    const row = load<usize>(at.CELLS) + 4 * y * load<i32>(at.GRID_WIDTH);
    const end = load<usize>(row + 4 * (load<i32>(region, at.REGION_BOX + 8) + 1));
    for (let slot = load<usize>(row + 4 * load<i32>(region, at.REGION_BOX)); slot < end; slot += at.SLOT_BYTES) {
      if (load<i32>(slot, at.SLOT_OWNER) === at.HELD) continue;
      const state = load<usize>(slot, at.SLOT_BLOCK);
      let block = dummyBlock;
      if (state !== 0) {
        const facts = load<usize>(at.FACTS) + ((state - load<usize>(at.STATES)) / at.STATE_BYTES) * at.FACT_BYTES;
        const ends = (load<i32>(facts + at.FACT_BYTES, at.FACT_ENDS) - load<i32>(facts, at.FACT_ENDS)) / 4;
        room -= load<i32>(facts, at.FACT_PAIRS) + ends;
        if (room < 0) continue;
        block = addBlock(state, slot, facts);
      }
      store<usize>(slot, block, at.SLOT_BLOCK);
      store<i32>(slot, stamp, at.SLOT_OWNER);
    }
  }
}

function addLink(block: usize, net: usize, pin: usize): void {
  const link = load<usize>(block, at.BLOCK_LINKS_END);
  store<usize>(link, net, at.LINK_NET);
  store<usize>(link, pin, at.LINK_PIN);
  store<usize>(block, link + at.LINK_BYTES, at.BLOCK_LINKS_END);
}

/** Copies the pins of a net that lie in the region, and returns the box of the others. */
function addPins(net: usize, facts: usize): v128 {
  const toShifts = load<usize>(workspace, at.WORK_SHIFTS) - load<usize>(workspace, at.WORK_PINS);
  const isShifted = load<usize>(at.PIN_SHIFTS) !== 0;
  const end = load<usize>(facts + at.NET_FACT_BYTES, at.NET_FACT_PINS);
  let outside = i16x8.splat(i16.MAX_VALUE);
  let next = pinsEnd;
  for (let pin = load<usize>(facts, at.NET_FACT_PINS); pin < end; pin += 4) {
    const shift = inline.always(shiftOf(pin));
    const position = i16x8.add(v128.load64_zero(load<usize>(pin), at.STATE_POSITION), shift);
    const block = inline.always(copyOf(load<usize>(pin)));
    if (block === 0) {
      outside = i16x8.min_s(outside, position);
      continue;
    }
    inline.always(addLink(block, net, next));
    v128.store64_lane(next, position, 0);
    if (isShifted) v128.store64_lane(next + toShifts, shift, 0);
    next += at.PIN_BYTES;
  }
  pinsEnd = next;
  return outside;
}

function addNet(number: usize, facts: usize): usize {
  const net = netsEnd;
  netsEnd += at.NET_BYTES;
  const first = pinsEnd;
  const box = load<usize>(facts, at.NET_FACT_BOX);
  const outside = box === 0 ? addPins(net, facts) : v128.load64_zero(box);
  // With the box as the second least position too, a move inside it needs no rescan. So the padding repeats it.
  const groupBytes: usize = at.PIN_GROUP * at.PIN_BYTES;
  const spare: usize =
    i16x8.extract_lane_s(outside, 0) === i16.MAX_VALUE ? 0 : pinsEnd - first < 2 * groupBytes ? 1 : 2;
  const end = first + ((pinsEnd - first + spare * at.PIN_BYTES + groupBytes - 1) & ~(groupBytes - 1));
  for (let pin = pinsEnd; pin < end; pin += at.PIN_BYTES) v128.store64_lane(pin, outside, 0);
  pinsEnd = end;
  store<usize>(net, first, at.NET_PINS);
  store<usize>(net, end, at.NET_PINS_END);
  store<i32>(net, load<i32>(facts, at.NET_FACT_WEIGHT), at.NET_WEIGHT);
  store<usize>(net, number, at.NET_STAMP);
  rescan(net);
  return net;
}

function addNets(block: usize): void {
  const end = load<usize>(factsOf(block) + at.FACT_BYTES, at.FACT_NETS);
  for (let entry = load<usize>(factsOf(block), at.FACT_NETS); entry < end; entry += 4) {
    const number = load<usize>(entry);
    const facts = load<usize>(at.NET_FACTS) + number * at.NET_FACT_BYTES;
    const copy = load<usize>(workspace, at.WORK_NET_COPIES) + 4 * number;
    let net = load<usize>(copy);
    if (net <= dummyNet || net >= netsEnd || load<usize>(net, at.NET_STAMP) !== number) {
      net = addNet(number, facts);
      store<usize>(copy, net);
    }
    // A net with a box of its own keeps that for the round, so the block's position on it is written to a dummy pin.
    if (load<usize>(facts, at.NET_FACT_BOX) !== 0) addLink(block, net, load<usize>(dummyNet, at.NET_PINS));
  }
}

/** Writes `count` pairs from `first` on, padded with the dummy net, and returns their end. */
function addPairs(block: usize, first: usize, count: usize): usize {
  const end = first + count * at.PAIR_BYTES;
  const lastLink = load<usize>(block, at.BLOCK_LINKS_END);
  let link = load<usize>(block, at.BLOCK_LINKS);
  for (let pair = first; pair < end; pair += at.PAIR_BYTES, link += 2 * at.LINK_BYTES) {
    const one = link < lastLink ? load<usize>(link, at.LINK_NET) : dummyNet;
    const two = link + at.LINK_BYTES < lastLink ? load<usize>(link + at.LINK_BYTES, at.LINK_NET) : dummyNet;
    store<usize>(pair, one, at.PAIR_FIRST);
    store<usize>(pair, two, at.PAIR_SECOND);
    store<i32>(pair, load<i32>(one, at.NET_WEIGHT) | (load<i32>(two, at.NET_WEIGHT) << 16), at.PAIR_WEIGHTS);
  }
  store<usize>(block, first, at.BLOCK_PAIRS);
  store<usize>(block, end, at.BLOCK_PAIRS_END);
  return end;
}

/** Writes all of a connection but its weight, for one end of a link. */
function writeConnection(connection: usize, end: usize): void {
  const state = load<usize>(at.STATES) + load<usize>(load<usize>(at.END_BLOCKS) + 4 * (end ^ 1)) * at.STATE_BYTES;
  const other = copyOf(state);
  const table = 2 * load<usize>(load<usize>(at.LINK_TABLES) + 4 * (end >> 1)) + (end & 1);
  const shift = v128.load32_zero(load<usize>(at.LINK_SHIFTS) + 4 * (end >> 1));
  store<usize>(connection, other === 0 ? state + at.STATE_SITE : other + at.BLOCK_SITE, at.CONNECTION_OTHER);
  store<usize>(
    connection,
    load<usize>(at.TABLES) + table * at.TABLE_BYTES + at.TABLE_BYTES / 2 - 1,
    at.CONNECTION_TABLE,
  );
  v128.store32_lane(connection + at.CONNECTION_SHIFT, end & 1 ? i16x8.neg(shift) : shift, 0);
}

function haveSameDelay(one: usize, other: usize): bool {
  const differences = v128.xor(v128.load(one), v128.load(other));
  return !v128.any_true(i32x4.replace_lane(differences, 1, 0));
}

/** Writes the connections that have any weight from `first` on, and returns their end. */
function addConnections(block: usize, first: usize): usize {
  const last = load<usize>(factsOf(block) + at.FACT_BYTES, at.FACT_ENDS);
  let next = first;
  for (let entry = load<usize>(factsOf(block), at.FACT_ENDS); entry < last; entry += 4) {
    const end = load<usize>(entry);
    const weight = load<f32>(load<usize>(at.DEMANDS) + 4 * (end >> 1)) * load<f32>(at.DEMAND_SCALE);
    if (weight < 0.5) continue;
    writeConnection(next, end);
    store<i32>(next, 0, at.CONNECTION_WEIGHT);
    if (next === first || !haveSameDelay(next - at.CONNECTION_BYTES, next)) next += at.CONNECTION_BYTES;
    const total = next - at.CONNECTION_BYTES + at.CONNECTION_WEIGHT;
    store<i32>(total, min(load<i32>(total) + i32(min<f32>(weight + 0.5, f32(MAX_WEIGHT))), MAX_WEIGHT));
  }
  store<usize>(block, first, at.BLOCK_CONNECTIONS);
  store<usize>(block, next, at.BLOCK_CONNECTIONS_END);
  return next;
}

export function openRegion(region: usize, thread: usize): void {
  workspace = load<usize>(at.WORKSPACES) + thread * at.WORK_BYTES;
  dummyBlock = load<usize>(workspace, at.WORK_BLOCKS);
  dummyNet = load<usize>(workspace, at.WORK_NETS);
  blocksEnd = dummyBlock + at.BLOCK_BYTES;
  netsEnd = dummyNet + at.NET_BYTES;
  linksEnd = load<usize>(workspace, at.WORK_LINKS);
  pinsEnd = load<usize>(workspace, at.WORK_PINS) + at.PIN_GROUP * at.PIN_BYTES;
  store<usize>(dummyNet, load<usize>(workspace, at.WORK_PINS), at.NET_PINS);
  store<usize>(dummyBlock, load<usize>(at.STATES) + load<usize>(at.BLOCK_COUNT) * at.STATE_BYTES, at.BLOCK_STATE);
  memory.copy(load<usize>(workspace, at.WORK_TYPES), load<usize>(at.TYPES), load<usize>(at.TYPE_COUNT) * at.TYPE_BYTES);
  addBlocks(region);
  for (let block = dummyBlock + at.BLOCK_BYTES; block < blocksEnd; block += at.BLOCK_BYTES) addNets(block);
  let pairs = addPairs(dummyBlock, load<usize>(workspace, at.WORK_PAIRS), load<usize>(at.EMPTY_PAIRS));
  let connections = load<usize>(workspace, at.WORK_CONNECTIONS);
  for (let block = dummyBlock + at.BLOCK_BYTES; block < blocksEnd; block += at.BLOCK_BYTES) {
    pairs = addPairs(block, pairs, load<usize>(factsOf(block), at.FACT_PAIRS));
    connections = addConnections(block, connections);
  }
}

/** Writes the slots of the region's blocks into `ASSIGNMENT`, and leaves its slots empty for `occupy`. */
export function closeRegion(region: usize): void {
  const stamp = load<i32>(region, at.REGION_STAMP);
  for (let y = load<i32>(region, at.REGION_BOX + 4); y <= load<i32>(region, at.REGION_BOX + 12); y++) {
    const row = load<usize>(at.CELLS) + 4 * y * load<i32>(at.GRID_WIDTH);
    const end = load<usize>(row + 4 * (load<i32>(region, at.REGION_BOX + 8) + 1));
    for (let slot = load<usize>(row + 4 * load<i32>(region, at.REGION_BOX)); slot < end; slot += at.SLOT_BYTES)
      if (load<i32>(slot, at.SLOT_OWNER) === stamp) store<usize>(slot, 0, at.SLOT_BLOCK);
  }
  for (let block = dummyBlock + at.BLOCK_BYTES; block < blocksEnd; block += at.BLOCK_BYTES) {
    const slot = (load<usize>(block, at.BLOCK_SLOT) - load<usize>(at.SLOTS)) / at.SLOT_BYTES;
    store<usize>(load<usize>(at.ASSIGNMENT) + 4 * numberOf(block), slot);
  }
}
