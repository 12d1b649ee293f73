import { fixedWeight } from '../../kernel-data.ts';
import type { SpaModel } from '../cells.ts';

/** Two coordinates share one float as `x + PACK * y`, which float32 holds exactly. */
export const PACK = 4096;
/** Whole numbers up to this are exact in float32, so no index may be larger. */
const MAX_INDEX = 2 ** 24;

const NAMES = [
  'threshold',
  'positionOfCell',
  'siteOfCell',
  'columnOfCell',
  'rowOfCell',
  'netStart',
  'blockOfPin',
  'weightOfNet',
  'blockStart',
  'netOfLink',
  'blockOfLink',
  'lowBound',
  'highBound',
] as const;
export type TableName = (typeof NAMES)[number];

/** All that does not change, in one array: WebGPU allows a kernel only eight. */
export interface Tables {
  readonly values: Float32Array;
  readonly offsets: Readonly<Record<TableName, number>>;
}

export function buildTables({
  nets,
  slots,
  slotOfCell,
  grids,
  closed,
  regions,
  regionOfBlock,
  thresholds,
}: SpaModel): Tables {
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
  const parts: Record<TableName, ArrayLike<number>> = {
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
  const size = NAMES.reduce((sum, name) => sum + parts[name].length, 0);
  if (size > MAX_INDEX) throw new Error('the design is too large for float32 indices');
  const values = new Float32Array(size);
  const offsets = {} as Record<TableName, number>;
  let filled = 0;
  for (const name of NAMES) {
    values.set(parts[name], filled);
    offsets[name] = filled;
    filled += parts[name].length;
  }
  return { values, offsets };
}
