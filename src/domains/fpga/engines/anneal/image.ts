import { exponentialQuantiles } from '../../../../algorithms/search/cooling.ts';
import { sharedBuffer } from '../../../../compute/task-board.ts';
import type { Region } from '../../../../core/contracts/constraints.ts';
import { sitesOnDevice } from '../../architecture/sites.ts';
import type { FpgaProblem } from '../../model.ts';
import { fixedWeight, MAX_LANE, pairCounts, putPosition } from '../kernel-data.ts';
import type { Slots } from '../slots.ts';
import type { WeightedNets } from '../weighted-nets.ts';
import * as at from './layout.as.ts';

export interface ImageSource {
  readonly problem: FpgaProblem;
  readonly slots: Slots;
  readonly nets: WeightedNets;
  readonly lockedSlots: Int32Array;
  readonly regions?: readonly Region[];
}

function roundUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}

/** Lays a problem out as the kernel's memory; see layout.as.ts. */
class ImageWriter {
  readonly buffer: ArrayBufferLike;
  private readonly words: Int32Array;
  private readonly lanes: Int16Array;
  private size = at.HEADER_BYTES;
  private readonly pairCounts: Int32Array;
  private readonly blocks: number;
  private readonly netRecords: number;
  private readonly slotRecords: number;
  private readonly cells: number;
  private readonly sites: number[];
  private readonly pairs: number;
  private readonly links: number;
  private readonly pinPositions: number;
  private readonly pinBlocks: number;
  private readonly pinShifts: number;

  constructor(private readonly source: ImageSource) {
    const { problem, slots, nets } = source;
    const { blockCount, netCount } = nets;
    const cellCount = problem.device.typeOfCell.length;
    let pinCount = 0;
    for (let net = 0; net < netCount; net++)
      pinCount += roundUp(nets.netStart[net + 1] - nets.netStart[net], at.PIN_GROUP);
    this.pairCounts = pairCounts(nets);
    this.blocks = this.reserve((blockCount + 1) * at.BLOCK_BYTES);
    this.netRecords = this.reserve((netCount + 1) * at.NET_BYTES);
    this.slotRecords = this.reserve(slots.count * at.SLOT_BYTES);
    this.cells = this.reserve(4 * (cellCount + 1));
    const reserveSites = (shifted: boolean): number[] =>
      problem.device.siteTypes.map(({ centre }) =>
        Boolean(centre && nets.shifts) === shifted ? this.reserve(cellCount * at.SITE_BYTES) : 0,
      );
    const plainSites = reserveSites(false);
    const shiftedSites = this.size;
    this.sites = reserveSites(true).map((address, type) => address || plainSites[type]);
    const held = problem.chains.flatMap(({ blocks }) => [...blocks]);
    const heldAt = this.reserve(4 * held.length);
    this.pinShifts = nets.shifts ? this.reserve(pinCount * at.PIN_BYTES) : 0;
    this.pairs = this.reserve(this.pairCounts.reduce((sum, count) => sum + count, 0) * at.PAIR_BYTES);
    this.links = this.reserve(nets.netsOfBlock.length * at.LINK_BYTES);
    this.pinPositions = this.reserve(pinCount * at.PIN_BYTES);
    this.pinBlocks = this.reserve(4 * pinCount);
    const fenced = Boolean(source.regions?.length);
    const header = [
      [at.FENCES, fenced ? this.reserve((blockCount + 1) * at.PIN_BYTES) : 0],
      [at.SLOT_SITES, fenced ? this.reserve(slots.count * at.PIN_BYTES) : 0],
      [at.ASSIGNMENT, this.reserve(4 * blockCount)],
      [at.MEMBERS, this.reserve(4 * blockCount)],
      [at.BLOCKS, this.blocks],
      [at.BLOCK_COUNT, blockCount],
      [at.NETS, this.netRecords],
      [at.NET_COUNT, netCount],
      [at.SLOTS, this.slotRecords],
      [at.SLOT_COUNT, slots.count],
      [at.GRID_WIDTH, problem.device.width],
      [at.CELLS, this.cells],
      [at.PIN_POSITIONS, this.pinPositions],
      [at.PIN_BLOCKS, this.pinBlocks],
      [at.PIN_SHIFTS, this.pinShifts],
      [at.SHIFTED_SITES, shiftedSites],
      [at.WEIGHTS, this.reserve(4 * netCount)],
      [at.HELD, heldAt],
      [at.HELD_END, heldAt + 4 * held.length],
      ...held.map((block, index) => [heldAt + 4 * index, this.blockAddress(block)]),
    ];
    this.buffer = sharedBuffer(this.size);
    this.words = new Int32Array(this.buffer);
    this.lanes = new Int16Array(this.buffer);
    for (const [address, value] of header) this.put(address, value);
  }

  writeThresholds(): void {
    new Float32Array(this.buffer).set(exponentialQuantiles(at.THRESHOLD_COUNT), at.THRESHOLDS / 4);
  }

  writeSlots(): void {
    const { slots, lockedSlots } = this.source;
    const { width, height } = slots.device;
    for (let slot = 0; slot < slots.count; slot++) {
      putPosition(this.lanes, this.slotAddress(slot) + at.SLOT_POSITION, slots.costX[slot], slots.costY[slot]);
    }
    for (const slot of lockedSlots) this.put(this.slotAddress(slot) + at.SLOT_OWNER, at.LOCKED);
    for (let cell = 0; cell <= width * height; cell++)
      this.put(this.cells + 4 * cell, this.slotAddress(slots.firstOfCell[cell]));
  }

