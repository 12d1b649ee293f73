import {
  borders,
  type Layer,
  packBoxes,
  type Scene,
  type SceneView,
  shownLayers,
} from '../../../core/contracts/scene.ts';
import type { Floorplan, FloorplanProblem } from '../model.ts';
import { onDieOf } from '../shapes.ts';
import { blockLayer, borderLayer, coloringsOf, temperatureLayers } from './blocks.ts';
import { boxIn, type PageView, pageViews } from './views.ts';
import { netLayer, overflowLayers, routeLayers, tsvLayers } from './wires.ts';

function dieLayers({ width, height }: FloorplanProblem, { tiers }: PageView): Layer[] {
  const dies = tiers.map((view) => boxIn(view, { x: 0, y: 0, width, height }));
  const size = 0.05 * height;
  const points = Float32Array.from(dies.flatMap(({ x, y, height: up }) => [x + 2 * size, y + up + 0.8 * size]));
  const titles: Layer = {
    kind: 'labels',
    id: 'blocks',
    points,
    texts: tiers.map(({ tier }) => `Tier ${tier + 1}`),
    size,
  };
  return [
    { kind: 'rects', id: 'blocks', rects: packBoxes(dies), fill: 'area' },
    { kind: 'lines', id: 'blocks', segments: borders(dies), stroke: 'text', opacity: 0.4 },
    ...(tiers.length > 1 ? [titles] : []),
  ];
}

export function scene(design: FloorplanProblem, plan: Floorplan, view: SceneView): Scene {
  const problem = onDieOf(design, plan);
  const { netlist, tiers, power } = problem;
  const colorings = coloringsOf(problem, plan);
  const coloring = colorings.find(({ id }) => id === view.coloring) ?? colorings[0];
  const wired = netlist.netCount > 0;
  const routed = wired && tiers === 1;
  const layers = shownLayers(view, [
    {
      id: 'temperature',
      title: 'Temperature',
      offered: power !== undefined,
      usual: !wired || problem.maxTemperature !== undefined,
    },
    { id: 'nets', title: 'Nets', offered: wired, usual: false },
    { id: 'tsvs', title: 'TSVs', offered: wired && tiers > 1, usual: true },
    { id: 'routes', title: 'Routes', offered: routed, usual: false },
    { id: 'overflow', title: 'Overflow', offered: routed, usual: false },
  ]);
  const when = (id: string, draw: () => Layer[]): Layer[] =>
    layers.some((layer) => layer.id === id && layer.shown) ? draw() : [];

  const tones = layers.some(({ id, shown }) => id === 'temperature' && shown) ? undefined : coloring.tones();
  const pages = pageViews(problem).map((page) => ({
    title: page.title,
    bounds: page.bounds,
    panels: page.panels,
    layers: [
      ...dieLayers(problem, page),
      blockLayer(problem, plan, page, tones),
      ...when('temperature', () => temperatureLayers(problem, plan, page)),
      borderLayer(problem, plan, page),
      ...when('nets', () => [netLayer(problem, plan, page)]),
      ...when('tsvs', () => tsvLayers(problem, plan, page)),
      ...when('routes', () => routeLayers(problem, plan)),
      ...when('overflow', () => overflowLayers(problem, plan)),
    ],
  }));
  return { pages, layers, colorings: colorings.map(({ id, title }) => ({ id, title })), coloring: coloring.id };
}
