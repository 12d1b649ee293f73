import { type Box, clamp } from '../../../../core/geometry.ts';
import { centredAt, fitsIn, type Placement, shapeOf } from '../../model.ts';
import type { Task } from '../../placement/task.ts';
import { NO_FIT } from '../catalogue.ts';
import { BELOW, columnEnd, createPlan, type Plan } from './plan.ts';
import { Sizer } from './sizer.ts';

/** This is added to the excess of any row that is too long, so that removing the last tile of excess pays. */
const EXCESS_STEP = 2;

/** Turns a plan into positions and costs. */
export class Packer {
  readonly plan: Plan;
  readonly sizer: Sizer;
  /** The weighted wirelength and adapters. */
  linkCost = 0;
  /** The area in tiles that lies beyond the fabric or outside a region. */
  excess = 0;
  /** Twice the centre of each kernel. */
  private readonly centreX: Int32Array;
  private readonly centreY: Int32Array;
  private readonly linkEnds: Int32Array;
  private readonly obstacles: readonly Box[];
  private readonly confined: readonly number[];
  private readonly stale: Int32Array;
  private staleCount = 0;
  /** The size of each column, under the position at which it begins. */
  private readonly columnWidth: Int32Array;
  private readonly columnHeight: Int32Array;

  constructor(readonly task: Task) {
    const { problem, held, keepOuts, rooms, free } = task;
    const count = problem.kernels.length;
    this.plan = createPlan(count);
    this.sizer = new Sizer(task, this.plan);
    this.centreX = Int32Array.from(held, (placed) => (placed ? 2 * placed.x + placed.width : 0));
    this.centreY = Int32Array.from(held, (placed) => (placed ? 2 * placed.y + placed.height : 0));
    this.linkEnds = Int32Array.from(problem.links.flatMap(({ from, to }) => [from, to]));
    // The copies give all obstacles one layout in memory, which keeps the loop over them fast.
    const boxes = [...keepOuts, ...held].filter((box) => box !== undefined);
    this.obstacles = boxes.map(({ x, y, width, height }) => ({ x, y, width, height }));
    this.confined = free.filter((kernel) => !fitsIn(problem.fabric, rooms[kernel]));
    this.stale = new Int32Array(count);
    this.columnWidth = new Int32Array(count);
    this.columnHeight = new Int32Array(count);
  }

  /** The work of one packing, in the sizer's units. */
  get work(): number {
    const { free } = this.task;
    return 24 + free.length * (2 + this.obstacles.length / 2) + this.linkEnds.length / 4;
  }

  /** Returns false if some column cannot hold its kernels. */
  pack(): boolean {
    if (!this.shareRooms()) return false;
    for (let at = 0; at < this.staleCount; at++) this.sizer.fit(this.stale[at]);
    this.excess = 0;
    let turn = 0;
    for (let row = 0, floor = this.plan.floor[0]; row < this.plan.rowCount[0]; floor += this.plan.rowHeight[row++])
      turn = this.layRow(row, floor, turn);
    for (const kernel of this.confined) this.excess += this.outsideRoom(kernel);
    this.costLinks();
    return true;
  }

  /** The least height, up to `most`, at which a row's narrowest shapes fit across the fabric. */
  minRowHeight(row: number, most: number): number {
    const { plan } = this;
    const stop = plan.rowStart[row + 1];
    let high = most;
    for (let low = 0; low < high; this.sizer.work += stop - plan.rowStart[row]) {
      const height = (low + high) >> 1;
      let length = 0;
      for (let first = plan.rowStart[row], end = first; first < stop; first = end) {
        end = columnEnd(plan, first, stop);
        length += this.minWidth(first, end, height);
      }
      if (length <= this.task.problem.fabric.width) high = height;
      else low = height + 1;
    }
    return high;
  }

  /** The placement that the last call of `pack` made. */
  placement(): Placement {
    return this.task.held.map((held, kernel) => {
      if (held) return held;
      const shape = shapeOf(this.sizer.executionOf(kernel), this.plan.rotated[kernel] === 1);
      return centredAt(shape, this.centreX[kernel], this.centreY[kernel]);
    });
  }

  /** Divides the height of each column that has changed among its kernels, and lists those kernels for resizing. */
  private shareRooms(): boolean {
    const { plan } = this;
    const { order, rowStart, rowHeight, fittedFor } = plan;
    this.staleCount = 0;
    for (let row = 0; row < plan.rowCount[0]; row++) {
      for (let first = rowStart[row], end = first; first < rowStart[row + 1]; first = end) {
        end = columnEnd(plan, first, rowStart[row + 1]);
        let hash = rowHeight[row];
        if (end > first + 1) for (let at = first; at < end; at++) hash ^= Math.imul(order[at] + 1, 0x9e3779b1) << 12;
        let isFitted = true;
        for (let at = first; at < end; at++) {
          isFitted &&= fittedFor[order[at]] === hash;
          fittedFor[order[at]] = hash;
        }
        if (!isFitted && !this.shareColumn(first, end, rowHeight[row])) return false;
      }
    }
    return true;
  }

  /** Divides a height among the kernels of a stack so that the stack is as narrow as possible. */
  private shareColumn(first: number, end: number, height: number): boolean {
    const { order } = this.plan;
    const { catalogue } = this.sizer;
    const wide = this.minWidth(first, end, height);
    if (wide === NO_FIT) return false;
    let left = height;
    for (let at = first; at < end; at++) {
      const room = at === end - 1 ? left : catalogue[order[at]].heightAt[wide];
      this.giveRoom(order[at], room);
      left -= room;
    }
    return true;
  }

