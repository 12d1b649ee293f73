import { max } from 'd3-array';
import { Allocator } from '../../compute/wasm.ts';
import { firstWhere } from '../../core/bisect.ts';
import { clamp } from '../../core/geometry.ts';
import { positionsIn } from '../../core/lists.ts';
import { accumulate } from '../../core/netlist.ts';
import { cos } from '../../core/portable-math.ts';
import type { Charges } from './charges.ts';
import * as at from './layout.as.ts';
import { ranksOfNets, ranksOfObjects } from './order.ts';
import { FIRST_FREE_BYTE } from './pool.as.ts';
import type { Task, WorkerPool } from './worker-pool.ts';

export interface Measurement {
  readonly wirelength: number;
  /** The share of the blocks' area that is over the target density. */
  readonly overflow: number;
  /** The step length that the change of gradient since the last measurement suggests. It is NaN if nothing changed. */
  readonly step: number;
  /** The density weight at which both kinds of force are equally strong. */
  readonly balance: number;
}

/** A task should take far longer than handing it to a thread. */
const WORK_PER_TASK = 12_000;
const MAX_PARTS = 8;
/** Each task that deposits charge has a map of its own, which must be cleared and added up. */
const MAX_MAPS = 3;
/** It makes the gradient of a held object vanish, so that the object does not count in the step length. */
const HELD_STIFFNESS = 1e9;

function partsOf(first: number, end: number, work: number, maxParts = MAX_PARTS, multiple = 1): [number, number][] {
  const count = clamp(Math.floor(work / WORK_PER_TASK), 1, maxParts);
  const cut = (part: number): number => first + multiple * Math.round((((end - first) / multiple) * part) / count);
  return Array.from({ length: count }, (_, part) => [cut(part), cut(part + 1)]);
}

/**
 * The wirelength and density forces on a set of objects, after ePlace. A field lives in the pool's memory, so it is
 * valid only until the next field is made.
 */
export class Field {
  /** The kernel's unit of length. */
  readonly binWidth: number;
  /** The total charge of the blocks, in the kernel's units. */
  readonly blockCharge: number;
  private readonly floats: Float32Array;
  private readonly words: Int32Array;
  private readonly sums: Float64Array;
  private readonly rounds: readonly (readonly Task[])[];
  private readonly moves: readonly Task[];
  /** Where the kernel has each object. */
  private readonly rankOf: Int32Array;
  /** The address of each pin, with those of one block together. */
  private readonly pinsOfBlock: Int32Array;
  private readonly firstPinOfBlock: Int32Array;

