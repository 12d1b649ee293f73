import { sharedWasmMemory } from '../../../../../compute/wasm.ts';
import { blocksOn, netsBySize, netsOf } from '../../../../../core/netlist.ts';
import { fixedWeight, MAX_LANE, pairCounts, putPosition } from '../../kernel-data.ts';
import { UNIT_WEIGHT } from '../../weights.as.ts';
import type { Cells, SpaModel } from '../cells.ts';
import { DRAW_COUNT } from '../constants.as.ts';
import type { Round } from '../patterns.ts';
import * as at from './layout.as.ts';

/** A task is large enough to be worth handing over, and small enough that threads end a phase together. */
const PINS_PER_TASK = 6000;
const CELLS_PER_TASK = 2000;
const POSITION_BYTES = 8;
/** The kernel's reading ahead may pass the end of the last block. */
const READ_AHEAD_BYTES = 64;
const GRIDS = at.THRESHOLDS + 4 * DRAW_COUNT;

/** The arguments of one call of the kernel. */
export type Task = readonly [number, number, number];

/** A model laid out as layout.as.ts describes. */
export class SharedMemory {
  readonly memory: WebAssembly.Memory;
  readonly netTasks: Task[] = [];
  readonly swapTasks: Task[] = [];
  /** For each thread, its list of positions: one for each block, one for "no block", and one that pads nets. */
  readonly positionLists: number[];
  private readonly words: Int32Array;
  private readonly lanes: Int16Array;
  private readonly floats: Float32Array;
  private size: number;
  private readonly cells: number;
  private readonly occupants: number;
  private readonly values: number;
  private readonly pins: number;
  private readonly deltas: number;
  private readonly bounds: number;
  /** For each block, and then for "no block". */
  private readonly addressOfBlock: Int32Array;
  private readonly valueOfNet: Int32Array;

  constructor(
    private readonly model: SpaModel,
    threads: number,
  ) {
    const { nets, grids, slotOfCell } = model;
    this.size = GRIDS + grids.length * at.GRID_BYTES;
    this.cells = this.reserve(slotOfCell.length * at.CELL_BYTES);
    this.occupants = this.reserve(slotOfCell.length * at.OCCUPANT_BYTES);
    this.positionLists = Array.from({ length: threads }, () => this.reserve((nets.blockCount + 2) * POSITION_BYTES));
    this.values = this.reserve((nets.netCount + 1) * at.VALUE_BYTES);
    this.pins = this.reserve(4 * (nets.blockOfPin.length + 2 * nets.netCount));
    this.deltas = this.reserve(4 * slotOfCell.length);
    this.bounds = this.reserve(model.regions.length * POSITION_BYTES);
    // Starts the blocks on a cache line, which one with three pairs fills exactly.
    this.reserve(0);
    this.addressOfBlock = pairCounts(nets).map((pairs) => this.reserve(at.BLOCK_PAIRS + pairs * at.PAIR_BYTES, 8));
    this.valueOfNet = new Int32Array(nets.netCount);
    this.memory = sharedWasmMemory(this.size + READ_AHEAD_BYTES);
    this.words = new Int32Array(this.memory.buffer);
    this.lanes = new Int16Array(this.memory.buffer);
    this.floats = new Float32Array(this.memory.buffer);
  }

  /** Must have run before anything else. */
  *fill(): Generator<void, void, void> {
    const { thresholds, costModel, nets } = this.model;
    this.floats.set(thresholds, at.THRESHOLDS / 4);
    this.put(at.CELLS, this.cells);
    this.put(at.OCCUPANTS, this.occupants);
    this.put(at.CELL_COUNT, this.model.closed.length);
    this.put(at.VALUES, this.values);
    this.put(at.VALUES_END, this.values + nets.netCount * at.VALUE_BYTES);
    this.put(at.STAR, Number(costModel === 'star+'));
    this.model.regions.forEach(([left, bottom, right, top], region) => {
      this.lanes.set([left, bottom, -right, -top], (this.bounds + region * POSITION_BYTES) / 2);
    });
    this.writeGrids();
    yield;
    this.writeNets();
    for (let block = 0; block <= nets.blockCount; block++) {
      if (block % 32_768 === 0) yield;
      this.writeBlock(block);
    }
  }

  reweigh(): void {
    for (let block = 0; block < this.model.nets.blockCount; block++) this.writeBlock(block);
  }

  load(cells: Cells): void {
    const { closed } = this.model;
    const seat = (cell: number, block: number): void => {
      const occupant = this.occupants + cell * at.OCCUPANT_BYTES;
      this.put(occupant + at.OCCUPANT_BLOCK, closed[cell] ? 0 : this.addressOfBlock[block]);
      this.put(occupant + at.OCCUPANT_POSITION, block * POSITION_BYTES);
    };
    for (let cell = 0; cell < closed.length; cell++) seat(cell, cells.length);
    for (let block = 0; block < cells.length; block++) seat(cells[block], block);
  }

  read(): Cells {
    const { closed, nets } = this.model;
    const cells = new Int32Array(nets.blockCount + 1);
    const first = (this.occupants + at.OCCUPANT_POSITION) / 4;
    for (let cell = 0; cell < closed.length; cell++)
      cells[this.words[first + (cell * at.OCCUPANT_BYTES) / 4] / POSITION_BYTES] = cell;
    return cells.subarray(0, nets.blockCount);
  }

