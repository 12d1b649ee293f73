import {
  borders,
  type Choice,
  type Coloring,
  groupTones,
  type Layer,
  type Legend,
  packBoxes,
  type Scene,
  type SceneView,
  scaleTones,
  type Tones,
} from '../../../core/contracts/scene.ts';
import { type Box, grown, union } from '../../../core/geometry.ts';
import { groupByType } from '../describe.ts';
import { protocolsOf, slowestTime } from '../evaluate.ts';
import { boundsOf, memoryOf, placesOn, type Seat, type Seats, seated, timeOf, type WaferProblem } from '../model.ts';

type Point = readonly [x: number, y: number];

/** A link as it is drawn. */
interface Flow {
  readonly from: Seat;
  readonly to: Seat;
  readonly points: readonly Point[];
}

const MARKS: Legend = {
  kind: 'categories',
  title: 'Marks',
  names: ['Bottleneck', 'h differs', 'w differs', 'c differs'],
};
/** The size of marks and arrowheads, as a share of the fabric's longer side. */
const MARK_SHARE = 1 / 130;
/** Even, so that a flow has a middle point. */
const CURVE_PIECES = 12;
/** How far a link that skips kernels bows out, as a share of its length. In a row it would hide behind the others. */
const BOW = 0.35;
const MOST_BOW_IN_MARKS = 16;
const ASIDE_IN_MARKS = 8;
/** Wide lines are slow to draw, so more links than this are hairlines. */
const MOST_CASED = 300;

function coloringsOf(problem: WaferProblem, seats: Seats): Coloring[] {
  const scale = (title: string, measure: typeof timeOf, most?: number): Tones => {
    const values = Float64Array.from(seated(seats), ([kernel, { execution }]) =>
      measure(problem.kernels[kernel], execution),
    );
    const high = most ?? Math.max(...values, 0);
    // Kernels that all take the same time are all the slowest.
    const low = most ? 0 : Math.min(...values, 0.9 * high);
    return scaleTones(values, { kind: 'scale', title, unit: '', low, high, logarithmic: false });
  };
  const byType = (): Tones => {
    const { legend, values } = groupTones('Type', groupByType(problem));
    return { legend, values: values.filter((_, kernel) => seats[kernel]) };
  };
  return [
    { id: 'time', title: 'Time', tones: () => scale('Time', timeOf) },
    { id: 'memory', title: 'Memory', tones: () => scale('Memory', memoryOf, problem.fabric.memoryLimit) },
    { id: 'type', title: 'Type', tones: byType },
  ];
}

/** Off the centre, which the kernel's name takes, along the longer side. */
function portOf({ x, y, width, height }: Seat, mark: number): Point {
  const aside = Math.min(ASIDE_IN_MARKS * mark, Math.max(width, height) / 3);
  return width > height ? [x + width / 2 + aside, y + height / 2] : [x + width / 2, y + height / 2 - aside];
}

function curve(from: Seat, to: Seat, bow: number, mark: number): Point[] {
  const [[x, y], [endX, endY]] = [portOf(from, mark), portOf(to, mark)];
  const [right, up] = [endX - x, endY - y];
  const share = Math.min(bow, (MOST_BOW_IN_MARKS * mark) / (Math.hypot(right, up) || 1));
  return Array.from({ length: CURVE_PIECES + 1 }, (_, at) => {
    const along = at / CURVE_PIECES;
    const aside = 4 * share * along * (1 - along);
    return [x + along * right - aside * up, y + along * up + aside * right];
  });
}

function flowsOf({ links, order }: WaferProblem, seats: Seats, mark: number): Flow[] {
  const placeOf = placesOn(order);
  return links.flatMap((link) => {
    const [from, to] = [seats[link.from], seats[link.to]];
    const bow = placeOf[link.to] - placeOf[link.from] > 1 ? BOW : 0;
    return from && to ? { from, to, points: curve(from, to, bow, mark) } : [];
  });
}

