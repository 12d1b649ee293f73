import { max, sum } from 'd3-array';
import { FIRST_FREE_BYTE, MAX_TASKS } from '../../../../../algorithms/electrostatics/pool.as.ts';
import type { Task as Call, WorkerPool } from '../../../../../algorithms/electrostatics/worker-pool.ts';
import { exponentialQuantiles } from '../../../../../algorithms/search/cooling.ts';
import { Allocator } from '../../../../../compute/wasm.ts';
import { clamp } from '../../../../../core/geometry.ts';
import { accumulate, indicesWhere } from '../../../../../core/netlist.ts';
import { MIRRORED_X, MIRRORED_Y } from '../../../../../core/orientation.ts';
import type { Random } from '../../../../../core/random.ts';
import type { Placement } from '../../../model.ts';
import type { Nets } from '../../nets.ts';
import { type Line, putOnSite, type Segment, sitesFor } from '../../segments.ts';
import { mirrorsOf, type Task } from '../../task.ts';
import * as at from './layout.as.ts';

/** Cells cannot leave their band during a round, so a band has at least this many lines, and is worth a thread. */
const LINES_PER_BAND = 16;
const CELLS_PER_BAND = 2000;
const PINS_PER_MEASUREMENT = 30_000;
/** The range of a move along x, in mean cell widths. */
const REACH = 3;
const QUANTILES = exponentialQuantiles(at.QUANTILE_COUNT);

/** The cells of a task, in the order of the segments and from left to right in each. */
export interface Seating {
  readonly lines: readonly Line[];
  /** For each cell, an index into the segments of all lines. */
  readonly segmentOf: Int32Array;
  readonly siteOf: Int32Array;
}

/** Cells on their sites, with their nets, in the memory of the kernel. They are valid until the pool is used again. */
export class Cells {
  /** The wirelength after the last round. */
  wirelength = 0;
  private readonly segments: readonly Segment[];
  private readonly words: Int32Array;
  private readonly floats: Float32Array;
  private readonly doubles: Float64Array;
  private readonly addresses: Readonly<
    Record<'segments' | 'hints' | 'pins' | 'nets' | 'members' | 'extremes' | 'arena', number>
  >;
  private readonly bandCount: number;

  constructor(
    private readonly task: Task,
    private readonly seating: Seating,
    private readonly nets: Nets,
    private readonly pool: WorkerPool,
    mayCrowd: boolean,
  ) {
    const { movable, problem } = task;
    const { netCount, netStart, blockOfPin } = nets;
    const { lines } = seating;
    const count = movable.length;
    this.segments = lines.flat();
    const bands = Math.min(lines.length / LINES_PER_BAND, count / CELLS_PER_BAND);
    this.bandCount = clamp(Math.floor(bands), 1, MAX_TASKS - 1);
    const firstPin = new Int32Array(count + 2);
    for (let pin = 0; pin < blockOfPin.length; pin++) firstPin[blockOfPin[pin] + 1]++;
    const pinLogBytes = at.MAX_MOVED * (max(firstPin.subarray(0, count + 1)) ?? 0) * at.PIN_LOG_ENTRY_BYTES;
    const largeNets = indicesWhere(netCount, (net) => netStart[net + 1] - netStart[net] > at.MAX_EXACT_PINS);
    const heap = new Allocator(FIRST_FREE_BYTE);
    const header = [
      [at.CELLS, heap.reserve((count + 2 * this.segments.length) * at.CELL_BYTES)],
      [at.LINES, heap.reserve((lines.length + 1) * at.LINE_BYTES)],
      // The entry after the cells is the origin, which holds the fixed pins.
      ...[at.SNAPSHOT, at.NEXT_SNAPSHOT].map((field) => [field, heap.reserve((count + 1) * at.SNAPSHOT_BYTES)]),
      [at.QUANTILES, heap.reserve(QUANTILES.byteLength)],
      [at.PIN_LOG_BYTES, pinLogBytes],
      [at.MAY_CROWD, Number(mayCrowd)],
    ];
    const bytesPerBand = at.SCRATCH_BYTES + pinLogBytes + 64;
    this.addresses = {
      segments: heap.reserve(this.segments.length * at.SEGMENT_BYTES),
      hints: heap.reserve(4 * sum(this.segments, hintsFor)),
      pins: heap.reserve(blockOfPin.length * at.PIN_BYTES),
      nets: heap.reserve((netCount + 1) * at.NET_BYTES),
      members: heap.reserve(4 * blockOfPin.length),
      extremes: heap.reserve(32 * largeNets.length),
      arena: heap.reserve((this.bandCount + 1) * bytesPerBand + 4 * count + blockOfPin.length * at.COPY_BYTES_PER_PIN),
    };
    const buffer = pool.allocate(heap.reserve(0), this.bandCount);
    this.words = new Int32Array(buffer);
    this.floats = new Float32Array(buffer);
    this.doubles = new Float64Array(buffer);
    for (const [field, value] of header) this.words[field / 4] = value;
    this.floats[at.REACH / 4] = (REACH * sum(movable, (block) => problem.width[block])) / count;
    this.floats.set(QUANTILES, this.words[at.QUANTILES / 4] / 4);
    this.writeSegments();
    this.writeCells(accumulate(firstPin));
    this.writeNets(firstPin, largeNets);
  }

