import type { Layer } from '../../../core/contracts/scene.ts';
import { type Label, labelLayer, lineLayer, rectLayer, whenZoomedIn } from '../../../core/picture/layers.ts';
import type { Device } from '../architecture/device.ts';

/** Site boundaries show from this many pixels per site. */
const GRID_MIN_SCALE = 5;
const RULER_MIN_SCALE = 22;
const RULER_OFFSET = 0.3;
/** The gap round a site that is larger than a cell. */
const INSET = 0.04;

/**
 * A large site gets one rectangle. Small ones are merged up a column, and then over the columns that repeat the run.
 */
export function siteAreas({ width, height, typeOfCell, siteTypes }: Device, type: number): Float32Array {
  const rects: number[] = [];
  const site = siteTypes[type];
  if (site.width * site.height > 1) {
    typeOfCell.forEach((own, cell) => {
      const [x, y] = [cell % width, Math.floor(cell / width)];
      if (own === type) rects.push(x + INSET, y + INSET, site.width - 2 * INSET, site.height - 2 * INSET);
    });
    return Float32Array.from(rects);
  }
  let previous = new Map<string, number>();
  for (let x = 0; x < width; x++) {
    const current = new Map<string, number>();
    for (let y = 0; y < height; y++) {
      const bottom = y;
      while (y < height && typeOfCell[y * width + x] === type) y++;
      if (y === bottom) continue;
      const run = `${bottom}:${y}`;
      const rect = previous.get(run) ?? rects.push(x, bottom, 0, y - bottom) - 4;
      rects[rect + 2]++;
      current.set(run, rect);
    }
    previous = current;
  }
  return Float32Array.from(rects);
}

/** Draws the empty device, with column and row numbers. The layers do not grow with the number of small sites. */
export function deviceLayers(device: Device): Layer[] {
  const { width, height, siteTypes } = device;
  const grid: number[] = [];
  for (let x = 1; x < width; x++) grid.push(x, 0, x, height);
  for (let y = 1; y < height; y++) grid.push(0, y, width, y);
  const areas = siteTypes.map(({ use }, type) => rectLayer(siteAreas(device, type), use === 'logic' ? 'area' : 'edge'));
  const isLarge = siteTypes.map((site) => site.width * site.height > 1);
  const columns = Array.from({ length: width }, (_, x): Label => [String(x), x + 0.5, -RULER_OFFSET]);
  const rows = Array.from({ length: height }, (_, y): Label => [String(y), -RULER_OFFSET, y + 0.5]);
  return [
    ...areas.filter((_, type) => !isLarge[type]),
    whenZoomedIn(GRID_MIN_SCALE, lineLayer(grid, 'background')),
    ...areas.filter((_, type) => isLarge[type]),
    whenZoomedIn(RULER_MIN_SCALE, labelLayer([...columns, ...rows], 0.4)),
  ];
}