  writeFences(): void {
    const { regions = [], slots, nets } = this.source;
    if (regions.length === 0) return;
    const fences = new Int16Array(this.buffer, this.words[at.FENCES / 4], 4 * (nets.blockCount + 1)).fill(-MAX_LANE);
    for (const { box, blocks } of regions) {
      const [left, bottom, right, top] = sitesOnDevice(slots.device, box);
      for (const block of blocks) fences.set([left, bottom, -right, -top], 4 * block);
    }
    for (let slot = 0; slot < slots.count; slot++) {
      putPosition(this.lanes, this.words[at.SLOT_SITES / 4] + slot * at.PIN_BYTES, slots.x[slot], slots.y[slot]);
    }
  }

  writeSites(type: number): void {
    const { slots } = this.source;
    const nearest = slots.nearestCells(type);
    if (nearest[0] < 0) return;
    for (let cell = 0; cell < nearest.length; cell++) {
      const site = this.sites[type] + cell * at.SITE_BYTES;
      this.put(site + at.SITE_SLOTS, this.slotAddress(slots.firstOfCell[nearest[cell]]));
      this.put(site + at.SITE_CAPACITY, slots.device.siteTypes[type].capacity);
    }
  }

  writeNets(): void {
    const { nets } = this.source;
    const nextLink = nets.blockStart.slice();
    let pin = 0;
    for (let net = 0; net < nets.netCount; net++) {
      const record = this.netAddress(net);
      this.put(record + at.NET_WEIGHT, this.weightOf(net));
      this.put(record + at.NET_PINS, this.pinPositions + pin * at.PIN_BYTES);
      for (let member = nets.netStart[net]; member < nets.netStart[net + 1]; member++, pin++) {
        const block = nets.blockOfPin[member];
        const link = this.links + nextLink[block]++ * at.LINK_BYTES;
        this.put(link + at.LINK_NET, record);
        this.put(link + at.LINK_PIN, this.pinPositions + pin * at.PIN_BYTES);
        this.put(this.pinBlocks + 4 * pin, this.blockAddress(block));
        if (nets.shifts)
          this.lanes.set(nets.shifts.subarray(4 * member, 4 * member + 4), (this.pinShifts + pin * at.PIN_BYTES) / 2);
      }
      for (; pin % at.PIN_GROUP !== 0; pin++) this.put(this.pinBlocks + 4 * pin, this.blockAddress(nets.blockCount));
      this.put(record + at.NET_PINS_END, this.pinPositions + pin * at.PIN_BYTES);
    }
  }

  writeBlocks(): void {
    const { nets, problem } = this.source;
    let pair = this.pairs;
    for (let block = 0; block <= nets.blockCount; block++) {
      const record = this.blockAddress(block);
      const first = nets.blockStart[block];
      const end = block < nets.blockCount ? nets.blockStart[block + 1] : first;
      this.put(record + at.BLOCK_LINKS, this.links + first * at.LINK_BYTES);
      this.put(record + at.BLOCK_LINKS_END, this.links + end * at.LINK_BYTES);
      this.put(record + at.BLOCK_PAIRS, pair);
      for (let link = first; link < first + 2 * this.pairCounts[block]; link += 2, pair += at.PAIR_BYTES) {
        const one = link < end ? nets.netsOfBlock[link] : nets.netCount;
        const two = link + 1 < end ? nets.netsOfBlock[link + 1] : nets.netCount;
        this.put(pair + at.PAIR_FIRST, this.netAddress(one));
        this.put(pair + at.PAIR_SECOND, this.netAddress(two));
        this.put(pair + at.PAIR_WEIGHTS, this.weightOf(one) | (this.weightOf(two) << 16));
      }
      this.put(record + at.BLOCK_PAIRS_END, pair);
      if (block < nets.blockCount) this.put(record + at.BLOCK_SITES, this.sites[problem.typeOfBlock[block]]);
    }
    const nowhere = (this.blockAddress(nets.blockCount) + at.BLOCK_HOME) / 2;
    this.lanes.fill(MAX_LANE, nowhere, nowhere + 4);
  }

  private weightOf(net: number): number {
    const { weights } = this.source.nets;
    return net < weights.length ? fixedWeight(weights[net]) : 0;
  }

  private reserve(bytes: number): number {
    const address = this.size;
    this.size = roundUp(address + bytes, 64);
    return address;
  }

  private put(address: number, value: number): void {
    this.words[address >> 2] = value;
  }

  private blockAddress(block: number): number {
    return this.blocks + block * at.BLOCK_BYTES;
  }

  private netAddress(net: number): number {
    return this.netRecords + net * at.NET_BYTES;
  }

  private slotAddress(slot: number): number {
    return this.slotRecords + slot * at.SLOT_BYTES;
  }
}

/** Builds the memory that each thread's kernel starts from, giving way between its parts. */
export function* buildImage(source: ImageSource): Generator<void, Uint8Array, void> {
  const writer = new ImageWriter(source);
  writer.writeThresholds();
  yield;
  writer.writeSlots();
  writer.writeFences();
  for (let type = 0; type < source.problem.device.siteTypes.length; type++) {
    yield;
    writer.writeSites(type);
  }
  yield;
  writer.writeNets();
  yield;
  writer.writeBlocks();
  return new Uint8Array(writer.buffer);
}
