import { range } from 'd3-array';
import { Allocator, sharedWasmMemory } from '../../../../../compute/wasm.ts';
import { blocksOn, netsBySize, netsOf } from '../../../../../core/netlist.ts';
import { fixedWeight, KernelMemory, pairCounts } from '../../kernel/memory.ts';
import { UNIT_WEIGHT } from '../../kernel/weights.as.ts';
import type { Cells, SpaModel } from '../cells.ts';
import { DRAW_COUNT } from '../constants.as.ts';
import { PATTERN_FIELDS, type Round } from '../patterns.ts';
import * as at from './layout.as.ts';

/** A task is large enough to be worth handing over, and small enough that threads end a phase together. */
const PINS_PER_TASK = 6000;
const CELLS_PER_TASK = 2000;
const POSITION_BYTES = 8;
/** The kernel reads ahead, and may do so past the end of the last block. */
const READ_AHEAD_BYTES = 64;
const GRIDS = at.THRESHOLDS + 4 * DRAW_COUNT;

/** The arguments of one call of the kernel. */
type Task = readonly [number, number, number];

/** A model laid out as layout.as.ts describes. */
export class SharedMemory {
  readonly memory: WebAssembly.Memory;
  readonly netTasks: Task[] = [];
  readonly swapTasks: Task[] = [];
  /** For each thread, its list of positions: one for each block, one for "no block", and one that pads nets. */
  readonly positionLists: number[];
  private readonly view: KernelMemory;
  /** The address of each array. */
  private readonly base: Readonly<Record<'cells' | 'occupants' | 'values' | 'pins' | 'deltas' | 'bounds', number>>;
  /** The record of each block, then that of the dummy block for empty cells, and then their end. */
  private readonly addressOfBlock: Int32Array;
  private readonly valueOfNet: Int32Array;

  constructor(
    private readonly model: SpaModel,
    threads: number,
  ) {
    const { nets, grids, slotOfCell } = model;
    const heap = new Allocator(GRIDS + grids.length * at.GRID_BYTES);
    this.positionLists = range(threads).map(() => heap.reserve((nets.blockCount + 2) * POSITION_BYTES));
    this.base = {
      cells: heap.reserve(slotOfCell.length * at.CELL_BYTES),
      occupants: heap.reserve(slotOfCell.length * at.OCCUPANT_BYTES),
      values: heap.reserve((nets.netCount + 1) * at.VALUE_BYTES),
      pins: heap.reserve(4 * (nets.blockOfPin.length + 2 * nets.netCount)),
      deltas: heap.reserve(4 * slotOfCell.length),
      bounds: heap.reserve(model.regions.length * POSITION_BYTES),
    };
    // The blocks start on a cache line, which a block with three pairs fills exactly.
    heap.reserve(0);
    const records = pairCounts(nets).map((pairs) => heap.reserve(at.BLOCK_PAIRS + pairs * at.PAIR_BYTES, 8));
    this.addressOfBlock = Int32Array.from([...records, heap.size]);
    this.valueOfNet = new Int32Array(nets.netCount);
    this.memory = sharedWasmMemory(heap.size + READ_AHEAD_BYTES);
    this.view = new KernelMemory(this.memory.buffer);
  }

  /** This must run before any other method. */
  *fill(): Generator<void, void, void> {
    const { thresholds, costModel, nets } = this.model;
    this.view.floats.set(thresholds, at.THRESHOLDS / 4);
    this.view.put(at.CELLS, this.base.cells);
    this.view.put(at.OCCUPANTS, this.base.occupants);
    this.view.put(at.CELL_COUNT, this.model.closed.length);
    this.view.put(at.VALUES, this.base.values);
    this.view.put(at.VALUES_END, this.base.values + nets.netCount * at.VALUE_BYTES);
    this.view.put(at.STAR, Number(costModel === 'star+'));
    for (const [region, sites] of this.model.regions.entries())
      this.view.putBox(this.base.bounds + region * POSITION_BYTES, ...sites);
    this.writeGrids();
    yield;
    this.writeNets();
    for (let block = 0; block <= nets.blockCount; block++) {
      if (block % 32_768 === 0) yield;
      this.writeBlock(block);
    }
  }

  refresh(): void {
    for (let block = 0; block < this.model.nets.blockCount; block++) this.writeBlock(block);
  }

  load(cells: Cells): void {
    const { closed } = this.model;
    const putOccupant = (cell: number, block: number): void => {
      const occupant = this.base.occupants + cell * at.OCCUPANT_BYTES;
      this.view.put(occupant + at.OCCUPANT_BLOCK, closed[cell] ? 0 : this.addressOfBlock[block]);
      this.view.put(occupant + at.OCCUPANT_POSITION, block * POSITION_BYTES);
    };
    for (let cell = 0; cell < closed.length; cell++) putOccupant(cell, cells.length);
    for (let block = 0; block < cells.length; block++) putOccupant(cells[block], block);
  }

