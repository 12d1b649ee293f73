// Lays out the parts of each page.

import type { Layer, Page, Panel } from '../../../core/contracts/scene.ts';
import type { Box } from '../../../core/geometry.ts';
import { layoutPage, panelOf, withId } from '../../../core/picture/builder.ts';
import { contextLayers } from './contexts.ts';
import { curveLayers } from './curves.ts';
import { graphLayers, graphLayout } from './graph.ts';
import { type Pair, stressMaps, temperatureMaps } from './maps.ts';
import { type Subject, square } from './sheet.ts';

/** The usual aspect ratio of the canvas. */
const ASPECT = 1.35;
/** The gap between panels, as a share of the fabric's side. */
const GAP = 0.1;
/** The height of a title, as a share of the page's width. */
const TITLE = 0.0205;
/** The room for a title, as a multiple of its height. */
const TITLE_ROOM = 1.9;

/** The layers are made on first use, because the canvas shows only one of the four pages. */
function lazyPage(title: string, bounds: Box, panels: Panel[], draw: () => Page['layers'], frameCount = 0): Page {
  let layers: Page['layers'] | undefined;
  return {
    ...layoutPage(title, bounds, [], panels),
    frameCount,
    avoidsLegend: true,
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

/** Puts contexts in rows, and beside them the maps of the stress that they add up to. */
function panelsWithMaps(subject: Subject, title: string, contexts: readonly number[], frameCount: number): Page {
  const { side } = subject.problem;
  const mapShare = subject.builder.shows('maps') ? 0.45 : 0;
  const columns = Math.min(Math.ceil(Math.sqrt(contexts.length * (ASPECT - mapShare))), contexts.length);
  const rows = Math.ceil(contexts.length / columns);
  const across = columns * (1 + GAP) * side;
  const titleSize = Math.min(TITLE * (across + mapShare * rows * side), side / 6);
  const pitch = side + TITLE_ROOM * titleSize;
  const height = rows * pitch;
  const panels = contexts.map((context, index) => {
    const [column, row] = [index % columns, Math.floor(index / columns)];
    return panelOf(context, square(column * (1 + GAP) * side, height - pitch * (1 + row), side));
  });
  const mapTitleSize = Math.max(titleSize, TITLE * height);
  const maps = mapColumn(across + (columns > 1 ? GAP * side : 0), height, mapTitleSize);
  const width = mapShare > 0 ? maps[0].x + maps[0].width : across - GAP * side;
  const last = frameCount > 0 ? contexts[0] : undefined;
  const draw = (): Page['layers'] => [
    ...contextLayers(subject, panels, titleSize),
    ...subject.builder.draw({ maps: () => stressMaps(subject, maps, mapTitleSize, last) }),
  ];
  return lazyPage(title, sheet(width, height), panels, draw, frameCount);
}

export function contextsPage(subject: Subject): Page {
  return panelsWithMaps(subject, 'Contexts', [...subject.problem.opsOfContext.keys()], 0);
}

/** Shows one context per frame, while the stress builds up. */
export function cyclesPage(subject: Subject, frame: number): Page {
  const frameCount = subject.problem.opsOfContext.length;
  return panelsWithMaps(subject, 'Cycles', [frame % frameCount], frameCount);
}

export function graphPage(subject: Subject): Page {
  const { side } = subject.problem;
  const { columns } = graphLayout(subject.problem);
  const last = columns[columns.length - 1];
  const titleSize = Math.min(TITLE * (last.x + last.width), side / 6);
  const bottom = last.height + 2 * GAP * side;
  const panels = columns.map(({ x, width }, context) => panelOf(context, square(x + (width - side) / 2, bottom, side)));
  const bounds = sheet(last.x + last.width, bottom + side + TITLE_ROOM * titleSize);
  return lazyPage('Graph', bounds, panels, () => [
    ...contextLayers(subject, panels, titleSize),
    ...graphLayers(subject),
  ]);
}

/** Puts four maps above the curves, on a sheet 100 units wide. */
export function agingPage(subject: Subject): Page {
  const titleSize = 100 * TITLE;
  const [first, second, third, fourth] = [0, 24.5, 53, 77.5].map((left) => square(left, 48, 22.5));
  const draw = (): Layer[] => [
    ...stressMaps(subject, [first, second], titleSize),
    ...temperatureMaps(subject, [third, fourth], titleSize),
    ...curveLayers(subject, { x: 6, y: 7, width: 94, height: 34 }, titleSize),
  ];
  return lazyPage('Aging', sheet(100, 74.5), [], () => withId('aging', draw()));
}
