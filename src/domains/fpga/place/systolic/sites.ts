// The sites that are open to a design's array of MACs.

import { range, sum } from 'd3-array';
import { type Device, type Point, pointOf, siteTypeAt } from '../../architecture/device.ts';
import { nearestCell } from '../../architecture/sites.ts';
import { type FpgaProblem, fixedBlocks, type MacGrid } from '../../model.ts';
import type { Column } from './plan.ts';

export function dspColumns(device: Device, type: number, isOpen?: (x: number, y: number) => boolean): Column[] {
  return range(device.width).flatMap((x) => {
    const ys = range(device.height).filter((y) => siteTypeAt(device, x, y) === type && (!isOpen || isOpen(x, y)));
    return ys.length > 0 ? { x, ys } : [];
  });
}

/**
 * The point towards which the rest of the design will pull the array: the mean position of the fixed blocks, or else
 * the pad site nearest to the middle of the device.
 */
export function anchorOf(problem: FpgaProblem): Point {
  const { fixed, device } = problem;
  const blocks = fixedBlocks(problem);
  const meanOf = (along: Int32Array): number => sum(blocks, (block) => along[block]) / blocks.length;
  if (fixed && blocks.length > 0) return [meanOf(fixed.x), meanOf(fixed.y)];
  const middle: Point = [device.width / 2, device.height / 2];
  const cell = nearestCell(device, ...middle, (own) => device.siteTypes[device.typeOfCell[own]]?.use === 'pad');
  return cell < 0 ? middle : pointOf(device, cell);
}

export function macType({ typeOfBlock }: FpgaProblem, { blocks }: MacGrid): number {
  return typeOfBlock[blocks[0]];
}
