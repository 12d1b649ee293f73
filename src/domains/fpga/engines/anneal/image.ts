// Writes a design into the kernel's memory. layout.as.ts describes its records.

import { sum } from 'd3-array';
import type { WorkerPool } from '../../../../algorithms/electrostatics/worker-pool.ts';
import { exponentialQuantiles } from '../../../../algorithms/search/cooling.ts';
import { Allocator } from '../../../../compute/wasm.ts';
import { sitesOnDevice } from '../../architecture/sites.ts';
import type { InitialPlacement } from '../../place/initial.ts';
import type { Slots } from '../../place/slots.ts';
import type { DesignTiming } from '../../timing/lookup.ts';
import { fixedWeight, KernelMemory, MAX_LANE, pairCounts } from '../kernel/memory.ts';
import * as at from './layout.as.ts';
import type { LinkEnds } from './link-ends.ts';
import type { Model } from './model.ts';

export interface ImageSource extends Pick<InitialPlacement, 'problem' | 'slots' | 'regions'> {
  readonly model: Model;
  readonly graph?: DesignTiming;
  readonly ends: LinkEnds;
  readonly lockedSlots: Int32Array;
  readonly regionCount: number;
  readonly threads: number;
}

export interface Image {
  readonly memory: KernelMemory;
  /** The bytes from one region's record to the next. */
  readonly regionBytes: number;
  /** The nets whose boxes must be measured before each round. */
  readonly boxedNets: readonly number[];
}

/** A workspace holds this many times a mean region. */
const WORKSPACE_MARGIN = 4;
/**
 * Each region reads all pins of its nets. With more regions than this, a net with more pins than this is not read, and
 * keeps its box for a round. So large a net spans most of the design in any case.
 */
const BOXED_NET = { regions: 6, pins: 1000 };

/** The bytes of each array of a workspace that holds this load. A unit of load is at most two nets with a pin each. */
function workspaceArrays(load: number, { model, slots }: ImageSource, emptyPairs: number): [number, number][] {
  const pinBytes = (2 * load + 1) * at.PIN_GROUP * at.PIN_BYTES;
  return [
    [at.WORK_BLOCKS, (load + 1) * at.BLOCK_BYTES],
    [at.WORK_NETS, (2 * load + 1) * at.NET_BYTES],
    [at.WORK_LINKS, 2 * load * at.LINK_BYTES],
    [at.WORK_PAIRS, (load + emptyPairs) * at.PAIR_BYTES],
    [at.WORK_PINS, pinBytes],
    [at.WORK_SHIFTS, model.nets.shifts ? pinBytes : 0],
    [at.WORK_CONNECTIONS, load * at.CONNECTION_BYTES],
    [at.WORK_TYPES, slots.device.siteTypes.length * at.TYPE_BYTES],
    [at.WORK_NET_COPIES, 4 * model.nets.netCount],
    [at.WORK_SCRATCH, at.SCRATCH_BYTES],
  ];
}

