import { endpointsBySlack, pathTo } from '../../../algorithms/timing/paths.ts';
import type { Timer } from '../../../algorithms/timing/timer.ts';
import {
  type Layer,
  packBoxes,
  type RectLayer,
  type Scene,
  type SceneView,
  type Tones,
} from '../../../core/contracts/scene.ts';
import { blocksOn } from '../../../core/netlist.ts';
import { type Histogram, histogramOf } from '../../../core/picture/histogram.ts';
import { formatCount } from '../../../core/text.ts';
import { timingOf } from '../evaluate.ts';
import type { Floor } from '../floor.ts';
import { cellsOf, type Sizes, type SizingProblem } from '../model.ts';
import { coloringsOf, relativeSizes } from './colorings.ts';

const PATHS_DRAWN = 10;
const MAX_WIRES = 200_000;
const MAX_LEVEL_LABELS = 24;
/** Of its room, what the smallest cell of a family takes by logic level, and at which size it takes all. */
const SMALLEST_SHARE = 0.74;
const FULL_SIZE = 8;
const PORT_SHARE = 0.45;

function shrink(rects: Float32Array, at: number, share: number): void {
  for (let axis = at; axis < at + 2; axis++) {
    rects[axis] += (rects[axis + 2] * (1 - share)) / 2;
    rects[axis + 2] *= share;
  }
}

/** As wide as its area asks and its room allows, with a seam to its neighbours. */
function fitToRow(rects: Float32Array, at: number, area: number): void {
  const width = Math.min(rects[at + 2], area / rects[at + 3] || rects[at + 2]);
  rects[at + 2] = Math.max(width - 0.04 * rects[at + 3], width / 2);
  rects[at + 3] *= 0.92;
}

/** Gates grow with their cell. */
function blockLayer(problem: SizingProblem, sizes: Sizes, tones: Tones): RectLayer {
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
  const values = new Uint8Array(netlist.blockCount);
  values.set(tones.values);
  const blocks = Int32Array.from(values, (_, block) => block);
  return { kind: 'rects', id: 'gates', rects, blocks, fill: { ...tones, values }, pins: true };
}

function segmentsOf(boxes: Float32Array, pairs: readonly number[]): Float32Array {
  return Float32Array.from(
    { length: 2 * pairs.length },
    (_, at) => boxes[4 * pairs[at >> 1] + (at & 1)] + boxes[4 * pairs[at >> 1] + 2 + (at & 1)] / 2,
  );
}

function netLayer({ netlist }: SizingProblem, rects: Float32Array): Layer {
  const pairs: number[] = [];
  let net = 0;
  for (; net < netlist.netCount && pairs.length < 2 * MAX_WIRES; net++) {
    const blocks = blocksOn(netlist, net);
    if (!netlist.isGlobal[net]) for (const sink of blocks.subarray(1)) pairs.push(blocks[0], sink);
  }
  const note = net < netlist.netCount ? `Only the first ${formatCount(net)} nets are drawn.` : undefined;
  const opacity = Math.min(Math.max(12 / Math.sqrt(pairs.length + 1), 0.06), 0.35);
  return { kind: 'lines', id: 'nets', segments: segmentsOf(rects, pairs), stroke: 'wire', opacity, note };
}

/** The worst path stands out from the next few. By level, the step back to the registers would cross the whole picture. */
function pathLayers(timer: Timer, { isPlacement, boxes }: Floor, rects: Float32Array): Layer[] {
  const paths = Array.from(endpointsBySlack(timer).subarray(0, PATHS_DRAWN), (endpoint) => {
    const blocks = pathTo(timer, endpoint).blocks.filter(
      (block, step, all) => isPlacement || step < 2 || boxes[4 * block] > boxes[4 * all[step - 1]],
    );
    return blocks.slice(1).flatMap((block, step) => [blocks[step], block]);
  });
  const lines = { kind: 'lines', id: 'paths', stroke: 'accent' } as const;
  return [
    { ...lines, segments: segmentsOf(rects, paths.slice(1).flat()), opacity: 0.45, width: 1 },
    { ...lines, segments: segmentsOf(rects, paths[0] ?? []), opacity: 0.95, width: 2.5 },
  ];
}

function levelLabels({ levelCentres, bounds }: Floor, size: number): Layer {
  const last = levelCentres.length - 1;
  const labels: [number, string][] = [];
  levelCentres.forEach((x, level) => {
    const isClear = x - (labels.at(-1)?.[0] ?? Number.NEGATIVE_INFINITY) >= bounds.width / MAX_LEVEL_LABELS;
    if (level > 0 && level < last && isClear) labels.push([x, level === 1 ? 'Registers' : String(level - 1)]);
  });
  const points = Float32Array.from(labels.flatMap(([x]) => [x, bounds.y - size]));
  return { kind: 'labels', id: 'levels', points, texts: labels.map(([, text]) => text), size };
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
  const colorings = coloringsOf(problem, sizes, timer);
  const coloring = colorings.find(({ id }) => id === view.coloring) ?? colorings[0];
  const paths = { id: 'paths', title: 'Critical paths', shown: view.layers?.paths ?? true };
  const nets = { id: 'nets', title: 'Nets', shown: view.layers?.nets ?? false };
  const gates = blockLayer(problem, sizes, coloring.tones());
  const labelSize = floor.isPlacement ? 0 : floor.bounds.width / 60;
  const layers: Layer[] = [
    { kind: 'rects', id: 'floor', rects: packBoxes([floor.bounds]), fill: 'area' },
    gates,
    ...(nets.shown ? [netLayer(problem, gates.rects)] : []),
    ...(paths.shown ? pathLayers(timer, floor, gates.rects) : []),
    ...(floor.isPlacement ? [] : [levelLabels(floor, labelSize)]),
  ];
  const bounds = { ...floor.bounds, y: floor.bounds.y - 2 * labelSize, height: floor.bounds.height + 2 * labelSize };
  return {
    pages: [{ title: floor.isPlacement ? 'Placement' : 'Logic levels', bounds, uncovered: true, layers }],
    layers: [paths, nets],
    colorings: colorings.map(({ id, title }) => ({ id, title })),
    coloring: coloring.id,
    histograms: [slackHistogram(timer)],
  };
}
