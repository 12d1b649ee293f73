import type { Layer, Scene, SceneView, Tones } from '../../../core/contracts/scene.ts';
import { areaOf, type Box, grown, union } from '../../../core/geometry.ts';
import { indicesWhere } from '../../../core/netlist.ts';
import { type Colorings, groupColoring, layoutPage, SceneBuilder, toggle } from '../../../core/picture/builder.ts';
import { blockLayer, borders, lineLayer, rectLayer } from '../../../core/picture/layers.ts';
import { linearScale, scaleTones } from '../../../core/picture/tones.ts';
import { groupByKind } from '../describe.ts';
import { centreOf, placedOn } from '../evaluate.ts';
import { blockBox, type ChipletProblem, onInterposer, type Plan, type Shape, shapeOf } from '../model.ts';
import { breakdown } from './breakdown.ts';
import { bundleLayers, interposerOf, shownDieBoxes } from './dies.ts';

/** The breakdown is at least this wide, as a multiple of the interposer's height, so that its text can be read. */
const MIN_STRIP_WIDTH = 1.25;

function coloringsOf(problem: ChipletProblem, plan: Plan): Colorings {
  const { dies, blocks } = problem;
  const names = [...new Set(dies.map(({ technology }) => technology.name))];
  const groupOfBlock = Uint16Array.from(plan.die, (die) => names.indexOf(dies[die].technology.name));
  const tonesBy = (title: string, unit: string, measure: (shape: Shape) => number) => (): Tones => {
    const values = Float64Array.from(plan.x, (_, block) => measure(shapeOf(problem, plan, block)));
    return scaleTones(values, linearScale('scale', title, unit, 0, Math.max(...values)));
  };
  const isTimed = blocks.some(({ hasTiming }) => hasTiming);
  return [
    groupColoring('technology', 'Node', { names, groupOfBlock }, 'Technology'),
    groupColoring('type', 'Type', groupByKind(problem)),
    { id: 'power', title: 'Power', tones: tonesBy('Power density', 'W/mm²', (shape) => shape.power / areaOf(shape)) },
    isTimed && { id: 'tns', title: 'Slack', tones: tonesBy('Negative slack', 'ns', ({ tns }) => tns) },
  ];
}

/** A hard IP has a second border. */
function blockLayers(problem: ChipletProblem, plan: Plan, tones: Tones): Layer[] {
  const blocks = indicesWhere(plan.x.length, (block) => !Number.isNaN(plan.x[block]));
  const boxes = Array.from(blocks, (block) => onInterposer(plan, plan.die[block], blockBox(problem, plan, block)));
  const inset = (box: Box): Box => grown(box, -0.08 * Math.min(box.width, box.height));
  const hard = boxes.filter((_, at) => problem.blocks[blocks[at]].hardIn).map(inset);
  return [blockLayer(boxes, blocks, tones), lineLayer(borders([...boxes, ...hard]), 'background')];
}

function netLayer(problem: ChipletProblem, plan: Plan): Layer {
  const ends = Array.from(problem.netWeights, (_, net) => {
    const [first, ...others] = placedOn(problem, plan, net).map((block) => centreOf(problem, plan, block));
    return others.flatMap((centre) => [...first, ...centre]);
  });
  return lineLayer(ends.flat(), 'wire', 0.35);
}

export function scene(problem: ChipletProblem, plan: Plan, view: SceneView): Scene {
  const builder = new SceneBuilder(view, coloringsOf(problem, plan), [
    toggle('bundles', 'Bundles', true),
    toggle('nets', 'Nets', false),
    toggle('breakdown', 'Breakdown', true),
  ]);
  const dies = shownDieBoxes(problem, plan);
  const interposer = interposerOf(dies);
  const width = Math.max(interposer.width, MIN_STRIP_WIDTH * interposer.height);
  const left = interposer.x + (interposer.width - width) / 2;
  const strip = builder.shows('breakdown') ? breakdown(problem, plan, left, interposer.y, width) : undefined;
  const layers = builder.draw({
    dies: () => [rectLayer([interposer], 'edge'), rectLayer(dies, 'background')],
    blocks: () => blockLayers(problem, plan, builder.tones()),
    borders: () => lineLayer(borders(dies), 'text', 0.7, 1.5),
    nets: () => netLayer(problem, plan),
    bundles: () => bundleLayers(problem, plan),
    breakdown: () => strip?.layers,
  });
  const panels = dies.map((bounds, die) => ({ page: die, origin: { x: plan.dieX[die], y: plan.dieY[die] }, bounds }));
  const bounds = strip ? union(interposer, strip.bounds) : interposer;
  return builder.scene([{ ...layoutPage('Interposer', bounds, layers, panels), avoidsLegend: true }]);
}