  constructor(
    private readonly charges: Charges,
    private readonly pool: WorkerPool,
  ) {
    const { area, columns, rows, blockCount, sizes, nets } = charges;
    const count = sizes.length / 2;
    const pinCount = nets.blockOfPin.length;
    const netCount = nets.netWeight.length;
    const stride = 4 * (columns + 4);
    const mapBytes = stride * (rows + 1);
    const mapsFor = (first: number, end: number): [number, number][] => partsOf(first, end, end - first, MAX_MAPS);
    const blockParts = mapsFor(0, blockCount);
    const deposits = [...blockParts, ...mapsFor(blockCount, count)];
    const heap = new Allocator(FIRST_FREE_BYTE);
    const header = [
      [at.COLUMNS, columns],
      [at.ROWS, rows],
      [at.STRIDE, stride],
      [at.MAP_BYTES, mapBytes],
      [at.BLOCK_MAPS, blockParts.length],
      [at.ALL_MAPS, deposits.length],
      ...[at.AHEAD, at.POINTS, at.GRADIENTS, at.LAST_AHEAD].map((field) => [field, heap.reserve(8 * (count + 1))]),
      [at.OBJECTS, heap.reserve(count * at.OBJECT_BYTES)],
      [at.NETS, heap.reserve((netCount + 1) * at.NET_BYTES)],
      [at.PINS, heap.reserve(pinCount * at.PIN_BYTES)],
      [at.PULLS, heap.reserve(8 * pinCount)],
      [at.MAPS, heap.reserve(deposits.length * mapBytes)],
      ...[at.FIXED_MAP, at.FIELD_X, at.FIELD_Y].map((field) => [field, heap.reserve(mapBytes)]),
      [at.SECANTS, heap.reserve(4 * Math.max(columns, rows))],
    ];
    this.rankOf = ranksOfObjects(charges);
    const order = positionsIn(ranksOfNets(charges, this.rankOf));
    const netSizes = order.map((net) => nets.netStart[net + 1] - nets.netStart[net]);
    const pinsBefore = new Int32Array(netCount + 1);
    pinsBefore.set(netSizes, 1);
    accumulate(pinsBefore);
    const pulls = partsOf(0, pinCount, pinCount).map((pins): Task => {
      const [first, end] = pins.map((pin) => firstWhere(0, netCount, (index) => pinsBefore[index] >= pin));
      return ['pullNets', first, end, heap.reserve(32 * (max(netSizes.subarray(first, end)) ?? 0))];
    });
    const strips = Array.from({ length: MAX_PARTS }, () => heap.reserve(3 * 16 * Math.max(columns, rows)));
    const pass = (call: Task[0], lines: number): Task[] =>
      partsOf(0, lines, columns * rows, MAX_PARTS, 4).map((range, part) => [call, ...range, strips[part]]);
    const objects = partsOf(0, count, 3 * count);
    const sumsAt = heap.reserve(objects.length * at.SUM_BYTES);
    this.rounds = [
      [...deposits.map((range, map): Task => ['deposit', ...range, map]), ...pulls],
      pass('analyseRows', rows),
      pass('solveColumns', columns),
      pass('synthesizeRows', rows),
      objects.map((range, part) => ['gradients', ...range, sumsAt + part * at.SUM_BYTES]),
    ];
    this.moves = partsOf(0, count, count / 2).map((range) => ['advance', ...range, 0]);

    const buffer = pool.allocate(heap.reserve(0), Math.max(pulls.length, objects.length));
    this.floats = new Float32Array(buffer);
    this.words = new Int32Array(buffer);
    this.sums = new Float64Array(buffer, sumsAt, (objects.length * at.SUM_BYTES) / 8);
    for (const [field, value] of header) this.words[field / 4] = value;
    this.binWidth = area.width / columns;
    this.pinsOfBlock = new Int32Array(pinCount);
    this.firstPinOfBlock = new Int32Array(blockCount + 2);
    this.writeGrid();
    this.writeNets(order);
    this.blockCharge = this.writeObjects();
  }

  /** Computes the gradient at the look-ahead point of Nesterov's method. `smoothness` is ePlace's γ, in bin widths. */
  *measure(smoothness: number, densityWeight: number): Generator<void, Measurement, void> {
    const { floats, sums } = this;
    floats[at.SMOOTHNESS / 4] = smoothness;
    floats[at.DENSITY_WEIGHT / 4] = densityWeight;
    const results: number[] = [];
    for (const tasks of this.rounds) results.push(yield* this.pool.run(tasks));
    const total = (field: number): number =>
      sums.reduce((sum, value, index) => ((8 * index) % at.SUM_BYTES === field ? sum + value : sum), 0);
    // Barzilai and Borwein's short step, or the inverse of the Lipschitz constant where the curvature is negative.
    const agreement = total(at.SUM_MOVE_CHANGE);
    const change = total(at.SUM_CHANGE_CHANGE);
    return {
      wirelength: results[0] * this.binWidth,
      overflow: (results[1] * floats[at.BIN_HEIGHT / 4]) / (this.blockCharge || 1),
      step: agreement > 0 ? agreement / change : Math.sqrt(total(at.SUM_MOVE_MOVE) / change),
      balance: total(at.SUM_WIRE_FORCE) / total(at.SUM_DENSITY_FORCE),
    };
  }

  *advance(step: number, momentum: number): Generator<void, void, void> {
    this.floats[at.STEP / 4] = step;
    this.floats[at.MOMENTUM / 4] = momentum;
    yield* this.pool.run(this.moves);
  }

  centreOf(object: number, axis: number): number {
    const { area } = this.charges;
    const position = this.floats[this.words[at.POINTS / 4] / 4 + 2 * this.rankOf[object] + axis];
    return (axis ? area.y : area.x) + this.binWidth * position;
  }

