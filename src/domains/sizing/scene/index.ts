import { endpointsBySlack, pathTo } from '../../../algorithms/timing/paths.ts';
import type { Timer } from '../../../algorithms/timing/timer.ts';
import type { Layer, Scene, SceneView } from '../../../core/contracts/scene.ts';
import { clamp } from '../../../core/geometry.ts';
import { blocksOn } from '../../../core/netlist.ts';
import { layoutPage, SceneBuilder, toggle } from '../../../core/picture/builder.ts';
import { type Histogram, histogramOf } from '../../../core/picture/histogram.ts';
import { flylines, type Label, labelLayer, lineLayer, placedBlocks, rectLayer } from '../../../core/picture/layers.ts';
import { formatCount } from '../../../core/text.ts';
import { timingOf } from '../evaluate.ts';
import type { Floor } from '../floor.ts';
import { cellsOf, type Sizes, type SizingProblem } from '../model.ts';
import { coloringsOf, relativeSizes } from './colorings.ts';

const PATHS_DRAWN = 10;
const MAX_WIRES = 200_000;
const MAX_LEVEL_LABELS = 24;
/**
 * In the picture by logic level, a family's smallest cell fills this share of its box. A cell that is `FULL_SIZE` times
 * as large fills all of it.
 */
const SMALLEST_SHARE = 0.74;
const FULL_SIZE = 8;
const PORT_SHARE = 0.45;

function shrink(rects: Float32Array, at: number, share: number): void {
  for (let axis = at; axis < at + 2; axis++) {
    rects[axis] += (rects[axis + 2] * (1 - share)) / 2;
    rects[axis + 2] *= share;
  }
}

/** Makes a gate as wide as its area asks and its box allows, and leaves a seam to its neighbours. */
function fitToRow(rects: Float32Array, at: number, area: number): void {
  const width = Math.min(rects[at + 2], area / rects[at + 3] || rects[at + 2]);
  rects[at + 2] = Math.max(width - 0.04 * rects[at + 3], width / 2);
  rects[at + 3] *= 0.92;
}

/** Gates grow with their cell. */
function blockRects(problem: SizingProblem, sizes: Sizes): Float32Array {
  const { floor, netlist } = problem;
  const rects = Float32Array.from(floor.boxes);
  const cells = cellsOf(problem);
  const shares = relativeSizes(problem).map(
    (size) => SMALLEST_SHARE + (1 - SMALLEST_SHARE) * Math.min(Math.log(size) / Math.log(FULL_SIZE), 1),
  );
  for (let block = 0; block < netlist.blockCount; block++) {
    const isGate = block < sizes.length;
    if (!floor.isPlacement) shrink(rects, 4 * block, isGate ? shares[sizes[block]] : PORT_SHARE);
    else if (isGate) fitToRow(rects, 4 * block, cells[sizes[block]].area);
  }
  return rects;
}

function netLayer({ netlist }: SizingProblem, rects: Float32Array): Layer {
  const pairs: number[] = [];
  let net = 0;
  for (; net < netlist.netCount && pairs.length < 2 * MAX_WIRES; net++) {
    const blocks = blocksOn(netlist, net);
    if (!netlist.isGlobal[net]) for (const sink of blocks.subarray(1)) pairs.push(blocks[0], sink);
  }
  const note = net < netlist.netCount ? `Only the first ${formatCount(net)} nets are drawn.` : undefined;
  const opacity = clamp(12 / Math.sqrt(pairs.length + 1), 0.06, 0.35);
  return { ...lineLayer(flylines(rects, pairs), 'wire', opacity), note };
}

/**
 * Draws the worst few paths, with the worst one thicker. The picture by logic level leaves out the step back to the
 * registers, which would cross all of it.
 */
function pathLayers(timer: Timer, { isPlacement, boxes }: Floor, rects: Float32Array): Layer[] {
  const paths = Array.from(endpointsBySlack(timer).subarray(0, PATHS_DRAWN), (endpoint) => {
    const blocks = pathTo(timer, endpoint).blocks.filter(
      (block, step, all) => isPlacement || step < 2 || boxes[4 * block] > boxes[4 * all[step - 1]],
    );
    return blocks.slice(1).flatMap((block, step) => [blocks[step], block]);
  });
  return [
    lineLayer(flylines(rects, paths.slice(1).flat()), 'accent', 0.45, 1),
    lineLayer(flylines(rects, paths[0] ?? []), 'accent', 0.95, 2.5),
  ];
}

function levelLabels({ levelCentres, bounds }: Floor, size: number): Layer {
  const last = levelCentres.length - 1;
  const labels: Label[] = [];
  levelCentres.forEach((x, level) => {
    const isClear = x - (labels.at(-1)?.[1] ?? Number.NEGATIVE_INFINITY) >= bounds.width / MAX_LEVEL_LABELS;
    if (level > 0 && level < last && isClear)
      labels.push([level === 1 ? 'Registers' : String(level - 1), x, bounds.y - size]);
  });
  return labelLayer(labels, size);
}

function slackHistogram(timer: Timer): Histogram {
  const { endPins, netCount, circuit } = timer.graph;
  return histogramOf(
    { title: 'Slack', unit: 'ps', noun: 'endpoint', failsBelowZero: true },
    Float64Array.from(endPins, (_, end) => timer.slack(netCount + end)),
    endPins.map((pin) => circuit.blockOfPin[pin]),
  );
}

export function scene(problem: SizingProblem, sizes: Sizes, view: SceneView): Scene {
  const { floor } = problem;
  const timer = timingOf(problem, sizes);
  const toggles = [toggle('paths', 'Critical paths', true), toggle('nets', 'Nets', false)];
  const builder = new SceneBuilder(view, coloringsOf(problem, sizes, timer), toggles);
  const rects = blockRects(problem, sizes);
  const labelSize = floor.isPlacement ? 0 : floor.bounds.width / 60;
  const layers = builder.draw({
    floor: () => rectLayer([floor.bounds], 'area'),
    gates: () => ({ ...placedBlocks(rects, builder.tones(), () => true), pins: true }),
    nets: () => netLayer(problem, rects),
    paths: () => pathLayers(timer, floor, rects),
    levels: () => !floor.isPlacement && levelLabels(floor, labelSize),
  });
  const bounds = { ...floor.bounds, y: floor.bounds.y - 2 * labelSize, height: floor.bounds.height + 2 * labelSize };
  const page = layoutPage(floor.isPlacement ? 'Placement' : 'Logic levels', bounds, layers);
  return builder.scene([{ ...page, avoidsLegend: true }], [slackHistogram(timer)]);
}
