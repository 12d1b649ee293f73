// Where a design's MAC array may go.

import type { Device } from '../architecture/device.ts';
import { nearestCell } from '../architecture/sites.ts';
import { type FpgaProblem, type MacGrid, UNPLACED } from '../model.ts';
import type { Column } from './plan.ts';

export function dspColumns(
  { width, height, typeOfCell }: Device,
  type: number,
  isOpen: (x: number, y: number) => boolean = () => true,
): Column[] {
  const ysOfColumn = Array.from({ length: width }, (): number[] => []);
  for (
    let cell = typeOfCell.indexOf(type);
    cell >= 0 && cell < width * height;
    cell = typeOfCell.indexOf(type, cell + 1)
  )
    if (isOpen(cell % width, Math.floor(cell / width))) ysOfColumn[cell % width].push(Math.floor(cell / width));
  return ysOfColumn.flatMap((ys, x) => (ys.length > 0 ? { x, ys } : []));
}

/** Where the rest of the design will pull: the middle of the fixed blocks, or else the pad site nearest the device's. */
export function anchorOf({ fixed, device }: FpgaProblem): number[] {
  const blocks = [...(fixed?.x.keys() ?? [])].filter((block) => fixed?.x[block] !== UNPLACED);
  if (fixed && blocks.length > 0)
    return [fixed.x, fixed.y].map((along) => blocks.reduce((sum, block) => sum + along[block], 0) / blocks.length);
  const middle = [device.width / 2, device.height / 2];
  const cell = nearestCell(
    device,
    middle[0],
    middle[1],
    (own) => device.siteTypes[device.typeOfCell[own]]?.use === 'pad',
  );
  return cell < 0 ? middle : [cell % device.width, Math.floor(cell / device.width)];
}

export function macType({ typeOfBlock }: FpgaProblem, { blocks }: MacGrid): number {
  return typeOfBlock[blocks[0]];
}