  /** The x and y of the first `count` objects. */
  centres(count: number): Float32Array {
    const { floats, rankOf, binWidth } = this;
    const { x, y } = this.charges.area;
    const first = this.words[at.POINTS / 4] / 4;
    const centres = new Float32Array(2 * count);
    for (let object = 0; object < count; object++) {
      centres[2 * object] = x + binWidth * floats[first + 2 * rankOf[object]];
      centres[2 * object + 1] = y + binWidth * floats[first + 2 * rankOf[object] + 1];
    }
    return centres;
  }

  /**
   * Returns a new field with the objects where this one has them, but without their momentum, holds and mirrors.
   * Objects are stored by where they start, so this makes iterations faster once they have left a common start.
   */
  reordered(): Field {
    const centres = this.charges.sizes.map((_, index) => this.centreOf(index >> 1, index % 2));
    return new Field({ ...this.charges, centres }, this.pool);
  }

  /** Puts an object's centre at a point along one axis, and keeps it there. */
  hold(object: number, axis: number, centre: number): void {
    const { floats, words } = this;
    const { area } = this.charges;
    const record = this.objectAt(object) / 4;
    const position = (centre - (axis ? area.y : area.x)) / this.binWidth;
    floats[record + at.OBJECT_LIMITS / 4 + axis] = position;
    floats[record + at.OBJECT_LIMITS / 4 + 2 + axis] = position;
    floats[record + at.OBJECT_STIFFNESS / 4] = HELD_STIFFNESS;
    const lane = 2 * this.rankOf[object] + axis;
    floats[words[at.AHEAD / 4] / 4 + lane] = position;
    floats[words[at.POINTS / 4] / 4 + lane] = position;
    floats[words[at.LAST_AHEAD / 4] / 4 + lane] = position;
  }

  /** Changes the sign of a block's pin offsets along one axis. */
  mirror(block: number, axis: number): void {
    const rank = this.rankOf[block];
    for (let slot = this.firstPinOfBlock[rank]; slot < this.firstPinOfBlock[rank + 1]; slot++)
      this.floats[(this.pinsOfBlock[slot] + at.PIN_OFFSET) / 4 + axis] *= -1;
  }

  private writeGrid(): void {
    const { floats, words } = this;
    const { area, columns, rows, fixedDensity, targetDensity } = this.charges;
    floats[at.BIN_HEIGHT / 4] = area.height / rows / this.binWidth;
    floats.set([1, 1 / floats[at.BIN_HEIGHT / 4]], at.BINS_PER_UNIT / 4);
    floats[at.TARGET_DENSITY / 4] = targetDensity;
    for (let row = 0; row < rows; row++) {
      const start = (words[at.FIXED_MAP / 4] + row * words[at.STRIDE / 4]) / 4;
      floats.set(fixedDensity.subarray(row * columns, (row + 1) * columns), start);
    }
    for (let half = 1; half < Math.max(columns, rows); half *= 2) {
      for (let index = 0; index < half; index++)
        floats[words[at.SECANTS / 4] / 4 + half + index] = 0.5 / cos(((index + 0.5) * Math.PI) / (2 * half));
    }
  }