  read(): Cells {
    const { closed, nets } = this.model;
    const cells = new Int32Array(nets.blockCount + 1);
    const first = (this.base.occupants + at.OCCUPANT_POSITION) / 4;
    for (let cell = 0; cell < closed.length; cell++)
      cells[this.view.words[first + (cell * at.OCCUPANT_BYTES) / 4] / POSITION_BYTES] = cell;
    return cells.subarray(0, nets.blockCount);
  }

  setRound({ temperature, keys, patterns }: Round): void {
    this.view.floats[at.TEMPERATURE / 4] = temperature * UNIT_WEIGHT;
    this.view.words.set(keys, at.KEYS / 4);
    for (const [index, pattern] of patterns.entries()) {
      const numbers = PATTERN_FIELDS.map((field) => pattern[field]);
      this.view.words.set(numbers, (GRIDS + index * at.GRID_BYTES + at.GRID_MAGNITUDE_X) / 4);
    }
  }

  /** The deltas of the swaps that `work` tries. */
  recordDeltas(work: () => void): Float32Array {
    const deltas = this.view.floats
      .subarray(this.base.deltas / 4, this.base.deltas / 4 + this.model.closed.length)
      .fill(0);
    this.view.put(at.DELTAS, this.base.deltas);
    work();
    this.view.put(at.DELTAS, 0);
    return deltas.map((delta) => delta / UNIT_WEIGHT);
  }

  private writeGrids(): void {
    const { grids, slotOfCell, slots } = this.model;
    grids.forEach(({ firstCell, columns, rows }, index) => {
      const grid = GRIDS + index * at.GRID_BYTES;
      this.view.put(grid + at.GRID_FIRST_CELL, firstCell);
      this.view.put(grid + at.GRID_COLUMNS, columns);
      this.view.put(grid + at.GRID_ROWS, rows);
      const rowsPerTask = Math.ceil(CELLS_PER_TASK / columns);
      for (let row = 0; row < rows; row += rowsPerTask) this.swapTasks.push([grid, row, row + rowsPerTask]);
    });
    for (let cell = 0; cell < slotOfCell.length; cell++) {
      const slot = slotOfCell[cell];
      if (slot < 0) continue;
      const record = this.base.cells + cell * at.CELL_BYTES;
      this.view.putBox(record + at.CELL_POSITION, slots.costX[slot], slots.costY[slot]);
      this.view.put(record + at.CELL_SITE, slots.x[slot] | (slots.y[slot] << 16));
    }
  }

  private writeNets(): void {
    const { nets } = this.model;
    const padding = (nets.blockCount + 1) * POSITION_BYTES;
    for (const list of this.positionLists) this.view.putPadding(list + padding);
    let word = this.base.pins / 4;
    let task = [this.base.pins, this.base.values];
    // Largest first, so that no thread is left with one huge net at the end of the phase.
    for (const [index, net] of netsBySize(nets).reverse().entries()) {
      const blocks = blocksOn(nets, net);
      this.valueOfNet[net] = this.base.values + index * at.VALUE_BYTES;
      this.view.words[word++] = blocks.length;
      for (const block of blocks) this.view.words[word++] = block * POSITION_BYTES;
      if (blocks.length % 2 === 1) this.view.words[word++] = padding;
      if (word - task[0] / 4 < PINS_PER_TASK && index < nets.netCount - 1) continue;
      const endValue = this.valueOfNet[net] + at.VALUE_BYTES;
      this.netTasks.push([task[0], task[1], endValue]);
      task = [4 * word, endValue];
    }
  }

  private writeBlock(block: number): void {
    const { nets, regionOfBlock, costModel } = this.model;
    const real = block < nets.blockCount;
    const record = this.addressOfBlock[block];
    const end = this.addressOfBlock[block + 1];
    const region = real ? regionOfBlock[block] : -1;
    this.view.put(record + at.BLOCK_BOUNDS, region < 0 ? 0 : this.base.bounds + region * POSITION_BYTES);
    this.view.put(record + at.BLOCK_END, end);
    const dummyValue = this.base.values + nets.netCount * at.VALUE_BYTES;
    const own = real ? netsOf(nets, block) : [];
    for (let link = 0, pair = record + at.BLOCK_PAIRS; pair < end; pair += (link++ % 2) * at.PAIR_BYTES) {
      const net = own.at(link);
      const side = link % 2;
      this.view.put(pair + at.PAIR_NETS + 4 * side, net === undefined ? dummyValue : this.valueOfNet[net]);
      if (net === undefined) continue;
      this.view.words[(record + at.BLOCK_SIGNATURE) / 4 + ((net >> 5) & 1)] |= 1 << (net & 31);
      const blocks = nets.netStart[net + 1] - nets.netStart[net];
      if (costModel === 'star+') this.view.floats[(pair + at.PAIR_FACTORS) / 4 + side] = 1 - 1 / blocks;
      else this.view.lanes[(pair + at.PAIR_FACTORS) / 2 + side] = fixedWeight(nets.weights[net]);
    }
  }
}
