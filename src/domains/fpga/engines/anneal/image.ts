// Builds the memory image that each thread's kernel starts from. layout.as.ts describes its records.

import { sum } from 'd3-array';
import { exponentialQuantiles } from '../../../../algorithms/search/cooling.ts';
import { sharedBuffer } from '../../../../compute/task-board.ts';
import { Allocator } from '../../../../compute/wasm.ts';
import type { Region } from '../../../../core/contracts/constraints.ts';
import { sitesOnDevice } from '../../architecture/sites.ts';
import type { InitialPlacement } from '../../place/initial.ts';
import type { Slots } from '../../place/slots.ts';
import type { WeightedNets } from '../../place/weighted-nets.ts';
import { fixedWeight, KernelMemory, MAX_LANE, pairCounts } from '../kernel/memory.ts';
import * as at from './layout.as.ts';

interface ImageSource extends Pick<InitialPlacement, 'problem' | 'slots'> {
  readonly nets: WeightedNets;
  readonly lockedSlots: Int32Array;
  readonly regions?: readonly Region[];
}

/** Reserves every array of the image, and writes the header. */
function allocate({ problem: { device, chains }, slots, nets, regions = [] }: ImageSource) {
  const { blockCount, netCount, netStart } = nets;
  const cellCount = device.typeOfCell.length;
  const groupCount = sum(netStart.subarray(1), (end, net) => Math.ceil((end - netStart[net]) / at.PIN_GROUP));
  const pinCount = groupCount * at.PIN_GROUP;
  const pairsOfBlock = pairCounts(nets);
  const chained = chains.flatMap(({ blocks }) => [...blocks]);
  const heap = new Allocator(at.HEADER_BYTES);
  const header = new Map<number, number>([
    [at.BLOCK_COUNT, blockCount],
    [at.NET_COUNT, netCount],
    [at.SLOT_COUNT, slots.count],
    [at.GRID_WIDTH, device.width],
  ]);
  const reserve = (field: number, bytes: number): unknown => header.set(field, heap.reserve(bytes));
  const reserveSites = (shifted: boolean): number[] =>
    device.siteTypes.map(({ centre }) =>
      Boolean(centre && nets.shifts) === shifted ? heap.reserve(cellCount * at.SITE_BYTES) : 0,
    );
  reserve(at.BLOCKS, (blockCount + 1) * at.BLOCK_BYTES);
  reserve(at.NETS, (netCount + 1) * at.NET_BYTES);
  reserve(at.SLOTS, slots.count * at.SLOT_BYTES);
  reserve(at.CELLS, 4 * (cellCount + 1));
  const plainSites = reserveSites(false);
  reserve(at.SHIFTED_SITES, 0);
  const sitesOfType = reserveSites(true).map((address, type) => address || plainSites[type]);
  reserve(at.CHAINED, 4 * chained.length);
  header.set(at.CHAINED_END, heap.size);
  if (nets.shifts) reserve(at.PIN_SHIFTS, pinCount * at.PIN_BYTES);
  const pairs = heap.reserve(sum(pairsOfBlock) * at.PAIR_BYTES);
  const links = heap.reserve(nets.netsOfBlock.length * at.LINK_BYTES);
  reserve(at.PIN_POSITIONS, pinCount * at.PIN_BYTES);
  reserve(at.PIN_BLOCKS, 4 * pinCount);
  if (regions.length > 0) reserve(at.FENCES, (blockCount + 1) * at.PIN_BYTES);
  if (regions.length > 0) reserve(at.SLOT_SITES, slots.count * at.PIN_BYTES);
  reserve(at.ASSIGNMENT, 4 * blockCount);
  reserve(at.MEMBERS, 4 * blockCount);
  reserve(at.WEIGHTS, 4 * netCount);
  const memory = new ImageMemory(sharedBuffer(heap.reserve(0)));
  for (const [field, value] of header) memory.put(field, value);
  for (const [index, block] of chained.entries()) memory.put(memory.get(at.CHAINED) + 4 * index, memory.block(block));
  return { memory, sitesOfType, pairsOfBlock, pairs, links };
}

type Allocation = ReturnType<typeof allocate>;

/** The kernel's memory, with the addresses of its records. */
class ImageMemory extends KernelMemory {
  readonly block = (block: number): number => this.get(at.BLOCKS) + block * at.BLOCK_BYTES;
  readonly net = (net: number): number => this.get(at.NETS) + net * at.NET_BYTES;
  readonly slot = (slot: number): number => this.get(at.SLOTS) + slot * at.SLOT_BYTES;
}