  private writeNets(order: Int32Array): void {
    const { floats, words, binWidth, firstPinOfBlock } = this;
    const { area, blockCount, sizes, nets, pulledPins = Number.POSITIVE_INFINITY } = this.charges;
    const rankOfPin = nets.blockOfPin.map((block) => (block === blockCount ? block : this.rankOf[block]));
    for (let pin = 0; pin < rankOfPin.length; pin++) firstPinOfBlock[rankOfPin[pin] + 1]++;
    const nextSlot = accumulate(firstPinOfBlock).slice();
    let record = words[at.NETS / 4];
    let address = words[at.PINS / 4];
    for (const net of order) {
      words[(record + at.NET_FIRST_PIN) / 4] = address;
      floats[(record + at.NET_WEIGHT) / 4] = nets.netWeight[net];
      record += at.NET_BYTES;
      const stiffness = nets.netWeight[net] * Math.min(pulledPins / (nets.netStart[net + 1] - nets.netStart[net]), 1);
      for (let pin = nets.netStart[net]; pin < nets.netStart[net + 1]; pin++, address += at.PIN_BYTES) {
        const block = nets.blockOfPin[pin];
        const isFixed = block === blockCount;
        const slot = nextSlot[rankOfPin[pin]]++;
        this.pinsOfBlock[slot] = address;
        floats[(address + at.PIN_OFFSET) / 4] = (nets.pinX[pin] - (isFixed ? area.x : 0)) / binWidth;
        floats[(address + at.PIN_OFFSET) / 4 + 1] = (nets.pinY[pin] - (isFixed ? area.y : 0)) / binWidth;
        words[(address + at.PIN_POINT) / 4] = words[at.AHEAD / 4] + 4 * (isFixed ? sizes.length : 2 * rankOfPin[pin]);
        words[(address + at.PIN_PULL) / 4] = words[at.PULLS / 4] + 8 * slot;
        if (!isFixed) floats[(this.objectAt(block) + at.OBJECT_STIFFNESS) / 4] += stiffness;
      }
    }
    words[(record + at.NET_FIRST_PIN) / 4] = address;
  }

  /** Returns the charge of the blocks. */
  private writeObjects(): number {
    const { floats, words, binWidth, charges } = this;
    const { area, sizes, centres, blockCount } = charges;
    const binHeight = floats[at.BIN_HEIGHT / 4];
    const shorts = new Uint16Array(words.buffer);
    let blockCharge = 0;
    for (let object = 0; object < sizes.length / 2; object++) {
      const record = this.objectAt(object) / 4;
      const rank = this.rankOf[object];
      const bounds = charges.boundsOf(object);
      const charge = (charges.densityOf(object) * sizes[2 * object] * sizes[2 * object + 1]) / (binWidth * binWidth);
      let density = charge / binHeight;
      for (let axis = 0; axis < 2; axis++) {
        const origin = axis ? area.y : area.x;
        const size = sizes[2 * object + axis] / binWidth;
        const low = ((axis ? bounds.y : bounds.x) - origin) / binWidth + size / 2;
        const high = Math.max(low + (axis ? bounds.height : bounds.width) / binWidth - size, low);
        floats[record + at.OBJECT_LIMITS / 4 + axis] = low;
        floats[record + at.OBJECT_LIMITS / 4 + 2 + axis] = high;
        const centre = clamp((centres[2 * object + axis] - origin) / binWidth, low, high);
        floats[words[at.POINTS / 4] / 4 + 2 * rank + axis] = centre;
        // An object that is smaller than a bin would feel no force inside it, so its charge is spread over a larger
        // box.
        const bins = clamp(axis ? size / binHeight : size, Math.SQRT2, axis ? charges.rows : charges.columns);
        floats[record + at.OBJECT_REACH / 4 + axis] = bins / 2;
        const touched = Math.ceil(2 * floats[record + at.OBJECT_REACH / 4 + axis]) + 1;
        shorts[2 * record + (axis ? at.OBJECT_ROWS : at.OBJECT_ROW_BYTES) / 2] = axis ? touched : 4 * touched;
        density /= bins;
      }
      floats[record + at.OBJECT_DENSITY / 4] = density;
      floats[record + at.OBJECT_CHARGE / 4] = charge;
      if (object >= blockCount) continue;
      words[record + at.OBJECT_FIRST_PULL / 4] = words[at.PULLS / 4] + 8 * this.firstPinOfBlock[rank];
      words[record + at.OBJECT_END_PULL / 4] = words[at.PULLS / 4] + 8 * this.firstPinOfBlock[rank + 1];
      blockCharge += charge;
    }
    const points = words[at.POINTS / 4] / 4;
    for (const field of [at.AHEAD, at.LAST_AHEAD])
      floats.copyWithin(words[field / 4] / 4, points, points + sizes.length);
    return blockCharge;
  }

  private objectAt(object: number): number {
    return this.words[at.OBJECTS / 4] + this.rankOf[object] * at.OBJECT_BYTES;
  }
}
