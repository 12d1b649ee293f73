// Rectangles of sites, and searches over the sites of a device.

import type { Area, Region } from '../../../core/contracts/constraints.ts';
import { type Box, clamp } from '../../../core/geometry.ts';
import { regionIndex } from '../../../core/restrictions.ts';
import { type Device, NO_SITE } from './device.ts';

/** The first and last column and row of a rectangle of sites. */
export type SiteRange = readonly [number, number, number, number];

/** The sites that lie wholly in a box. */
export function sitesIn({ x, y, width, height }: Box): SiteRange {
  return [Math.ceil(x), Math.ceil(y), Math.floor(x + width) - 1, Math.floor(y + height) - 1];
}

/** Like `sitesIn`, but clipped to the device. The box must hold at least one site of the device. */
export function sitesOnDevice({ width, height }: Device, box: Box): SiteRange {
  const [left, bottom, right, top] = sitesIn(box).map((edge, side) => clamp(edge, 0, (side % 2 ? height : width) - 1));
  return [left, bottom, right, top];
}

export function inRange(range: ArrayLike<number>, x: number, y: number): boolean {
  return x >= range[0] && y >= range[1] && x <= range[2] && y <= range[3];
}

export function holdsSite(box: Box, x: number, y: number): boolean {
  return inRange(sitesIn(box), x, y);
}

/** The device without the sites that a keep-out overlaps. */
export function withoutKeepOuts(device: Device, keepOuts: readonly Area[] = []): Device {
  if (keepOuts.length === 0) return device;
  const typeOfCell = device.typeOfCell.slice();
  for (const { box } of keepOuts) {
    device.siteTypes.forEach(({ width, height }, type) => {
      const right = Math.min(box.x + box.width, device.width);
      for (let y = Math.max(Math.floor(box.y) - height + 1, 0); y < Math.min(box.y + box.height, device.height); y++) {
        for (let x = Math.max(Math.floor(box.x) - width + 1, 0); x < right; x++) {
          if (typeOfCell[y * device.width + x] === type) typeOfCell[y * device.width + x] = NO_SITE;
        }
      }
    });
  }
  return { ...device, typeOfCell };
}

/** How many blocks of each type the device holds. */
export function roomByType({ siteTypes, typeOfCell }: Device): number[] {
  const counts = new Int32Array(siteTypes.length);
  for (let cell = 0; cell < typeOfCell.length; cell++) if (typeOfCell[cell] !== NO_SITE) counts[typeOfCell[cell]]++;
  return siteTypes.map(({ capacity }, type) => capacity * counts[type]);
}

/** The cells that have channels beside them. The cost counts a pad as if it were on the logic site next to it. */
export function routedArea({ width, height, ringless }: Device): SiteRange {
  const ring = ringless ? 0 : 1;
  return [ring, ring, width - 1 - ring, height - 1 - ring];
}

/** The cell nearest to a point that passes a test, or -1. A point outside the device counts as on its edge. */
export function nearestCell(device: Device, pointX: number, pointY: number, fits: (cell: number) => boolean): number {
  const { width, height } = device;
  const [x, y] = [clamp(pointX, 0, width - 1), clamp(pointY, 0, height - 1)];
  const column = Math.round(x);
  const row = Math.round(y);
  let best = -1;
  let least = Number.POSITIVE_INFINITY;
  for (let ring = 0; ring < Math.max(width, height) && ring - 0.5 < Math.sqrt(least); ring++) {
    for (let atY = Math.max(row - ring, 0); atY <= Math.min(row + ring, height - 1); atY++) {
      const stride = Math.abs(atY - row) === ring ? 1 : 2 * ring;
      for (let atX = column - ring; atX <= column + ring; atX += stride) {
        const distance = (atX - x) * (atX - x) + (atY - y) * (atY - y);
        if (atX < 0 || atX >= width || distance >= least || !fits(atY * width + atX)) continue;
        least = distance;
        best = atY * width + atX;
      }
    }
  }
  return best;
}

/** Returns a test of whether a block at (x, y) lies in its region. A block without a region may lie anywhere. */
export function regionTest(
  blockCount: number,
  regions: readonly Region[],
): (block: number, x: number, y: number) => boolean {
  if (regions.length === 0) return () => true;
  const regionOfBlock = regionIndex(blockCount, regions);
  const ranges = regions.map(({ box }) => sitesIn(box));
  return (block, x, y) => regionOfBlock[block] < 0 || inRange(ranges[regionOfBlock[block]], x, y);
}