function writeSlots(memory: ImageMemory, { slots, lockedSlots, nets, regions = [] }: ImageSource): void {
  for (let slot = 0; slot < slots.count; slot++)
    memory.putBox(memory.slot(slot) + at.SLOT_POSITION, slots.costX[slot], slots.costY[slot]);
  for (const slot of lockedSlots) memory.put(memory.slot(slot) + at.SLOT_OWNER, at.LOCKED);
  memory.words.set(slots.firstOfCell.map(memory.slot), memory.get(at.CELLS) / 4);
  if (regions.length === 0) return;
  const fences = memory.get(at.FENCES);
  memory.lanes.fill(-MAX_LANE, fences / 2, fences / 2 + 4 * (nets.blockCount + 1));
  for (const { box, blocks } of regions)
    for (const block of blocks) memory.putBox(fences + block * at.PIN_BYTES, ...sitesOnDevice(slots.device, box));
  for (let slot = 0; slot < slots.count; slot++)
    memory.putBox(memory.get(at.SLOT_SITES) + slot * at.PIN_BYTES, slots.x[slot], slots.y[slot]);
}

/** For each cell, the nearest site of one type. */
function writeSites(memory: ImageMemory, table: number, slots: Slots, type: number): void {
  const nearest = slots.nearestCells(type);
  if (nearest[0] < 0) return;
  for (let cell = 0, site = table; cell < nearest.length; cell++, site += at.SITE_BYTES) {
    memory.put(site + at.SITE_SLOTS, memory.slot(slots.firstOfCell[nearest[cell]]));
    memory.put(site + at.SITE_CAPACITY, slots.device.siteTypes[type].capacity);
  }
}

function writeNets({ memory, links }: Allocation, nets: WeightedNets): void {
  const [positions, blocks, shifts] = [at.PIN_POSITIONS, at.PIN_BLOCKS, at.PIN_SHIFTS].map((field) =>
    memory.get(field),
  );
  const nextLink = nets.blockStart.slice();
  let pin = 0;
  for (let net = 0; net < nets.netCount; net++) {
    const record = memory.net(net);
    memory.put(record + at.NET_WEIGHT, fixedWeight(nets.weights[net]));
    memory.put(record + at.NET_PINS, positions + pin * at.PIN_BYTES);
    for (let member = nets.netStart[net]; member < nets.netStart[net + 1]; member++, pin++) {
      const block = nets.blockOfPin[member];
      const link = links + nextLink[block]++ * at.LINK_BYTES;
      memory.put(link + at.LINK_NET, record);
      memory.put(link + at.LINK_PIN, positions + pin * at.PIN_BYTES);
      memory.put(blocks + 4 * pin, memory.block(block));
      if (nets.shifts) memory.lanes.set(nets.shifts.subarray(4 * member, 4 * member + 4), shifts / 2 + 4 * pin);
    }
    for (; pin % at.PIN_GROUP !== 0; pin++) memory.put(blocks + 4 * pin, memory.block(nets.blockCount));
    memory.put(record + at.NET_PINS_END, positions + pin * at.PIN_BYTES);
  }
}

/** The nets must have been written, since their weights are copied. */
function writeBlocks({ memory, links, pairs, pairsOfBlock, sitesOfType }: Allocation, source: ImageSource): void {
  const { blockCount, netCount, blockStart, netsOfBlock } = source.nets;
  let pair = pairs;
  for (let block = 0; block <= blockCount; block++) {
    const record = memory.block(block);
    const first = blockStart[block];
    const end = block < blockCount ? blockStart[block + 1] : first;
    memory.put(record + at.BLOCK_LINKS, links + first * at.LINK_BYTES);
    memory.put(record + at.BLOCK_LINKS_END, links + end * at.LINK_BYTES);
    memory.put(record + at.BLOCK_PAIRS, pair);
    for (let link = first; link < first + 2 * pairsOfBlock[block]; link += 2, pair += at.PAIR_BYTES) {
      const one = memory.net(link < end ? netsOfBlock[link] : netCount);
      const two = memory.net(link + 1 < end ? netsOfBlock[link + 1] : netCount);
      memory.put(pair + at.PAIR_FIRST, one);
      memory.put(pair + at.PAIR_SECOND, two);
      memory.put(pair + at.PAIR_WEIGHTS, memory.get(one + at.NET_WEIGHT) | (memory.get(two + at.NET_WEIGHT) << 16));
    }
    memory.put(record + at.BLOCK_PAIRS_END, pair);
    if (block < blockCount) memory.put(record + at.BLOCK_SITES, sitesOfType[source.problem.typeOfBlock[block]]);
  }
  memory.putPadding(memory.block(blockCount) + at.BLOCK_START);
}

export function* buildImage(source: ImageSource): Generator<void, Uint8Array, void> {
  const allocation = allocate(source);
  const { memory, sitesOfType } = allocation;
  memory.floats.set(exponentialQuantiles(at.THRESHOLD_COUNT), at.THRESHOLDS / 4);
  yield;
  writeSlots(memory, source);
  for (const [type, table] of sitesOfType.entries()) {
    yield;
    writeSites(memory, table, source.slots, type);
  }
  yield;
  writeNets(allocation, source.nets);
  yield;
  writeBlocks(allocation, source);
  return new Uint8Array(memory.words.buffer);
}
