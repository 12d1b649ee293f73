import {
  borders,
  type Coloring,
  groupTones,
  type Layer,
  packBoxes,
  type Scene,
  type SceneView,
  scaleTones,
  shownLayers,
  type Tones,
} from '../../../core/contracts/scene.ts';
import { type Box, grown, union } from '../../../core/geometry.ts';
import { indicesWhere } from '../../../core/netlist.ts';
import { groupByKind } from '../describe.ts';
import { centreOf, placedOn } from '../evaluate.ts';
import { areaOf, blockBox, type ChipletProblem, onInterposer, type Plan, type Shape, shapeOf } from '../model.ts';
import { breakdown } from './breakdown.ts';
import { bundleLayers, dieBorders, dieLayers, interposerOf, shownDieBoxes, technologyTones } from './dies.ts';

/** The breakdown is at least this wide, in heights of the interposer, so that its text can be read. */
const LEAST_STRIP = 1.25;

function coloringsOf(problem: ChipletProblem, plan: Plan): Coloring[] {
  const scale = (
    id: string,
    title: string,
    name: string,
    unit: string,
    measure: (shape: Shape) => number,
  ): Coloring => ({
    id,
    title,
    tones() {
      const values = Float64Array.from(plan.x, (_, block) => measure(shapeOf(problem, plan, block)));
      return scaleTones(values, {
        kind: 'scale',
        title: name,
        unit,
        low: 0,
        high: Math.max(...values),
        logarithmic: false,
      });
    },
  });
  return [
    { id: 'technology', title: 'Node', tones: () => technologyTones(problem, plan.die) },
    { id: 'type', title: 'Type', tones: () => groupTones('Type', groupByKind(problem)) },
    scale('power', 'Power', 'Power density', 'W/mm²', (shape) => shape.power / areaOf(shape)),
    ...(problem.blocks.some(({ hasTiming }) => hasTiming)
      ? [scale('tns', 'Slack', 'Negative slack', 'ns', ({ tns }) => tns)]
      : []),
  ];
}

/** A hard IP has a second border. */
function blockLayers(problem: ChipletProblem, plan: Plan, tones: Tones): Layer[] {
  const blocks = indicesWhere(plan.x.length, (block) => !Number.isNaN(plan.x[block]));
  const boxes = Array.from(blocks, (block) => onInterposer(plan, plan.die[block], blockBox(problem, plan, block)));
  const inset = (box: Box): Box => grown(box, -0.08 * Math.min(box.width, box.height));
  const hard = boxes.filter((_, at) => problem.blocks[blocks[at]].hardIn).map(inset);
  const fill = { ...tones, values: Uint8Array.from(blocks, (block) => tones.values[block]) };
  return [
    { kind: 'rects', id: 'blocks', rects: packBoxes(boxes), blocks, fill },
    { kind: 'lines', id: 'blocks', segments: borders([...boxes, ...hard]), stroke: 'background', opacity: 1 },
  ];
}

function netLayer(problem: ChipletProblem, plan: Plan): Layer {
  const ends = Array.from(problem.netWeights, (_, net) => {
    const [first, ...others] = placedOn(problem, plan, net).map((block) => centreOf(problem, plan, block));
    return others.flatMap((centre) => [...first, ...centre]);
  });
  return { kind: 'lines', id: 'nets', segments: Float32Array.from(ends.flat()), stroke: 'wire', opacity: 0.35 };
}

export function scene(problem: ChipletProblem, plan: Plan, view: SceneView): Scene {
  const colorings = coloringsOf(problem, plan);
  const coloring = colorings.find(({ id }) => id === view.coloring) ?? colorings[0];
  const layers = shownLayers(view, [
    { id: 'bundles', title: 'Bundles', usual: true },
    { id: 'nets', title: 'Nets', usual: false },
    { id: 'breakdown', title: 'Breakdown', usual: true },
  ]);
  const [bundles, nets, showsBreakdown] = layers.map(({ shown }) => shown);
  const boxes = shownDieBoxes(problem, plan);
  const interposer = interposerOf(boxes);
  const width = Math.max(interposer.width, LEAST_STRIP * interposer.height);
  const strip =
    showsBreakdown && breakdown(problem, plan, interposer.x + (interposer.width - width) / 2, interposer.y, width);
  const page = {
    title: 'Interposer',
    bounds: strip ? union(interposer, strip.bounds) : interposer,
    uncovered: true,
    panels: boxes.map(({ x, y, width: across, height: up }, die) => ({
      page: die,
      bounds: {
        x: plan.dieX[die],
        y: plan.dieY[die],
        width: x + across - plan.dieX[die],
        height: y + up - plan.dieY[die],
      },
      covers: boxes[die],
    })),
    layers: [
      ...dieLayers(boxes),
      ...blockLayers(problem, plan, coloring.tones()),
      dieBorders(boxes),
      ...(nets ? [netLayer(problem, plan)] : []),
      ...(bundles ? bundleLayers(problem, plan) : []),
      ...(strip ? strip.layers : []),
    ],
  };
  return { pages: [page], layers, colorings: colorings.map(({ id, title }) => ({ id, title })), coloring: coloring.id };
}
