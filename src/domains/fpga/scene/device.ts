import type { LabelLayer, Layer, RectLayer } from '../../../core/contracts/scene.ts';
import type { Device } from '../architecture/device.ts';

/** Site boundaries show from this many pixels a site. */
const GRID_MIN_SCALE = 5;
const RULER_MIN_SCALE = 22;
const RULER_OFFSET = 0.3;
/** The gap round a site that is larger than a cell. */
const INSET = 0.04;

/** One rectangle for each large site, and for each run of small ones in a column, widened over the columns that repeat it. */
export function siteAreas({ width, height, typeOfCell, siteTypes }: Device, type: number): Float32Array {
  const rects: number[] = [];
  const site = siteTypes[type];
  if (site.width * site.height > 1) {
    typeOfCell.forEach((own, cell) => {
      if (own === type)
        rects.push(
          (cell % width) + INSET,
          Math.floor(cell / width) + INSET,
          site.width - 2 * INSET,
          site.height - 2 * INSET,
        );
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

/** Column numbers below the device and row numbers to its left. */
function ruler({ width, height }: Device, id: string): LabelLayer {
  const columns = Array.from({ length: width }, (_, x) => [x, x + 0.5, -RULER_OFFSET]);
  const rows = Array.from({ length: height }, (_, y) => [y, -RULER_OFFSET, y + 0.5]);
  const marks = [...columns, ...rows];
  const points = Float32Array.from(marks.flatMap(([, x, y]) => [x, y]));
  return {
    kind: 'labels',
    id,
    points,
    texts: marks.map(([number]) => String(number)),
    size: 0.4,
    minScale: RULER_MIN_SCALE,
  };
}

/** The empty device. Its size does not grow with the number of small sites. */
export function deviceLayers(device: Device, id: string): Layer[] {
  const { width, height } = device;
  const lines: number[] = [];
  for (let x = 1; x < width; x++) lines.push(x, 0, x, height);
  for (let y = 1; y < height; y++) lines.push(0, y, width, y);
  const areas = device.siteTypes.map(
    ({ use }, type): RectLayer => ({
      kind: 'rects',
      id,
      rects: siteAreas(device, type),
      fill: use === 'logic' ? 'area' : 'edge',
    }),
  );
  const segments = Float32Array.from(lines);
  const isLarge = (_: unknown, type: number): boolean =>
    device.siteTypes[type].width * device.siteTypes[type].height > 1;
  return [
    ...areas.filter((area, type) => !isLarge(area, type)),
    { kind: 'lines', id, segments, stroke: 'background', opacity: 1, minScale: GRID_MIN_SCALE },
    ...areas.filter(isLarge),
    ruler(device, id),
  ];
}
