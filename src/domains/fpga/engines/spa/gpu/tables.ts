import { rowStarts } from '../../../route/routing.ts';
import { fixedWeight } from '../../kernel/memory.ts';
import type { SpaModel } from '../cells.ts';

/** Two coordinates share one float as `x + PACK * y`, which float32 holds exactly. */
export const PACK = 4096;
/** Whole numbers up to this are exact in float32, so no index may be larger. */
const MAX_INDEX = 2 ** 24;

/** Puts all that stays the same between rounds into one array, because WebGPU allows a kernel only eight. */
export function buildTables(model: SpaModel): { values: Float32Array; offsets: Record<string, number> } {
  const { nets, slots, slotOfCell, grids, closed, regions, regionOfBlock, thresholds } = model;
  const columnOfCell = new Int32Array(slotOfCell.length);
  const rowOfCell = new Int32Array(slotOfCell.length);
  for (const { firstCell, columns, rows } of grids) {
    for (let cell = 0; cell < columns * rows; cell++) {
      columnOfCell[firstCell + cell] = cell % columns;
      rowOfCell[firstCell + cell] = cell / columns;
    }
  }
  const blockOfLink = new Int32Array(nets.netsOfBlock.length);
  for (let block = 0; block < nets.blockCount; block++)
    blockOfLink.fill(block, nets.blockStart[block], nets.blockStart[block + 1]);
  const anywhere = [0, 0, PACK - 1, PACK - 1];
  const corner = (side: number): Int32Array =>
    regionOfBlock.map((region) => {
      const bounds = region < 0 ? anywhere : regions[region];
      return bounds[side] + PACK * bounds[side + 1];
    });
  const tables: Record<string, ArrayLike<number>> = {
    threshold: thresholds,
    positionOfCell: slotOfCell.map((slot) => (slot < 0 ? 0 : slots.costX[slot] + PACK * slots.costY[slot])),
    siteOfCell: slotOfCell.map((slot, cell) => (closed[cell] ? -1 : slots.x[slot] + PACK * slots.y[slot])),
    columnOfCell,
    rowOfCell,
    netStart: nets.netStart,
    blockOfPin: nets.blockOfPin,
    weightOfNet: nets.weights.map(fixedWeight),
    blockStart: nets.blockStart,
    netOfLink: nets.netsOfBlock,
    blockOfLink,
    lowBound: corner(0),
    highBound: corner(2),
  };
  const starts = rowStarts(Object.values(tables));
  if (starts[starts.length - 1] > MAX_INDEX) throw new Error('the design is too large for float32 indices');
  const values = new Float32Array(starts[starts.length - 1]);
  for (const [index, table] of Object.values(tables).entries()) values.set(table, starts[index]);
  return { values, offsets: Object.fromEntries(Object.keys(tables).map((name, index) => [name, starts[index]])) };
}
