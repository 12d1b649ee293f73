// Where each page puts its parts.

import type { Layer, Page, Panel } from '../../../core/contracts/scene.ts';
import type { Box } from '../../../core/geometry.ts';
import { contextLayers } from './contexts.ts';
import { curveLayers } from './curves.ts';
import { graphLayers, graphLayout } from './graph.ts';
import { type Pair, stressMaps, temperatureMaps } from './maps.ts';
import { type Subject, square } from './sheet.ts';

/** The shape of the room that a window leaves for the canvas. */
const ASPECT = 1.35;
/** In sides of the fabric. */
const GAP = 0.1;
/** The height of a title, in widths of the page. */
const TITLE = 0.0205;
/** The room for a title, in its heights. */
const TITLE_ROOM = 1.9;

/** Only the page that is looked at gets drawn. */
function page(head: Omit<Page, 'layers'>, draw: () => Layer[]): Page {
  let layers: Layer[] | undefined;
  return {
    ...head,
    uncovered: true,
    get layers() {
      layers ??= draw();
      return layers;
    },
  };
}

function sheet(width: number, height: number): Box {
  return { x: 0, y: 0, width, height };
}

/** Two squares above each other with their titles, as high as the page. */
function mapColumn(left: number, height: number, titleSize: number): Pair {
  const size = height / 2 - TITLE_ROOM * titleSize;
  return [square(left, height / 2, size), square(left, 0, size)];
}

/** Panels in rows, and beside them the stress that they add up to. */
function panelsWithMaps(
  subject: Subject,
  head: Pick<Page, 'title' | 'frameCount'>,
  contexts: readonly number[],
  last?: number,
): Page {
  const { side } = subject.problem;
  const mapShare = subject.shows('maps') ? 0.45 : 0;
  const columns = Math.min(Math.ceil(Math.sqrt(contexts.length * (ASPECT - mapShare))), contexts.length);
  const rows = Math.ceil(contexts.length / columns);
  const across = columns * (1 + GAP) * side;
  const titleSize = Math.min(TITLE * (across + mapShare * rows * side), side / 6);
  const pitch = side + TITLE_ROOM * titleSize;
  const height = rows * pitch;
  const panels = contexts.map((context, index) => ({
    page: context,
    bounds: square((index % columns) * (1 + GAP) * side, height - pitch * (1 + Math.floor(index / columns)), side),
  }));
  const mapTitleSize = Math.max(titleSize, TITLE * height);
  const maps = mapColumn(across + (columns > 1 ? GAP * side : 0), height, mapTitleSize);
  const width = mapShare > 0 ? maps[0].x + maps[0].width : across - GAP * side;
  return page({ ...head, bounds: sheet(width, height), panels }, () => [
    ...contextLayers(subject, panels, titleSize),
    ...(mapShare > 0 ? stressMaps(subject, maps, mapTitleSize, last) : []),
  ]);
}

export function contextsPage(subject: Subject): Page {
  return panelsWithMaps(subject, { title: 'Contexts' }, [...subject.problem.opsOfContext.keys()]);
}

/** One context a frame, while the stress builds up. */
export function cyclesPage(subject: Subject, frame: number): Page {
  const frameCount = subject.problem.opsOfContext.length;
  return panelsWithMaps(subject, { title: 'Cycles', frameCount }, [frame % frameCount], frame % frameCount);
}

export function graphPage(subject: Subject): Page {
  const { side } = subject.problem;
  const { columns } = graphLayout(subject.problem);
  const last = columns[columns.length - 1];
  const titleSize = Math.min(TITLE * (last.x + last.width), side / 6);
  const bottom = last.height + 2 * GAP * side;
  const panels = columns.map(
    ({ x, width }, context): Panel => ({ page: context, bounds: square(x + (width - side) / 2, bottom, side) }),
  );
  const bounds = sheet(last.x + last.width, bottom + side + TITLE_ROOM * titleSize);
  return page({ title: 'Graph', bounds, panels }, () => [
    ...contextLayers(subject, panels, titleSize),
    ...graphLayers(subject),
  ]);
}

/** Four maps over the curves, on a sheet 100 wide. */
export function agingPage(subject: Subject): Page {
  const titleSize = 100 * TITLE;
  const [first, second, third, fourth] = [0, 24.5, 53, 77.5].map((left) => square(left, 48, 22.5));
  return page({ title: 'Aging', bounds: sheet(100, 74.5), panels: [] }, () => [
    ...stressMaps(subject, [first, second], titleSize),
    ...temperatureMaps(subject, [third, fourth], titleSize),
    ...curveLayers(subject, { x: 6, y: 7, width: 94, height: 34 }, titleSize),
  ]);
}
