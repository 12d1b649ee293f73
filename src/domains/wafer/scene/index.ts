import type { Layer, Scene, SceneView, Tones } from '../../../core/contracts/scene.ts';
import { type Box, grown, union } from '../../../core/geometry.ts';
import { positionsIn } from '../../../core/lists.ts';
import { type Colorings, groupColoring, layoutPage, SceneBuilder, toggle } from '../../../core/picture/builder.ts';
import { blockLayer, borders, lineLayer, polyline, rectLayer } from '../../../core/picture/layers.ts';
import { groupTones, linearScale, scaleTones } from '../../../core/picture/tones.ts';
import { groupByType } from '../describe.ts';
import { protocolsOf, slowestTime } from '../evaluate.ts';
import {
  boundsOf,
  memoryOf,
  type PlacedShape,
  type Placement,
  placedKernels,
  timeOf,
  type WaferProblem,
} from '../model.ts';

type Point = readonly [x: number, y: number];

/** A link as it is drawn. */
interface Flow {
  readonly from: PlacedShape;
  readonly to: PlacedShape;
  readonly points: readonly Point[];
}

const MARK_NAMES = ['Bottleneck', 'h differs', 'w differs', 'c differs'];
/** The size of marks and arrowheads, as a share of the fabric's longer side. */
const MARK_SHARE = 1 / 130;
/** This is even, so that a flow has a middle point. */
const CURVE_PIECES = 12;
/** How far a link that skips kernels bows out, as a share of its length. A straight one would hide behind others. */
const BOW = 0.35;
const MAX_BOW_IN_MARKS = 16;
const ASIDE_IN_MARKS = 8;
/** Wide lines are slow to draw, so more links than this are hairlines. */
const MAX_CASED = 300;

function coloringsOf(problem: WaferProblem, placement: Placement): Colorings {
  const scale = (title: string, measure: typeof timeOf, limit?: number): Tones => {
    const byKernel = placement.map((placed, at) => (placed ? measure(problem.kernels[at], placed.execution) : 0));
    const values = byKernel.filter((_, at) => placement[at]);
    const high = limit ?? Math.max(...values, 0);
    // The scale spans at least a tenth, so that kernels of equal time all get the colour of the slowest.
    const low = limit ? 0 : Math.min(...values, 0.9 * high);
    return scaleTones(byKernel, linearScale('scale', title, '', low, high));
  };
  return [
    { id: 'time', title: 'Time', tones: () => scale('Time', timeOf) },
    { id: 'memory', title: 'Memory', tones: () => scale('Memory', memoryOf, problem.fabric.memoryLimit) },
    groupColoring('type', 'Type', groupByType(problem)),
  ];
}

/** Links meet a kernel off its centre, along its longer side, because its name takes the centre. */
function portOf({ x, y, width, height }: PlacedShape, mark: number): Point {
  const aside = Math.min(ASIDE_IN_MARKS * mark, Math.max(width, height) / 3);
  return width > height ? [x + width / 2 + aside, y + height / 2] : [x + width / 2, y + height / 2 - aside];
}

function curve(from: PlacedShape, to: PlacedShape, bow: number, mark: number): Point[] {
  const [[x, y], [endX, endY]] = [portOf(from, mark), portOf(to, mark)];
  const [right, up] = [endX - x, endY - y];
  const share = Math.min(bow, (MAX_BOW_IN_MARKS * mark) / (Math.hypot(right, up) || 1));
  return Array.from({ length: CURVE_PIECES + 1 }, (_, at) => {
    const along = at / CURVE_PIECES;
    const aside = 4 * share * along * (1 - along);
    return [x + along * right - aside * up, y + along * up + aside * right];
  });
}

function flowsOf({ links, order }: WaferProblem, placement: Placement, mark: number): Flow[] {
  const placeOf = positionsIn(order);
  return links.flatMap((link) => {
    const [from, to] = [placement[link.from], placement[link.to]];
    const bow = placeOf[link.to] - placeOf[link.from] > 1 ? BOW : 0;
    return from && to ? { from, to, points: curve(from, to, bow, mark) } : [];
  });
}

