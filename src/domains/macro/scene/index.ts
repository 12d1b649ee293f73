import {
  borders,
  type Layer,
  packBoxes,
  type Scene,
  type SceneView,
  shownLayers,
} from '../../../core/contracts/scene.ts';
import { type Box, union } from '../../../core/geometry.ts';
import { pinPlaces } from '../metrics/wirelength.ts';
import { type Blockage, bodyOf, CELL, CLUSTER, MACRO, type MacroProblem, type Placement, PORT } from '../model.ts';
import { movingBlockages } from '../shapes.ts';
import { blockLayer, coloringsOf, haloLayer, outlineLayer, placedOfKinds } from './blocks.ts';
import { HEAT_MAPS } from './maps.ts';
import { regionLayers } from './regions.ts';

/** Rows show once they are this many pixels high. */
const ROW_PIXELS = 6;
/** The nets of more pins, such as clocks, would bury the others. */
const MOST_PINS_DRAWN = 32;
const MOST_WIRES = 30_000;

function dieLayers({ die, core, rows }: MacroProblem): Layer[] {
  const minScale = ROW_PIXELS / (rows[0]?.height ?? 1);
  return [
    { kind: 'rects', id: 'blocks', rects: packBoxes([core]), fill: 'area' },
    { kind: 'lines', id: 'blocks', segments: borders(rows), stroke: 'text', opacity: 0.12, minScale },
    { kind: 'lines', id: 'blocks', segments: borders([die]), stroke: 'text', opacity: 0.4 },
  ];
}

/** Crossed out, and filled where nothing may go. */
function blockageLayers(blockages: readonly Blockage[]): Layer[] {
  const crosses = blockages.flatMap(({ x, y, width, height }) => [
    x,
    y,
    x + width,
    y + height,
    x + width,
    y,
    x,
    y + height,
  ]);
  const segments = Float32Array.from([...borders(blockages), ...crosses]);
  return [
    {
      kind: 'rects',
      id: 'blockages',
      rects: packBoxes(blockages.filter(({ barsCells }) => barsCells)),
      fill: 'background',
    },
    { kind: 'lines', id: 'blockages', segments, stroke: 'text', opacity: 0.3 },
  ];
}

/** From each macro's pins to the first other pin of their nets. */
function netLayer(problem: MacroProblem, placement: Placement): Layer {
  const { netCount, netStart, blockOfPin } = problem.netlist;
  const { x, y } = pinPlaces(problem, placement);
  const ends: number[] = [];
  for (let net = 0; net < netCount && ends.length < 4 * MOST_WIRES; net++) {
    const first = netStart[net];
    if (netStart[net + 1] - first > MOST_PINS_DRAWN) continue;
    for (let pin = first + 1; pin < netStart[net + 1]; pin++) {
      const touchesMacro = problem.kind[blockOfPin[first]] === MACRO || problem.kind[blockOfPin[pin]] === MACRO;
      if (touchesMacro && !Number.isNaN(x[first] + x[pin])) ends.push(x[first], y[first], x[pin], y[pin]);
    }
  }
  const opacity = Math.min(0.5, 12 / Math.sqrt(ends.length / 4 + 1));
  const note = ends.length >= 4 * MOST_WIRES ? 'Only the first nets are drawn.' : undefined;
  return { kind: 'lines', id: 'nets', segments: Float32Array.from(ends), stroke: 'wire', opacity, note };
}

/** The die, with the pads that lie outside it. */
function boundsOf(problem: MacroProblem): Box {
  const { own, die } = problem;
  return placedOfKinds(problem, own, [PORT]).reduce((box, block) => union(box, bodyOf(problem, own, block)), die);
}

export function scene(problem: MacroProblem, placement: Placement, view: SceneView): Scene {
  const { kind, netlist, halos, regions } = problem;
  const blockages = [...problem.blockages, ...movingBlockages(problem, placement)];
  const colorings = coloringsOf(problem, placement);
  const coloring = colorings.find(({ id }) => id === view.coloring) ?? colorings[0];
  const wired = netlist.netCount > 0;
  const layers = shownLayers(view, [
    {
      id: 'cells',
      title: kind.includes(CLUSTER) ? 'Clusters' : 'Cells',
      offered: kind.includes(CELL) || kind.includes(CLUSTER),
      usual: true,
    },
    { id: 'halos', title: 'Halos', offered: halos.size > 0, usual: true },
    { id: 'blockages', title: 'Blockages', offered: blockages.length > 0, usual: true },
    { id: 'regions', title: 'Regions', offered: regions.length > 0, usual: true },
    { id: 'nets', title: 'Macro nets', offered: wired && kind.includes(MACRO), usual: false },
    ...HEAT_MAPS.map(({ id, title }) => ({ id, title, offered: wired || id === 'density', usual: false })),
  ]);
  const shows = (id: string): boolean => layers.some((layer) => layer.id === id && layer.shown);
  // A heat map hides what is under it, so only the last one chosen is drawn.
  const heat = HEAT_MAPS.findLast(({ id }) => shows(id));
  const page = {
    title: 'Die',
    bounds: boundsOf(problem),
    layers: [
      ...dieLayers(problem),
      ...(shows('blockages') ? blockageLayers(blockages) : []),
      blockLayer(problem, placement, coloring.tones(), view.layers?.cells ?? true),
      ...(heat ? [heat.draw(problem, placement)] : []),
      outlineLayer(problem, placement),
      ...(shows('halos') ? [haloLayer(problem, placement)] : []),
      ...(shows('regions') ? regionLayers(problem) : []),
      ...(shows('nets') ? [netLayer(problem, placement)] : []),
    ],
  };
  return { pages: [page], layers, colorings: colorings.map(({ id, title }) => ({ id, title })), coloring: coloring.id };
}
