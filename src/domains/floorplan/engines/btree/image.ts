import { median, sum } from 'd3-array';
import { exponentialQuantiles } from '../../../../algorithms/search/cooling.ts';
import { Allocator } from '../../../../compute/wasm.ts';
import { clamp } from '../../../../core/geometry.ts';
import { netsOf } from '../../../../core/netlist.ts';
import { TURNED } from '../../../../core/orientation.ts';
import { turnsOf } from '../../model.ts';
import type { Task } from '../task.ts';
import * as at from './layout.as.ts';

const MAX_LANE = 32_767;
/** The side of a bin, in sides of the median block. */
const BIN_SIDE = 2.5;
/** A few large blocks can make the outline far larger than the median block needs. This bounds the bins that they cover. */
const MAX_BINS_PER_BLOCK = 2;

function binsPerSideOf({ blocks }: Task, side: number): number {
  const wanted = side / (BIN_SIDE * Math.sqrt(median(blocks, ({ area }) => area) ?? 1));
  return Math.ceil(clamp(wanted, 1, Math.sqrt(MAX_BINS_PER_BLOCK * blocks.length)));
}

/** An upper bound on the groups in use, whatever the places and shapes of the blocks. */
function maxGroupsOf({ problem, blocks }: Task, binSide: number, binsPerTier: number): number {
  const lanes = sum(blocks, ({ fixed, area, minWidth, maxWidth }) => {
    const [width, height] = fixed ? [fixed.width, fixed.height] : [maxWidth, area / minWidth];
    return Math.min((width / binSide + 3) * (height / binSide + 3), binsPerTier);
  });
  return problem.tiers * binsPerTier + Math.ceil(lanes / 4);
}

/**
 * Builds the kernel's memory for a task, as layout.as.ts describes it, without the places of the blocks. `side` is the
 * kernel's unit of length.
 */
export function buildImage(task: Task, side: number): Uint8Array {
  const { problem, blocks, movable, wires } = task;
  const { nets, offsets } = wires;
  const pinCount = nets.blockOfPin.length;
  const binsPerSide = binsPerSideOf(task, side);
  const binsPerTier = binsPerSide * binsPerSide;
  const groupCount = maxGroupsOf(task, side / binsPerSide, binsPerTier);
  const heap = new Allocator(at.HEADER_BYTES, 16);
  const blockRecords = heap.reserve(blocks.length * at.BLOCK_BYTES);
  const netRecords = heap.reserve(nets.netCount * at.NET_BYTES);
  const groups = heap.reserve(groupCount * at.GROUP_BYTES);
  const slots = heap.reserve((offsets ? pinCount : nets.blockCount) * at.SLOT_BYTES);
  const pinLists = heap.reserve(4 * (pinCount + nets.netCount));
  const links = heap.reserve(4 * nets.netsOfBlock.length);
  const movables = heap.reserve(4 * movable.length);
  const bins = heap.reserve(4 * problem.tiers * binsPerTier);
  const touchedNets = heap.reserve(4 * nets.netCount);
  const buffer = new ArrayBuffer(heap.reserve(0));
  const [words, floats, lanes] = [new Int32Array(buffer), new Float32Array(buffer), new Int16Array(buffer)];
  const blockAt = (block: number): number => blockRecords + block * at.BLOCK_BYTES;
  const netAt = (net: number): number => netRecords + net * at.NET_BYTES;
  const groupAt = (group: number): number => groups + group * at.GROUP_BYTES;

  words.set([blockRecords, blockAt(blocks.length), movables, movable.length], at.BLOCKS / 4);
  words.set([netRecords, netAt(nets.netCount), netAt(wires.firstWide)], at.NETS / 4);
  words.set([bins, groups, touchedNets, problem.tiers, binsPerSide], at.BINS / 4);
  floats.set(exponentialQuantiles(at.THRESHOLD_COUNT), at.THRESHOLDS / 4);
  words.set(movable.map(blockAt), movables / 4);
  words.set(nets.netsOfBlock.map(netAt), links / 4);
  for (let group = 1; group < groupCount; group++) words[(groupAt(group - 1) + at.NEXT_GROUP) / 4] = groupAt(group);

  // Without offsets, all the pins of a block are at its centre, and share one slot.
  const slotCounts = new Int32Array(blocks.length).fill(offsets ? 0 : 1, 0, nets.blockCount);
  if (offsets) for (const block of nets.blockOfPin) slotCounts[block]++;
  const nextSlot = new Int32Array(blocks.length);
  const totalPower = sum(problem.power ?? []) || 1;
  let slot = slots;
  blocks.forEach((module, block) => {
    const record = blockAt(block);
    const own = block < nets.blockCount ? netsOf(nets, block) : new Int32Array();
    const narrow = own.filter((net) => net < wires.firstWide);
    const firstLink = links + 4 * (nets.blockStart[block] ?? 0);
    const { area, minWidth, maxWidth, left, bottom, right, top } = module;
    const lengths = [area / side, minWidth, maxWidth, left, bottom, right, top].map((length) => length / side);
    floats.set(lengths, (record + at.AREA) / 4);
    words[(record + at.TURNS) / 4] = turnsOf(problem, module) & (offsets ? ~0 : TURNED);
    words[(record + at.ONLY_TIER) / 4] = module.tier ?? -1;
    floats[(record + at.POWER) / 4] = (problem.power?.[block] ?? 0) / totalPower;
    floats[(record + at.DEGREE) / 4] = sum(narrow, (net) => wires.weights[net]);
    floats[(record + at.SEVERITY) / 4] = 0.5;
    words[(record + at.IS_MOVABLE) / 4] = Number(!module.fixed);
    nextSlot[block] = slot;
    slot += slotCounts[block] * at.SLOT_BYTES;
    words.set(
      [nextSlot[block], slot, firstLink, firstLink + 4 * narrow.length, firstLink + 4 * own.length],
      (record + at.SLOTS) / 4,
    );
  });

  let entry = pinLists / 4;
  for (let net = 0; net < nets.netCount; net++) {
    const record = netAt(net);
    words[(record + at.NET_PINS) / 4] = 4 * entry;
    for (let pin = nets.netStart[net]; pin < nets.netStart[net + 1]; pin++) {
      const block = nets.blockOfPin[pin];
      words[entry++] = nextSlot[block];
      if (!offsets) continue;
      floats.set(offsets.subarray(2 * pin, 2 * pin + 2), (nextSlot[block] + at.SLOT_OFFSET_X) / 4);
      nextSlot[block] += at.SLOT_BYTES;
    }
    if (entry % 2 === 1) words[entry] = words[entry++ - 1];
    words[(record + at.NET_PINS_END) / 4] = 4 * entry;
    floats[(record + at.NET_WEIGHT) / 4] = wires.weights[net];
    // Pads outside the outline are clamped onto it, to fit 16 bits. That changes a net's length only by a constant.
    const [left, bottom, right, top] = wires.padBoxes
      .subarray(4 * net, 4 * net + 4)
      .map((edge) => at.QUANTA * clamp(edge / side, 0, 1));
    const padBox = wires.hasPad(net) ? [left, bottom, 0, 0, -right, -top, 0, 0] : new Array<number>(8).fill(MAX_LANE);
    lanes.set(padBox, (record + at.NET_PAD_BOX) / 2);
  }
  return new Uint8Array(buffer);
}