/** Reserves every array, and writes the header. */
function allocate(source: ImageSource, pool: WorkerPool) {
  const { slots, model, graph, ends, regions, regionCount, threads } = source;
  const { blockCount, netCount, netStart, blockOfPin, shifts } = model.nets;
  const { siteTypes, typeOfCell, width } = slots.device;
  const pairsOfBlock = pairCounts({ ...model.nets, blockCount: model.swappingCount });
  const endCount = ends.endsOfBlock.items.length;
  const linkCount = ends.blockOfEnd.length / 2;
  const totalLoad = sum(pairsOfBlock) + endCount;
  const load = Math.min(totalLoad, Math.ceil((WORKSPACE_MARGIN * totalLoad) / regionCount));
  const boxedNets: number[] = [];
  for (let net = 0; regionCount > BOXED_NET.regions && net < netCount; net++)
    if (netStart[net + 1] - netStart[net] > BOXED_NET.pins) boxedNets.push(net);
  const regionBytes = at.REGION_TALLIES + (at.MOVE_KINDS + siteTypes.length) * at.TALLY_BYTES;
  const heap = new Allocator(at.HEADER_END);
  const words: [address: number, value: number][] = [
    [at.SWAPPING_COUNT, model.swappingCount],
    [at.BLOCK_COUNT, blockCount],
    [at.GRID_WIDTH, width],
    [at.TYPE_COUNT, siteTypes.length],
    [at.MAX_LOAD, load],
    [at.EMPTY_PAIRS, pairsOfBlock[model.swappingCount]],
    [at.CELLS, heap.reserve(4 * (typeOfCell.length + 1))],
    [at.SLOTS, heap.reserve(slots.count * at.SLOT_BYTES)],
    [at.SLOT_SITES, heap.reserve(slots.count * at.PIN_BYTES)],
    [at.ASSIGNMENT, heap.reserve(4 * blockCount)],
    [at.STATES, heap.reserve((blockCount + 1) * at.STATE_BYTES)],
    [at.FACTS, heap.reserve((model.swappingCount + 1) * at.FACT_BYTES)],
    [at.FENCES, regions.length > 0 ? heap.reserve((blockCount + 1) * at.PIN_BYTES) : 0],
    [at.NET_FACTS, heap.reserve((netCount + 1) * at.NET_FACT_BYTES)],
    [at.PIN_STATES, heap.reserve(4 * blockOfPin.length)],
    [at.PIN_SHIFTS, shifts ? heap.reserve(blockOfPin.length * at.PIN_BYTES) : 0],
    [at.TYPES, heap.reserve(siteTypes.length * at.TYPE_BYTES)],
    [at.END_BLOCKS, heap.reserve(8 * linkCount)],
    [at.DEMANDS, heap.reserve(4 * linkCount)],
    [at.LINK_TABLES, heap.reserve(4 * linkCount)],
    [at.LINK_SHIFTS, heap.reserve(4 * linkCount)],
    [at.TABLES, heap.reserve(2 * (graph?.lookup.tables.length ?? 0) * at.TABLE_BYTES)],
    [at.REGIONS, heap.reserve(regionCount * regionBytes)],
  ];
  const workspaces = heap.reserve(threads * at.WORK_BYTES);
  words.push([at.WORKSPACES, workspaces]);
  for (let thread = 0; thread < threads; thread++)
    for (const [field, bytes] of workspaceArrays(load, source, pairsOfBlock[model.swappingCount]))
      words.push([workspaces + thread * at.WORK_BYTES + field, heap.reserve(bytes)]);
  const isUsed = new Uint8Array(siteTypes.length);
  for (let number = 0; number < model.swappingCount; number++)
    isUsed[source.problem.typeOfBlock[model.blocks[number]]] = 1;
  const arrays = {
    sitesOfType: Array.from(isUsed, (used) => (used ? heap.reserve(typeOfCell.length * at.SITE_BYTES) : 0)),
    netsOfBlocks: heap.reserve(4 * blockOfPin.length),
    boxes: heap.reserve(boxedNets.length * at.PIN_BYTES),
    ends: heap.reserve(4 * endCount),
  };
  const memory = new KernelMemory(pool.allocate(heap.reserve(0), 1));
  for (const [address, value] of words) memory.put(address, value);
  return { ...arrays, memory, pairsOfBlock, boxedNets, regionBytes };
}

type Allocation = ReturnType<typeof allocate>;

function writeSlots(memory: KernelMemory, { slots, lockedSlots, model, regions }: ImageSource): void {
  const [first, sites, cells, fences] = [at.SLOTS, at.SLOT_SITES, at.CELLS, at.FENCES].map((field) =>
    memory.get(field),
  );
  for (let slot = 0; slot < slots.count; slot++) {
    memory.putBox(first + slot * at.SLOT_BYTES + at.SLOT_POSITION, slots.costX[slot], slots.costY[slot]);
    memory.putBox(sites + slot * at.PIN_BYTES, slots.x[slot], slots.y[slot]);
  }
  for (let index = 0; index < lockedSlots.length; index++)
    memory.put(first + lockedSlots[index] * at.SLOT_BYTES + at.SLOT_OWNER, at.HELD);
  for (let cell = 0; cell < slots.firstOfCell.length; cell++)
    memory.put(cells + 4 * cell, first + slots.firstOfCell[cell] * at.SLOT_BYTES);
  if (regions.length === 0) return;
  memory.lanes.fill(-MAX_LANE, fences / 2, fences / 2 + 4 * (model.blocks.length + 1));
  for (const { box, blocks } of regions) {
    const fence = sitesOnDevice(slots.device, box);
    for (const block of blocks)
      if (model.numberOfBlock[block] >= 0) memory.putBox(fences + model.numberOfBlock[block] * at.PIN_BYTES, ...fence);
  }
}

