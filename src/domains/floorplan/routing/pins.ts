// Pin assignment, as in section 2.1 of Chen et al. Pins go on the boundaries of their modules, within the capacity of
// each segment of boundary.

import { range } from 'd3-array';
import { bucket, bucketsOf } from '../../../core/buckets.ts';
import { clamp } from '../../../core/geometry.ts';
import { blocksOn, connectLists } from '../../../core/netlist.ts';
import type { Floorplan, FloorplanProblem } from '../model.ts';
import type { RoutingGrid } from './grid.ts';

/** There is one pin for each block of each net that connects several blocks. */
export class Pins {
  readonly netStart: Int32Array;
  readonly blockOfPin: Int32Array;
  readonly x: Float64Array;
  readonly y: Float64Array;
  private readonly pinsOfModule: Int32Array[];
  /**
   * The grid cuts a module's boundary into segments. These hold the middle and the free capacity of each,
   * anticlockwise.
   */
  private readonly segmentX: Float64Array;
  private readonly segmentY: Float64Array;
  private readonly room: Float64Array;
  private readonly segmentOfPin: Int32Array;

  constructor(
    private readonly problem: FloorplanProblem,
    private readonly grid: RoutingGrid,
  ) {
    const { netlist } = problem;
    const members = range(netlist.netCount).map((net) => [...new Set(blocksOn(netlist, net))]);
    const nets = members.filter((blocks) => blocks.length > 1);
    ({ netStart: this.netStart, blockOfPin: this.blockOfPin } = connectLists(netlist.blockCount, nets));
    this.x = new Float64Array(this.blockOfPin.length);
    this.y = new Float64Array(this.blockOfPin.length);
    const pinsOfBlock = bucketsOf(this.blockOfPin, netlist.blockCount);
    this.pinsOfModule = problem.modules.map((_, block) => bucket(pinsOfBlock, block));
    [this.segmentX, this.segmentY, this.room] = [0, 1, 2].map(() => new Float64Array(4 * grid.bins));
    this.segmentOfPin = new Int32Array(this.blockOfPin.length);
  }

  assign(plan: Floorplan): void {
    for (let net = 0; net + 1 < this.netStart.length; net++) this.aim(plan, this.netStart[net], this.netStart[net + 1]);
    for (let block = 0; block < this.pinsOfModule.length; block++) this.spread(plan, block);
  }

  /**
   * Puts each pin where its module's boundary meets the line from its centre to the centre of the net's other blocks.
   */
  private aim(plan: Floorplan, first: number, end: number): void {
    const { x, y, blockOfPin } = this;
    const { pads, modules } = this.problem;
    let sumX = 0;
    let sumY = 0;
    for (let pin = first; pin < end; pin++) {
      const block = blockOfPin[pin];
      const pad = block - modules.length;
      x[pin] = pad < 0 ? plan.x[block] + plan.width[block] / 2 : pads[2 * pad];
      y[pin] = pad < 0 ? plan.y[block] + plan.height[block] / 2 : pads[2 * pad + 1];
      sumX += x[pin];
      sumY += y[pin];
    }
    for (let pin = first; pin < end; pin++) {
      const block = blockOfPin[pin];
      if (block >= modules.length) continue;
      const dy = sumY - (end - first) * y[pin];
      const dx = sumX - (end - first) * x[pin] || (dy === 0 ? 1 : 0);
      const reach = Math.min(plan.width[block] / Math.abs(dx), plan.height[block] / Math.abs(dy)) / 2;
      x[pin] += reach * dx;
      y[pin] += reach * dy;
    }
  }

  /** Cuts one side of a module at the grid's lines, and returns the number of segments so far. */
  private cutSide(count: number, alongX: boolean, from: number, to: number, across: number, forwards: boolean): number {
    const { grid } = this;
    const pitch = alongX ? grid.binWidth : grid.binHeight;
    const first = alongX ? grid.columnOf(from) : grid.rowOf(from);
    const last = alongX ? grid.columnOf(to) : grid.rowOf(to);
    for (let bin = first; bin <= last; bin++) {
      const low = bin === first ? from : bin * pitch;
      const high = bin === last ? to : (bin + 1) * pitch;
      const segment = count + (forwards ? bin - first : last - bin);
      this.segmentX[segment] = alongX ? (low + high) / 2 : across;
      this.segmentY[segment] = alongX ? across : (low + high) / 2;
      this.room[segment] = high - low;
    }
    return count + last - first + 1;
  }

  /** Moves the pins whose segment is full to the nearest segment with room. */
  private spread(plan: Floorplan, block: number): void {
    const { x, y, grid, room, segmentOfPin } = this;
    const pins = this.pinsOfModule[block];
    const left = plan.x[block];
    const bottom = plan.y[block];
    const right = left + plan.width[block];
    const top = bottom + plan.height[block];
    const rightStart = this.cutSide(0, true, left, right, bottom, true);
    const topStart = this.cutSide(rightStart, false, bottom, top, right, true);
    const leftStart = this.cutSide(topStart, true, left, right, top, false);
    const count = this.cutSide(leftStart, false, bottom, top, left, false);
    // A module with more pins than its boundary has room for shares the excess evenly.
    const spacing = Math.min(this.problem.tracks.pitch, (2 * (right - left + top - bottom)) / pins.length);
    for (let segment = 0; segment < count; segment++) room[segment] = Math.ceil(room[segment] / spacing);

    for (const pin of pins) {
      const onX = Math.min(x[pin] - left, right - x[pin]) > Math.min(y[pin] - bottom, top - y[pin]);
      const column = grid.columnOf(clamp(x[pin], left, right)) - grid.columnOf(left);
      const row = grid.rowOf(clamp(y[pin], bottom, top)) - grid.rowOf(bottom);
      const low = onX ? 2 * y[pin] < bottom + top : 2 * x[pin] < left + right;
      const segment = onX ? (low ? column : leftStart - 1 - column) : low ? count - 1 - row : rightStart + row;
      segmentOfPin[pin] = room[segment]-- > 0 ? -1 : segment;
    }
    for (const pin of pins) {
      let segment = segmentOfPin[pin];
      if (segment < 0) continue;
      for (let step = 1; room[segment] <= 0 && step < count; step++)
        segment = (segment + (step % 2 === 1 ? step : count - step)) % count;
      room[segment]--;
      x[pin] = this.segmentX[segment];
      y[pin] = this.segmentY[segment];
    }
  }
}
