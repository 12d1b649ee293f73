import { clusterTones } from '../../../algorithms/search/mean-field/clouds.ts';
import {
  type Layer,
  type LineLayer,
  type RectLayer,
  type Scene,
  type SceneView,
  scaleTones,
  shownLayers,
  type Tones,
} from '../../../core/contracts/scene.ts';
import { oncePer } from '../../../core/memo.ts';
import { indicesWhere } from '../../../core/netlist.ts';
import { forEachEdge, rangeOf } from '../graph.ts';
import { costOn, loadsOf } from '../metrics/traffic.ts';
import { type Mapping, type MappingProblem, UNMAPPED } from '../model.ts';
import { linkLayers } from './links.ts';
import { BAR, bodyOf, MARGIN, PADDING, SEATS, taskRects } from './seats.ts';

const MAX_LINES = 30_000;
/** Finding the clusters of a larger graph would hold up its first picture. */
const MAX_PINS_CLUSTERED = 100_000;

const clusters = oncePer(({ netlist }: MappingProblem) => clusterTones(netlist));

function scaled(values: Float64Array, title: string, unit: string): Tones {
  const high = Math.max(rangeOf(values).most, 1);
  return scaleTones(values, { kind: 'scale', title, unit, low: 0, high, logarithmic: false });
}

function costTones(problem: MappingProblem, mapping: Mapping): Tones {
  const costs = Float64Array.from(mapping.processorOf, (processor, task) =>
    processor === UNMAPPED ? 0 : costOn(problem, mapping, task, processor),
  );
  return scaled(costs, 'Cost of a task', 'volume × hops');
}

function taskLayer({ processorOf }: Mapping, rects: Float32Array, { legend, values }: Tones): RectLayer {
  const isMapped = (task: number): boolean => processorOf[task] !== UNMAPPED;
  return {
    kind: 'rects',
    id: 'tasks',
    rects: rects.filter((_, at) => isMapped(at >> 2)),
    fill: { legend, values: values.filter((_, task) => isMapped(task)) },
    blocks: indicesWhere(processorOf.length, isMapped),
  };
}

function processorLayers({ floor }: MappingProblem): Layer[] {
  const processors = [...floor.x.keys()];
  const rects = Float32Array.from(processors.flatMap((processor) => bodyOf(floor, processor)));
  const corners = processors.flatMap((processor) => [floor.x[processor] + MARGIN / 2, floor.y[processor] + MARGIN / 2]);
  return [
    { kind: 'rects', id: 'processors', rects, fill: 'area' },
    {
      kind: 'labels',
      id: 'processors',
      points: Float32Array.from(corners),
      texts: processors.map(String),
      size: 0.11,
      minScale: 70,
    },
  ];
}

/** A bar under each processor's tasks. The fullest processor's is whole, and a tick marks the mean. */
function loadLayers({ floor, meanLoad }: MappingProblem, loads: Float64Array): Layer[] {
  const { least: low, most: high } = rangeOf(loads);
  const lengthOf = (load: number): number => (SEATS.width * load) / (high || 1);
  const bars = (shape: (load: number) => readonly number[]): Float32Array =>
    Float32Array.from(
      [...loads].flatMap((load, processor) => {
        const [left, length] = shape(load);
        return [floor.x[processor] + SEATS.x + left, floor.y[processor] + MARGIN + PADDING, length, BAR];
      }),
    );
  const fill = scaleTones(loads, { kind: 'scale', title: 'Load', unit: 'weight', low, high, logarithmic: false });
  return [
    { kind: 'rects', id: 'loads', rects: bars((load) => [0, lengthOf(load)]), fill },
    { kind: 'rects', id: 'loads', rects: bars(() => [lengthOf(meanLoad) - 0.006, 0.012]), fill: 'text' },
  ];
}

function edgeLayer({ graph }: MappingProblem, { processorOf }: Mapping, rects: Float32Array): LineLayer {
  const ends: number[] = [];
  forEachEdge(graph, (one, other) => {
    const [from, to] = [processorOf[one], processorOf[other]];
    if (from !== to && from !== UNMAPPED && to !== UNMAPPED) ends.push(one, other);
  });
  const stride = Math.max(1, Math.ceil(ends.length / 2 / MAX_LINES));
  const centres = ends
    .filter((_, at) => (at >> 1) % stride === 0)
    .flatMap((task) => [0, 1].map((axis) => rects[4 * task + axis] + rects[4 * task + 2 + axis] / 2));
  const note = stride > 1 ? `One cut edge in ${stride} is drawn.` : undefined;
  return { kind: 'lines', id: 'edges', segments: Float32Array.from(centres), stroke: 'wire', opacity: 0.25, note };
}

export function scene(problem: MappingProblem, mapping: Mapping, view: SceneView): Scene {
  const { graph, floor, target, netlist } = problem;
  const colorings = [
    ...(netlist.blockOfPin.length <= MAX_PINS_CLUSTERED
      ? [{ id: 'hierarchy', title: 'Cluster', tones: () => clusters(problem) }]
      : []),
    { id: 'cost', title: 'Cost', tones: () => costTones(problem, mapping) },
    { id: 'weight', title: 'Weight', tones: () => scaled(graph.weights, 'Weight of a task', 'load') },
  ];
  const coloring = colorings.find(({ id }) => id === view.coloring) ?? colorings[0];
  const rects = taskRects(problem, mapping);
  const loads = loadsOf(graph, target.processorCount, mapping.processorOf);
  const layers = shownLayers(view, [
    { id: 'links', title: 'Link traffic', usual: true },
    { id: 'processors', title: 'Processors', usual: true },
    { id: 'loads', title: 'Loads', usual: true },
    { id: 'tasks', title: 'Tasks', usual: true },
    { id: 'edges', title: 'Cut edges', usual: false },
  ]);
  const draw: Record<string, () => Layer | Layer[]> = {
    links: () => linkLayers(problem, mapping, 'links'),
    processors: () => processorLayers(problem),
    loads: () => loadLayers(problem, loads),
    tasks: () => taskLayer(mapping, rects, coloring.tones()),
    edges: () => edgeLayer(problem, mapping, rects),
  };
  // The lanes of the last row and column reach past their cells.
  const bounds = { x: 0, y: 0, width: floor.columns + MARGIN, height: floor.rows + MARGIN };
  const drawn = layers.flatMap(({ id, shown }) => (shown ? draw[id]() : []));
  return {
    pages: [{ title: 'Processors', bounds, layers: drawn, uncovered: true }],
    layers,
    colorings: colorings.map(({ id, title }) => ({ id, title })),
    coloring: coloring.id,
  };
}