  private minWidth(first: number, end: number, height: number): number {
    if (end === first + 1) return this.sizer.catalogue[this.plan.order[first]].widthAt[height];
    let wide = this.task.problem.fabric.width;
    if (this.stackHeight(first, end, wide) > height) return NO_FIT;
    for (let narrow = 1; narrow < wide; this.sizer.work += 2) {
      const middle = (narrow + wide) >> 1;
      if (this.stackHeight(first, end, middle) <= height) wide = middle;
      else narrow = middle + 1;
    }
    return wide;
  }

  private stackHeight(first: number, end: number, width: number): number {
    let height = 0;
    for (let at = first; at < end; at++) height += this.sizer.catalogue[this.plan.order[at]].heightAt[width];
    return height;
  }

  /** Sets a kernel's room. A c that filled the old room also fills the new, so neighbours that shared it still do. */
  private giveRoom(kernel: number, room: number): void {
    const { h, w, cIn, cOut, rotated, room: rooms } = this.plan;
    if (h[kernel] > 0 && !rotated[kernel]) {
      const filling = Math.max(Math.floor(room / (h[kernel] * w[kernel])) - 1, 1);
      const filled = Math.min(Math.floor(rooms[kernel] / (h[kernel] * w[kernel])) - 1, filling);
      if (cIn[kernel] >= filled) cIn[kernel] = filling;
      if (cOut[kernel] >= filled) cOut[kernel] = filling;
    }
    rooms[kernel] = room;
    this.stale[this.staleCount++] = kernel;
    this.sizer.work += 4;
  }

  private measureRow(start: number, stop: number): number {
    const { plan, columnWidth, columnHeight } = this;
    const { order, width, height } = plan;
    let length = 0;
    for (let first = start, end = first; first < stop; first = end) {
      end = columnEnd(plan, first, stop);
      let widest = 0;
      let stacked = 0;
      for (let at = first; at < end; at++) {
        widest = Math.max(widest, width[order[at]]);
        stacked += height[order[at]];
      }
      columnWidth[first] = widest;
      columnHeight[first] = stacked;
      length += widest;
    }
    return length;
  }

  /** Places a row as near as it can to where the row below ended. `turn` is twice that x, and it returns the next. */
  private layRow(row: number, floor: number, turn: number): number {
    const { plan, columnWidth, columnHeight, centreX } = this;
    const { order, rowStart, rowHeight } = plan;
    const across = this.task.problem.fabric.width;
    const start = rowStart[row];
    const stop = rowStart[row + 1];
    if (start === stop) return turn;
    const spare = Math.max(across - this.measureRow(start, stop), 0);
    const backwards = row % 2 === 1;
    const aligned = row === 0 ? spare : ((backwards ? 2 * across - turn : turn) - columnWidth[start]) >> 1;
    let along = clamp(clamp(aligned, 0, spare) + plan.rowShift[row], 0, spare);
    for (let first = start, end = first; first < stop; first = end) {
      end = columnEnd(plan, first, stop);
      const bottom = floor + ((rowHeight[row] - columnHeight[first]) >> 1);
      if (this.obstacles.length > 0) along = this.pastObstacles(along, bottom, first, backwards);
      this.layColumn(first, end, backwards ? across - along - columnWidth[first] : along, bottom);
      along += columnWidth[first];
    }
    if (along > across) this.excess += (along - across + EXCESS_STEP) * rowHeight[row];
    return centreX[order[stop - 1]];
  }

  private pastObstacles(from: number, bottom: number, column: number, backwards: boolean): number {
    const across = this.task.problem.fabric.width;
    let along = from;
    for (let before = -1; before !== along; ) {
      before = along;
      for (const { x, y, width, height } of this.obstacles) {
        const near = backwards ? across - x - width : x;
        const isLevel = y < bottom + this.columnHeight[column] && y + height > bottom;
        if (isLevel && near < along + this.columnWidth[column] && near + width > along) along = near + width;
      }
    }
    return along;
  }

  private layColumn(first: number, end: number, left: number, bottom: number): void {
    const { order, joint, width, height } = this.plan;
    const isDownwards = end > first + 1 && joint[first + 1] === BELOW;
    for (let at = first, level = 0; at < end; level += height[order[at++]]) {
      const kernel = order[at];
      const middle = 2 * level + height[kernel];
      this.centreX[kernel] = 2 * (left + ((this.columnWidth[first] - width[kernel]) >> 1)) + width[kernel];
      this.centreY[kernel] = 2 * bottom + (isDownwards ? 2 * this.columnHeight[first] - middle : middle);
    }
  }

  private outsideRoom(kernel: number): number {
    const room = this.task.rooms[kernel];
    const width = this.plan.width[kernel];
    const height = this.plan.height[kernel];
    const across = Math.abs(this.centreX[kernel] - 2 * room.x - room.width) + width - room.width;
    const up = Math.abs(this.centreY[kernel] - 2 * room.y - room.height) + height - room.height;
    return (Math.max(across, 0) * height + Math.max(up, 0) * width) / 2;
  }

  private costLinks(): void {
    const { centreX, centreY, linkEnds } = this;
    const { h, w, cIn, cOut } = this.plan;
    const { wire, adapter } = this.task.problem.weights;
    let length = 0;
    let adapters = 0;
    for (let at = 0; at < linkEnds.length; at += 2) {
      const from = linkEnds[at];
      const to = linkEnds[at + 1];
      length += Math.abs(centreX[from] - centreX[to]) + Math.abs(centreY[from] - centreY[to]);
      if (adapter > 0)
        adapters += Number(h[from] !== h[to]) + Number(w[from] !== w[to]) + Number(cOut[from] !== cIn[to]);
    }
    this.linkCost = (wire * length) / 2 + adapter * adapters;
  }
}