/** The curve, with an arrowhead at its middle: several links may share its ends. */
function arrowOf({ points }: Flow, mark: number): number[] {
  const [[x0, y0], [x, y], [x1, y1]] = points.slice(CURVE_PIECES / 2 - 1);
  const step = Math.hypot(x1 - x0, y1 - y0) || 1;
  const size = Math.min(0.6 * mark, 1.5 * step) / step;
  const [right, up] = [size * (x1 - x0), size * (y1 - y0)];
  const [tipX, tipY] = [x + right / 2, y + up / 2];
  return [
    ...points.slice(1).flatMap((point, at) => [...points[at], ...point]),
    ...[1, -1].flatMap((side) => [tipX, tipY, tipX - right - 0.8 * side * up, tipY - up + 0.8 * side * right]),
  ];
}

/** With a casing, since no one colour shows on both ends of the scale. */
function flowLayers(flows: readonly Flow[], mark: number): Layer[] {
  const segments = Float32Array.from(flows.flatMap((flow) => arrowOf(flow, mark)));
  const lines = { kind: 'lines', id: 'flow', segments, stroke: 'wire', opacity: 0.9 } as const;
  if (flows.length > MOST_CASED) return [lines];
  return [
    { ...lines, stroke: 'background', opacity: 0.7, width: 2.5 },
    { ...lines, width: 1 },
  ];
}

function markLayers(id: string, marks: readonly (readonly [tone: number, box: Box])[]): Layer[] {
  const boxes = marks.map(([, box]) => box);
  const fill = { legend: MARKS, values: Uint8Array.from(marks, ([tone]) => tone) };
  return [
    { kind: 'rects', id, rects: packBoxes(boxes), fill },
    { kind: 'lines', id, segments: borders(boxes), stroke: 'wire', opacity: 0.8 },
  ];
}

/** A square for each argument that differs, in a line that leaves the link's middle at a right angle. */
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
  return markLayers('adapters', marks);
}

/** A band across each end of the slowest kernels. */
function bottleneckLayers(problem: WaferProblem, seats: Seats, mark: number): Layer[] {
  const slowest = slowestTime(problem, seats);
  const marks = seated(seats)
    .filter(([kernel, { execution }]) => timeOf(problem.kernels[kernel], execution) === slowest)
    .flatMap(([, { x, y, width, height }]) => {
      const band = Math.min(1.5 * mark, Math.max(width, height) / 5);
      return height >= width
        ? [y, y + height - band].map((edge) => ({ x, y: edge, width, height: band }))
        : [x, x + width - band].map((edge) => ({ x: edge, y, width: band, height }));
    });
  return markLayers(
    'bottleneck',
    marks.map((box) => [0, box]),
  );
}

export function scene(problem: WaferProblem, seats: Seats, view: SceneView): Scene {
  const colorings = coloringsOf(problem, seats);
  const coloring = colorings.find(({ id }) => id === view.coloring) ?? colorings[0];
  const fabric = boundsOf(problem.fabric);
  const mark = MARK_SHARE * Math.max(fabric.width, fabric.height);
  const flows = flowsOf(problem, seats, mark);
  const optional: (Choice & { draw(): Layer[] })[] = [
    { id: 'bottleneck', title: 'Bottleneck', draw: () => bottleneckLayers(problem, seats, mark) },
    { id: 'flow', title: 'Data flow', draw: () => flowLayers(flows, mark) },
    { id: 'adapters', title: 'Adapters', draw: () => adapterLayers(flows, mark) },
  ];
  const isShown = ({ id }: Choice): boolean => view.layers?.[id] ?? true;
  const boxes = seated(seats).map(([, seat]): Box => seat);
  const blocks = Int32Array.from(seated(seats), ([kernel]) => kernel);
  const layers: Layer[] = [
    { kind: 'rects', id: 'fabric', rects: packBoxes([fabric]), fill: 'area' },
    { kind: 'rects', id: 'kernels', rects: packBoxes(boxes), blocks, fill: coloring.tones() },
    { kind: 'lines', id: 'kernels', segments: borders(boxes), stroke: 'background', opacity: 1 },
    ...optional.filter(isShown).flatMap(({ draw }) => draw()),
  ];
  return {
    pages: [{ title: 'Fabric', bounds: boxes.reduce(union, fabric), uncovered: true, layers }],
    layers: optional.map((layer) => ({ id: layer.id, title: layer.title, shown: isShown(layer) })),
    colorings: colorings.map(({ id, title }) => ({ id, title })),
    coloring: coloring.id,
  };
}