  /** It must be called once before the cells are annealed or written. */
  *begin(): Generator<void, void, void> {
    yield* this.runRound([['takeSnapshot', 0, this.seating.lines.length, 0]]);
  }

  /** Tries `MOVES_PER_VISIT` moves on each cell in each sweep. The bands are cut at other lines in every round. */
  *anneal(temperature: number, sweeps: number, random: Random): Generator<void, void, void> {
    const { words, bandCount } = this;
    const lineCount = this.seating.lines.length;
    const round = ++words[at.ROUND / 4];
    const shift = bandCount > 1 && round % 2 ? 0.5 : 0;
    words[at.SWEEPS / 4] = sweeps;
    words[at.ARENA_TOP / 4] = this.addresses.arena;
    this.floats[at.TEMPERATURE / 4] = temperature;
    const cut = (band: number): number => clamp(Math.round(((band - shift) * lineCount) / bandCount), 0, lineCount);
    const length = bandCount + Math.ceil(shift);
    yield* this.runRound(Array.from({ length }, (_, band) => ['annealBand', cut(band), cut(band + 1), random.bits()]));
  }

  /** Writes the cells as the last round left them. */
  write(into: Placement): void {
    const { words, floats } = this;
    const { movable, placement } = this.task;
    movable.forEach((block, cell) => {
      const record = words[at.SNAPSHOT / 4] + cell * at.SNAPSHOT_BYTES;
      const segment = (words[(record + at.SNAPSHOT_SEGMENT) / 4] - this.addresses.segments) / at.SEGMENT_BYTES;
      const mirrors = floats[(record + at.SNAPSHOT_POSE) / 4 + 2] < 0 ? MIRRORED_X : 0;
      into.orientation[block] = placement.orientation[block] ^ mirrors;
      putOnSite(into, block, this.segments[segment], words[(record + at.SNAPSHOT_SITE) / 4]);
    });
  }

  /** Runs tasks that write the next snapshot, and measures the nets in it. */
  private *runRound(tasks: readonly Call[]): Generator<void, void, void> {
    const { words, nets, pool } = this;
    yield* pool.run(tasks);
    [words[at.SNAPSHOT / 4], words[at.NEXT_SNAPSHOT / 4]] = [words[at.NEXT_SNAPSHOT / 4], words[at.SNAPSHOT / 4]];
    const length = clamp(Math.floor(nets.blockOfPin.length / PINS_PER_MEASUREMENT), 1, MAX_TASKS);
    const cut = (part: number): number =>
      this.addresses.nets + Math.round((part * nets.netCount) / length) * at.NET_BYTES;
    const parts = Array.from({ length }, (_, part): Call => ['measureNets', cut(part), cut(part + 1), 0]);
    this.wirelength = nets.constant + (yield* pool.run(parts));
  }

  private writeSegments(): void {
    const { words, floats, doubles, addresses, task } = this;
    const { core } = task.problem;
    let record = addresses.segments;
    let hints = addresses.hints;
    let head = words[at.CELLS / 4] + task.movable.length * at.CELL_BYTES;
    [...this.seating.lines, []].forEach((segments, line) => {
      words[(words[at.LINES / 4] + line * at.LINE_BYTES) / 4] = record;
      for (const segment of segments) {
        doubles[(record + at.SEGMENT_PITCH) / 8] = segment.pitch;
        floats[(record + at.SEGMENT_X) / 4] = segment.x - core.x;
        floats[(record + at.SEGMENT_Y) / 4] = segment.y - core.y;
        floats[(record + at.SEGMENT_UPRIGHT) / 4] = segment.flipped === undefined ? 0 : segment.flipped ? -1 : 1;
        words[(record + at.SEGMENT_SITES) / 4] = segment.sites;
        words[(record + at.SEGMENT_LINE) / 4] = line;
        words[(record + at.SEGMENT_HEAD) / 4] = head;
        words[(record + at.SEGMENT_HINTS) / 4] = hints;
        words.fill(head, hints / 4, hints / 4 + hintsFor(segment));
        const tail = head + at.CELL_BYTES;
        for (const sentinel of [head, tail]) {
          words[(sentinel + at.CELL_SEGMENT) / 4] = record;
          words[(sentinel + at.CELL_PREVIOUS) / 4] = head;
          words[(sentinel + at.CELL_NEXT) / 4] = tail;
        }
        words[(tail + at.CELL_SITE) / 4] = segment.sites;
        record += at.SEGMENT_BYTES;
        hints += 4 * hintsFor(segment);
        head += 2 * at.CELL_BYTES;
      }
    });
  }

