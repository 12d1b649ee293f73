import { clusterTones } from '../../../algorithms/search/mean-field/clouds.ts';
import type { Layer, LineLayer, Scene, SceneView, Tones } from '../../../core/contracts/scene.ts';
import { oncePer } from '../../../core/memo.ts';
import { layoutPage, SceneBuilder, toggle } from '../../../core/picture/builder.ts';
import {
  flylines,
  type Label,
  labelLayer,
  lineLayer,
  placedBlocks,
  rectLayer,
  whenZoomedIn,
} from '../../../core/picture/layers.ts';
import { linearScale, scaleTones, tonesFromZero } from '../../../core/picture/tones.ts';
import { costOn, loadsOf } from '../metrics/traffic.ts';
import { type Mapping, type MappingProblem, UNMAPPED } from '../model.ts';
import { forEachEdge, rangeOf } from '../topology/graph.ts';
import { linkLayers } from './links.ts';
import { BAR, bodyOf, MARGIN, PADDING, TASK_AREA, taskRects } from './tasks.ts';

const MAX_LINES = 30_000;
/** Finding the clusters of a larger graph would hold up its first picture. */
const MAX_PINS_CLUSTERED = 100_000;

const clusters = oncePer(({ netlist }: MappingProblem) => clusterTones(netlist));

function costTones(problem: MappingProblem, mapping: Mapping): Tones {
  const costs = Float64Array.from(mapping.processorOf, (processor, task) =>
    processor === UNMAPPED ? 0 : costOn(problem, mapping, task, processor),
  );
  return tonesFromZero(costs, 'scale', 'Cost of a task', 'volume × hops', 1);
}

function processorLayers({ floor }: MappingProblem): Layer[] {
  const processors = [...floor.x.keys()];
  const rects = Float32Array.from(processors.flatMap((processor) => bodyOf(floor, processor)));
  const numbers = processors.map((at): Label => [String(at), floor.x[at] + MARGIN / 2, floor.y[at] + MARGIN / 2]);
  return [rectLayer(rects, 'area'), whenZoomedIn(70, labelLayer(numbers, 0.11))];
}

/**
 * Draws a bar under each processor's tasks. The fullest processor's bar has the full length, and a tick marks the mean.
 */
function loadLayers({ floor, meanLoad }: MappingProblem, loads: Float64Array): Layer[] {
  const { least: low, most: high } = rangeOf(loads);
  const lengthOf = (load: number): number => (TASK_AREA.width * load) / (high || 1);
  const bars = (shape: (load: number) => readonly number[]): Float32Array =>
    Float32Array.from(
      [...loads].flatMap((load, processor) => {
        const [left, length] = shape(load);
        return [floor.x[processor] + TASK_AREA.x + left, floor.y[processor] + MARGIN + PADDING, length, BAR];
      }),
    );
  const lengths = bars((load) => [0, lengthOf(load)]);
  const ticks = bars(() => [lengthOf(meanLoad) - 0.006, 0.012]);
  const fill = scaleTones(loads, linearScale('scale', 'Load', 'weight', low, high));
  return [rectLayer(lengths, fill), rectLayer(ticks, 'text')];
}

function edgeLayer({ graph }: MappingProblem, { processorOf }: Mapping, rects: Float32Array): LineLayer {
  const ends: number[] = [];
  forEachEdge(graph, (one, other) => {
    const [from, to] = [processorOf[one], processorOf[other]];
    if (from !== to && from !== UNMAPPED && to !== UNMAPPED) ends.push(one, other);
  });
  const stride = Math.max(1, Math.ceil(ends.length / 2 / MAX_LINES));
  const drawn = ends.filter((_, at) => (at >> 1) % stride === 0);
  const note = stride > 1 ? `One cut edge in ${stride} is drawn.` : undefined;
  return { ...lineLayer(flylines(rects, drawn), 'wire', 0.25), note };
}

export function scene(problem: MappingProblem, mapping: Mapping, view: SceneView): Scene {
  const { graph, floor, target, netlist } = problem;
  const colorings = [
    netlist.blockOfPin.length <= MAX_PINS_CLUSTERED && {
      id: 'hierarchy',
      title: 'Cluster',
      tones: () => clusters(problem),
    },
    { id: 'cost', title: 'Cost', tones: () => costTones(problem, mapping) },
    {
      id: 'weight',
      title: 'Weight',
      tones: () => tonesFromZero(graph.weights, 'scale', 'Weight of a task', 'load', 1),
    },
  ];
  const builder = new SceneBuilder(view, colorings, [
    toggle('links', 'Link traffic', true),
    toggle('processors', 'Processors', true),
    toggle('loads', 'Loads', true),
    toggle('tasks', 'Tasks', true),
    toggle('edges', 'Cut edges', false),
  ]);
  const rects = taskRects(problem, mapping);
  const layers = builder.draw({
    links: () => linkLayers(problem, mapping),
    processors: () => processorLayers(problem),
    loads: () => loadLayers(problem, loadsOf(graph, target.processorCount, mapping.processorOf)),
    tasks: () => placedBlocks(rects, builder.tones(), (task) => mapping.processorOf[task] !== UNMAPPED),
    edges: () => edgeLayer(problem, mapping, rects),
  });
  // The lanes of the last row and column reach past their cells.
  const bounds = { x: 0, y: 0, width: floor.columns + MARGIN, height: floor.rows + MARGIN };
  return builder.scene([{ ...layoutPage('Processors', bounds, layers), avoidsLegend: true }]);
}
