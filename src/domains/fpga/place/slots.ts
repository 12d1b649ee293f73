import { clamp } from '../../../core/geometry.ts';
import { positionsIn } from '../../../core/lists.ts';
import { oncePer } from '../../../core/memo.ts';
import { accumulate, indicesWhere } from '../../../core/netlist.ts';
import { type Device, NO_SITE, type SlotPosition } from '../architecture/device.ts';
import { routedArea } from '../architecture/sites.ts';
import { emptyPlacement, type Placement } from '../model.ts';

/** For each block, its slot. Engines keep their placement in this form. */
export type Assignment = Int32Array;

/** A slot is a place for one block, and a site has as many as its capacity. They are numbered cell by cell. */
export class Slots {
  readonly count: number;
  /** The slots of cell c are `firstOfCell[c]` up to `firstOfCell[c + 1]`. */
  readonly firstOfCell: Int32Array;
  readonly x: Int16Array;
  readonly y: Int16Array;
  readonly type: Uint8Array;
  /** Where wirelength is measured from: the middle of a site whose pins are spread over it. A pad counts as on the site beside it. */
  readonly costX: Int16Array;
  readonly costY: Int16Array;

  constructor(readonly device: Device) {
    const { typeOfCell, siteTypes, width } = device;
    const [left, bottom, right, top] = routedArea(device);
    this.firstOfCell = new Int32Array(typeOfCell.length + 1);
    for (let cell = 0; cell < typeOfCell.length; cell++)
      if (typeOfCell[cell] !== NO_SITE) this.firstOfCell[cell + 1] = siteTypes[typeOfCell[cell]].capacity;
    this.count = accumulate(this.firstOfCell)[typeOfCell.length];
    this.x = new Int16Array(this.count);
    this.y = new Int16Array(this.count);
    this.type = new Uint8Array(this.count);
    this.costX = new Int16Array(this.count);
    this.costY = new Int16Array(this.count);
    for (let y = 0, cell = 0; y < device.height; y++) {
      for (let x = 0; x < width; x++, cell++) {
        for (let slot = this.firstOfCell[cell]; slot < this.firstOfCell[cell + 1]; slot++) {
          const { centre } = siteTypes[typeOfCell[cell]];
          this.x[slot] = x;
          this.y[slot] = y;
          this.type[slot] = typeOfCell[cell];
          this.costX[slot] = clamp(centre ? x + centre[0] : x, left, right);
          this.costY[slot] = clamp(centre ? y + centre[1] : y, bottom, top);
        }
      }
    }
  }

  subblockOf(slot: number): number {
    return slot - this.firstOfCell[this.y[slot] * this.device.width + this.x[slot]];
  }

  positionOf(slot: number): SlotPosition {
    return { x: this.x[slot], y: this.y[slot], subblock: this.subblockOf(slot) };
  }

  /** The block in each slot, or -1. Blocks whose slot is -1 are left out. */
  occupants(assignment: Assignment): Int32Array {
    return positionsIn(assignment, this.count);
  }

  ofType(type: number): Int32Array {
    return indicesWhere(this.count, (slot) => this.type[slot] === type);
  }

  vacant(assignment: Assignment, type: number): Int32Array {
    const occupants = this.occupants(assignment);
    return indicesWhere(this.count, (slot) => this.type[slot] === type && occupants[slot] < 0);
  }

  /** For each cell, the nearest cell with a site of this type, so that any point names a target for any block. */
  nearestCells(type: number): Int32Array {
    const { typeOfCell, width } = this.device;
    const nearest = new Int32Array(typeOfCell.length).fill(-1);
    const queue = new Int32Array(typeOfCell.length);
    let size = 0;
    const reach = (cell: number, source: number): void => {
      if (nearest[cell] >= 0) return;
      nearest[cell] = source;
      queue[size++] = cell;
    };
    for (let cell = 0; cell < typeOfCell.length; cell++) if (typeOfCell[cell] === type) reach(cell, cell);
    for (let head = 0; head < size && size < queue.length; head++) {
      const cell = queue[head];
      if (cell % width > 0) reach(cell - 1, nearest[cell]);
      if (cell % width < width - 1) reach(cell + 1, nearest[cell]);
      if (cell >= width) reach(cell - width, nearest[cell]);
      if (cell + width < queue.length) reach(cell + width, nearest[cell]);
    }
    return nearest;
  }

  /** VPR 4 wants the subblock numbers of a site to run from 0, so on its arrays this closes any gaps. */
  toPlacement(assignment: Assignment): Placement {
    const placement = emptyPlacement(assignment.length);
    const isShared = this.device.siteTypes.map(({ capacity }) => capacity > 1);
    const sharing: number[] = [];
    for (let block = 0; block < assignment.length; block++) {
      const slot = assignment[block];
      if (slot < 0) continue;
      placement.x[block] = this.x[slot];
      placement.y[block] = this.y[slot];
      if (isShared[this.type[slot]]) sharing.push(block);
    }
    const { looseSubblocks } = this.device;
    if (!looseSubblocks) sharing.sort((a, b) => assignment[a] - assignment[b]);
    let [site, count] = [-1, 0];
    for (const block of sharing) {
      const own = this.subblockOf(assignment[block]);
      count = assignment[block] - own === site ? count + 1 : 0;
      site = assignment[block] - own;
      placement.subblock[block] = looseSubblocks ? own : count;
    }
    return placement;
  }
}

/** Every run needs the slots of its device, and they never change. */
export const slotsOf = oncePer((device: Device) => new Slots(device));