/** A flow's arrowhead is at its middle, because several links may share its ends. */
function arrowOf({ points }: Flow, mark: number): number[] {
  const [[x0, y0], [x, y], [x1, y1]] = points.slice(CURVE_PIECES / 2 - 1);
  const step = Math.hypot(x1 - x0, y1 - y0) || 1;
  const size = Math.min(0.6 * mark, 1.5 * step) / step;
  const [right, up] = [size * (x1 - x0), size * (y1 - y0)];
  const [tipX, tipY] = [x + right / 2, y + up / 2];
  return [
    ...polyline(points),
    ...[1, -1].flatMap((side) => [tipX, tipY, tipX - right - 0.8 * side * up, tipY - up + 0.8 * side * right]),
  ];
}

/** Each line lies on a wider one of another colour, since no single colour shows on both ends of the scale. */
function flowLayers(flows: readonly Flow[], mark: number): Layer[] {
  const segments = flows.flatMap((flow) => arrowOf(flow, mark));
  if (flows.length > MAX_CASED) return [lineLayer(segments, 'wire', 0.9)];
  return [lineLayer(segments, 'background', 0.7, 2.5), lineLayer(segments, 'wire', 0.9, 1)];
}

function markLayers(marks: readonly (readonly [tone: number, box: Box])[]): Layer[] {
  const boxes = marks.map(([, box]) => box);
  const fill = groupTones('Marks', { names: MARK_NAMES, groupOfBlock: marks.map(([tone]) => tone) });
  return [rectLayer(boxes, fill), lineLayer(borders(boxes), 'wire', 0.8)];
}

/** Draws a square for each argument that differs, in a line that leaves the link's middle at a right angle. */
function adapterLayers(flows: readonly Flow[], mark: number): Layer[] {
  const marks = flows.flatMap(({ from, to, points }) => {
    const [x, y] = points[CURVE_PIECES / 2];
    const [[x0, y0], [x1, y1]] = [points[0], points[CURVE_PIECES]];
    const isLevel = Math.abs(x1 - x0) >= Math.abs(y1 - y0);
    const tones = protocolsOf(from.execution, to.execution).flatMap(([, given, taken], at) =>
      given === taken ? [] : at + 1,
    );
    return tones.map((tone, at): [number, Box] => {
      const away = (at + 1.5) * mark;
      return [tone, grown({ x: isLevel ? x : x + away, y: isLevel ? y - away : y, width: 0, height: 0 }, mark / 2)];
    });
  });
  return markLayers(marks);
}

/** Draws a band across each end of the slowest kernels. */
function bottleneckLayers(problem: WaferProblem, placement: Placement, mark: number): Layer[] {
  const slowest = slowestTime(problem, placement);
  const marks = placedKernels(placement)
    .filter(([kernel, { execution }]) => timeOf(problem.kernels[kernel], execution) === slowest)
    .flatMap(([, { x, y, width, height }]) => {
      const band = Math.min(1.5 * mark, Math.max(width, height) / 5);
      return height >= width
        ? [y, y + height - band].map((edge) => ({ x, y: edge, width, height: band }))
        : [x, x + width - band].map((edge) => ({ x: edge, y, width: band, height }));
    });
  return markLayers(marks.map((box) => [0, box]));
}

export function scene(problem: WaferProblem, placement: Placement, view: SceneView): Scene {
  const builder = new SceneBuilder(view, coloringsOf(problem, placement), [
    toggle('bottleneck', 'Bottleneck', true),
    toggle('flow', 'Data flow', true),
    toggle('adapters', 'Adapters', true),
  ]);
  const fabric = boundsOf(problem.fabric);
  const mark = MARK_SHARE * Math.max(fabric.width, fabric.height);
  const flows = flowsOf(problem, placement, mark);
  const boxes = placedKernels(placement).map(([, placed]): Box => placed);
  const blocks = Int32Array.from(placedKernels(placement), ([kernel]) => kernel);
  const layers = builder.draw({
    fabric: () => rectLayer([fabric], 'area'),
    kernels: () => [blockLayer(boxes, blocks, builder.tones()), lineLayer(borders(boxes), 'background')],
    bottleneck: () => bottleneckLayers(problem, placement, mark),
    flow: () => flowLayers(flows, mark),
    adapters: () => adapterLayers(flows, mark),
  });
  return builder.scene([{ ...layoutPage('Fabric', boxes.reduce(union, fabric), layers), avoidsLegend: true }]);
}