/** Describes a type of site, with the nearest such site for each cell. */
function writeType(memory: KernelMemory, table: number, slots: Slots, type: number): void {
  const { capacity, centre } = slots.device.siteTypes[type];
  const record = memory.get(at.TYPES) + type * at.TYPE_BYTES;
  memory.put(record + at.TYPE_SITES, table);
  memory.put(record + at.TYPE_IS_SHIFTED, Number(centre !== undefined && memory.get(at.PIN_SHIFTS) !== 0));
  const nearest = slots.nearestCells(type);
  const first = memory.get(at.SLOTS);
  for (let cell = 0, site = table; cell < nearest.length; cell++, site += at.SITE_BYTES) {
    memory.put(site + at.SITE_SLOTS, first + slots.firstOfCell[nearest[cell]] * at.SLOT_BYTES);
    memory.put(site + at.SITE_CAPACITY, capacity);
  }
}

function writeNets({ memory, boxes, boxedNets }: Allocation, { nets }: Model): void {
  const { netCount, netStart, blockOfPin, weights, shifts } = nets;
  const [facts, pins, states] = [at.NET_FACTS, at.PIN_STATES, at.STATES].map((field) => memory.get(field));
  for (let net = 0; net <= netCount; net++) {
    memory.put(facts + net * at.NET_FACT_BYTES + at.NET_FACT_PINS, pins + 4 * netStart[net]);
    if (net < netCount) memory.put(facts + net * at.NET_FACT_BYTES + at.NET_FACT_WEIGHT, fixedWeight(weights[net]));
  }
  for (const [index, net] of boxedNets.entries())
    memory.put(facts + net * at.NET_FACT_BYTES + at.NET_FACT_BOX, boxes + index * at.PIN_BYTES);
  for (let pin = 0; pin < blockOfPin.length; pin++)
    memory.put(pins + 4 * pin, states + blockOfPin[pin] * at.STATE_BYTES);
  if (shifts) memory.lanes.set(shifts, memory.get(at.PIN_SHIFTS) / 2);
}

function writeBlocks({ memory, netsOfBlocks, ends, pairsOfBlock }: Allocation, source: ImageSource): void {
  const { model, problem } = source;
  const { endsOfBlock } = source.ends;
  memory.words.set(endsOfBlock.items, ends / 4);
  memory.words.set(model.nets.netsOfBlock, netsOfBlocks / 4);
  for (let number = 0, facts = memory.get(at.FACTS); number <= model.swappingCount; number++, facts += at.FACT_BYTES) {
    memory.put(facts + at.FACT_NETS, netsOfBlocks + 4 * model.nets.blockStart[number]);
    memory.put(facts + at.FACT_ENDS, ends + 4 * endsOfBlock.start[number]);
    memory.put(facts + at.FACT_PAIRS, pairsOfBlock[number]);
    if (number < model.swappingCount) memory.put(facts + at.FACT_TYPE, problem.typeOfBlock[model.blocks[number]]);
  }
}

/** The kernel counts a delay as the length that takes as long. */
function writeLinks(memory: KernelMemory, { blockOfEnd }: LinkEnds, { lookup }: DesignTiming): void {
  memory.words.set(blockOfEnd, memory.get(at.END_BLOCKS) / 4);
  memory.words.set(lookup.tableOfLink, memory.get(at.LINK_TABLES) / 4);
  memory.lanes.set(lookup.shifts, memory.get(at.LINK_SHIFTS) / 2);
  const unitsPerNs = 2 ** at.LENGTH_BITS / lookup.perSiteNs;
  lookup.tables.forEach((table, index) => {
    const lengths = new Int16Array(table.length);
    for (let entry = 0; entry < table.length; entry++) lengths[entry] = Math.round(table[entry] * unitsPerNs);
    const address = memory.get(at.TABLES) + 2 * index * at.TABLE_BYTES;
    memory.lanes.set(lengths, address / 2);
    memory.lanes.set(lengths.reverse(), (address + at.TABLE_BYTES) / 2);
  });
}

/** Takes the pool's memory over. */
export function* buildImage(source: ImageSource, pool: WorkerPool): Generator<void, Image, void> {
  const allocation = allocate(source, pool);
  const { memory, sitesOfType, regionBytes, boxedNets } = allocation;
  memory.floats.set(exponentialQuantiles(at.THRESHOLD_COUNT), at.THRESHOLDS / 4);
  yield;
  writeSlots(memory, source);
  for (const [type, table] of sitesOfType.entries()) {
    yield;
    if (table > 0) writeType(memory, table, source.slots, type);
  }
  yield;
  writeNets(allocation, source.model);
  yield;
  writeBlocks(allocation, source);
  if (source.graph) writeLinks(memory, source.ends, source.graph);
  return { memory, regionBytes, boxedNets };
}