  private writeCells(firstPin: Int32Array): void {
    const { words, floats, doubles, addresses, task } = this;
    const { problem, placement, movable } = task;
    const { segmentOf, siteOf } = this.seating;
    movable.forEach((block, cell) => {
      const record = words[at.CELLS / 4] + cell * at.CELL_BYTES;
      const segment = addresses.segments + segmentOf[cell] * at.SEGMENT_BYTES;
      const tail = words[(segment + at.SEGMENT_HEAD) / 4] + at.CELL_BYTES;
      const previous = words[(tail + at.CELL_PREVIOUS) / 4];
      words[(previous + at.CELL_NEXT) / 4] = words[(tail + at.CELL_PREVIOUS) / 4] = record;
      words[(record + at.CELL_PREVIOUS) / 4] = previous;
      words[(record + at.CELL_NEXT) / 4] = tail;
      words[(record + at.CELL_SEGMENT) / 4] = segment;
      words[(record + at.CELL_SITE) / 4] = siteOf[cell];
      words[(record + at.CELL_SPAN) / 4] = sitesFor(problem.width[block], this.segments[segmentOf[cell]]);
      doubles[(record + at.CELL_WIDTH) / 8] = problem.width[block];
      floats[(record + at.CELL_HALF_HEIGHT) / 4] = problem.height[block] / 2;
      words[(record + at.CELL_MAY_MIRROR) / 4] = mirrorsOf(task, block) & MIRRORED_X ? 1 : 0;
      floats[(record + at.CELL_UPRIGHT) / 4] = placement.orientation[block] & MIRRORED_Y ? -1 : 1;
      words[(record + at.CELL_FIRST_PIN) / 4] = addresses.pins + firstPin[cell] * at.PIN_BYTES;
      words[(record + at.CELL_END_PIN) / 4] = addresses.pins + firstPin[cell + 1] * at.PIN_BYTES;
    });
  }

  private writeNets(firstPin: Int32Array, largeNets: Int32Array): void {
    const { words, floats, addresses } = this;
    const { netCount, netStart, blockOfPin, pinX, pinY, netWeight } = this.nets;
    const { core } = this.task.problem;
    const origin = this.task.movable.length;
    const nextPin = firstPin.slice();
    for (let net = 0; net < netCount; net++) {
      const record = addresses.nets + net * at.NET_BYTES;
      words[(record + at.NET_MEMBERS) / 4] = addresses.members + 4 * netStart[net];
      floats[(record + at.NET_WEIGHT) / 4] = netWeight[net];
      for (let pin = netStart[net]; pin < netStart[net + 1]; pin++) {
        const cell = blockOfPin[pin];
        const address = addresses.pins + nextPin[cell]++ * at.PIN_BYTES;
        words[addresses.members / 4 + pin] = address;
        floats[(address + at.PIN_OFFSET) / 4] = pinX[pin];
        floats[(address + at.PIN_OFFSET) / 4 + 1] = pinY[pin];
        words[(address + at.PIN_CELL) / 4] = cell * at.SNAPSHOT_BYTES;
        words[(address + at.PIN_NET) / 4] = record;
      }
    }
    words[(addresses.nets + netCount * at.NET_BYTES + at.NET_MEMBERS) / 4] = addresses.members + 4 * blockOfPin.length;
    largeNets.forEach((net, index) => {
      words[(addresses.nets + net * at.NET_BYTES + at.NET_EXTREMES) / 4] = addresses.extremes + 32 * index;
    });
    for (const field of [at.SNAPSHOT, at.NEXT_SNAPSHOT])
      floats.set([-core.x, -core.y, 1, 1], (words[field / 4] + origin * at.SNAPSHOT_BYTES + at.SNAPSHOT_POSE) / 4);
  }
}

function hintsFor({ sites }: Segment): number {
  return Math.ceil(sites / at.SITES_PER_HINT);
}