  setRound({ temperature, keys, patterns }: Round): void {
    this.floats[at.TEMPERATURE / 4] = temperature * UNIT_WEIGHT;
    this.words.set(keys, at.KEYS / 4);
    patterns.forEach((pattern, index) => {
      const grid = GRIDS + index * at.GRID_BYTES;
      this.put(grid + at.GRID_MAGNITUDE_X, pattern.magnitudeX);
      this.put(grid + at.GRID_SHIFT_X, pattern.shiftX);
      this.put(grid + at.GRID_MAGNITUDE_Y, pattern.magnitudeY);
      this.put(grid + at.GRID_SHIFT_Y, pattern.shiftY);
      this.put(grid + at.GRID_TURN, pattern.turn);
    });
  }

  /** The deltas of the swaps that `work` tries. */
  recordDeltas(work: () => void): Float32Array {
    const deltas = this.floats.subarray(this.deltas / 4, this.deltas / 4 + this.model.closed.length).fill(0);
    this.put(at.DELTAS, this.deltas);
    work();
    this.put(at.DELTAS, 0);
    return deltas.map((delta) => delta / UNIT_WEIGHT);
  }

  private writeGrids(): void {
    const { grids, slotOfCell, slots } = this.model;
    grids.forEach(({ firstCell, columns, rows }, index) => {
      const grid = GRIDS + index * at.GRID_BYTES;
      this.put(grid + at.GRID_FIRST_CELL, firstCell);
      this.put(grid + at.GRID_COLUMNS, columns);
      this.put(grid + at.GRID_ROWS, rows);
      const rowsPerTask = Math.ceil(CELLS_PER_TASK / columns);
      for (let row = 0; row < rows; row += rowsPerTask) this.swapTasks.push([grid, row, row + rowsPerTask]);
    });
    for (let cell = 0; cell < slotOfCell.length; cell++) {
      const slot = slotOfCell[cell];
      if (slot < 0) continue;
      putPosition(this.lanes, this.cellAddress(cell) + at.CELL_POSITION, slots.costX[slot], slots.costY[slot]);
      this.put(this.cellAddress(cell) + at.CELL_SITE, slots.x[slot] | (slots.y[slot] << 16));
    }
  }

  private writeNets(): void {
    const { nets } = this.model;
    const padding = (nets.blockCount + 1) * POSITION_BYTES;
    for (const list of this.positionLists) this.lanes.fill(MAX_LANE, (list + padding) / 2, (list + padding) / 2 + 4);
    let word = this.pins / 4;
    let task = [this.pins, this.values];
    // Largest first, so that no thread is left with one huge net at the end of the phase.
    netsBySize(nets)
      .reverse()
      .forEach((net, index) => {
        const blocks = blocksOn(nets, net);
        this.valueOfNet[net] = this.values + index * at.VALUE_BYTES;
        this.words[word++] = blocks.length;
        for (const block of blocks) this.words[word++] = block * POSITION_BYTES;
        if (blocks.length % 2 === 1) this.words[word++] = padding;
        if (word - task[0] / 4 < PINS_PER_TASK && index < nets.netCount - 1) return;
        const endValue = this.valueOfNet[net] + at.VALUE_BYTES;
        this.netTasks.push([task[0], task[1], endValue]);
        task = [4 * word, endValue];
      });
  }

  private writeBlock(block: number): void {
    const { nets, regionOfBlock, costModel } = this.model;
    const real = block < nets.blockCount;
    const record = this.addressOfBlock[block];
    const end = real ? this.addressOfBlock[block + 1] : this.size;
    const region = real ? regionOfBlock[block] : -1;
    this.put(record + at.BLOCK_BOUNDS, region < 0 ? 0 : this.bounds + region * POSITION_BYTES);
    this.put(record + at.BLOCK_END, end);
    const own = real ? netsOf(nets, block) : [];
    for (let link = 0, pair = record + at.BLOCK_PAIRS; pair < end; pair += (link++ % 2) * at.PAIR_BYTES) {
      const net = own.at(link);
      const side = link % 2;
      this.put(
        pair + at.PAIR_NETS + 4 * side,
        net === undefined ? this.values + nets.netCount * at.VALUE_BYTES : this.valueOfNet[net],
      );
      if (net === undefined) continue;
      this.words[(record + at.BLOCK_SIGNATURE) / 4 + ((net >> 5) & 1)] |= 1 << (net & 31);
      const blocks = nets.netStart[net + 1] - nets.netStart[net];
      if (costModel === 'star+') this.floats[(pair + at.PAIR_FACTORS) / 4 + side] = 1 - 1 / blocks;
      else this.lanes[(pair + at.PAIR_FACTORS) / 2 + side] = fixedWeight(nets.weights[net]);
    }
  }

  private reserve(bytes: number, alignment = 64): number {
    const address = Math.ceil(this.size / alignment) * alignment;
    this.size = address + bytes;
    return address;
  }

  private put(address: number, value: number): void {
    this.words[address >> 2] = value;
  }

  private cellAddress(cell: number): number {
    return this.cells + cell * at.CELL_BYTES;
  }
}
