import type { Layer, LineLayer } from '../../../core/contracts/scene.ts';
import { packBoxes } from '../../../core/contracts/scene.ts';
import { pinAt, spanOf } from '../evaluate.ts';
import type { Floorplan, FloorplanProblem } from '../model.ts';
import { type Router, routesOf } from '../routing/router.ts';
import type { PageView, TierView } from './views.ts';

/** More lines than this hide the blocks. */
const MAX_LINES = 12_000;
/** Marks, in shares of the outline's side. */
const MARK_SIDE = 0.005;
/** The widths in pixels of overflowing boundaries, and the overflow, in shares of the capacity, up to which each is used. */
const OVERFLOW_WIDTHS = [
  [2, 0.1],
  [4, 0.3],
  [7, Number.POSITIVE_INFINITY],
] as const;

function pointIn({ left, bottom, squash }: TierView, x: number, y: number): [number, number] {
  return [left + x, bottom + y * squash];
}

function marks(
  id: string,
  { width, height }: FloorplanProblem,
  points: readonly (readonly number[])[],
  fill: 'text' | 'accent',
): Layer {
  const side = MARK_SIDE * Math.max(width, height);
  return {
    kind: 'rects',
    id,
    fill,
    rects: packBoxes(points.map(([x, y]) => ({ x: x - side / 2, y: y - side / 2, width: side, height: side }))),
  };
}

/** Lines from the middle of each net's box to its pins, each on its own tier. */
export function netLayer(problem: FloorplanProblem, plan: Floorplan, page: PageView): LineLayer {
  const { netStart, blockOfPin, netCount } = problem.netlist;
  const stride = Math.ceil(blockOfPin.length / MAX_LINES);
  const segments: number[] = [];
  for (let net = 0; net < netCount; net += stride) {
    const { x, y, halfPerimeter } = spanOf(problem, plan, net);
    for (let pin = netStart[net]; pin < netStart[net + 1] && !Number.isNaN(halfPerimeter); pin++) {
      const view = page.tiers.at(plan.tier[blockOfPin[pin]] ?? 0);
      if (view)
        segments.push(
          ...pointIn(view, x, y),
          ...pointIn(view, pinAt(problem, plan, pin, 0), pinAt(problem, plan, pin, 1)),
        );
    }
  }
  const opacity = Math.min(0.4, Math.max(0.05, 600 / (segments.length / 2 + 1)));
  return {
    kind: 'lines',
    id: 'nets',
    segments: Float32Array.from(segments),
    stroke: 'wire',
    opacity,
    note: stride > 1 ? `One net in ${stride} is drawn.` : undefined,
  };
}

/** A via is drawn in the middle of its net's box, as a mark on the tier above each gap and, in the stack, as a line. */
export function tsvLayers(problem: FloorplanProblem, plan: Floorplan, page: PageView): Layer[] {
  const vias: number[][] = [];
  for (let net = 0; net < problem.netlist.netCount; net++) {
    const span = spanOf(problem, plan, net);
    const [x, y] = [Math.min(Math.max(span.x, 0), problem.width), Math.min(Math.max(span.y, 0), problem.height)];
    for (
      let tier = span.lowestTier + 1;
      tier <= Math.min(span.highestTier, problem.tiers - 1) && !Number.isNaN(x + y);
      tier++
    )
      vias.push([...pointIn(page.tiers[tier], x, y), ...pointIn(page.tiers[tier - 1], x, y)]);
  }
  const opacity = Math.min(0.6, Math.max(0.08, (40 * problem.tiers) / (vias.length + 1)));
  const lines: Layer = { kind: 'lines', id: 'tsvs', segments: Float32Array.from(vias.flat()), stroke: 'wire', opacity };
  return [...(page.panels.length === 0 ? [lines] : []), marks('tsvs', problem, vias, 'text')];
}

/** From pin to pin, crossing over in the bin that the router chose. */
function routeSegments(router: Router): number[] {
  const { grid, pins, from, to } = router;
  return [...from.keys()].slice(0, MAX_LINES).flatMap((wire) => {
    const [x1, y1, x2, y2] = [pins.x[from[wire]], pins.y[from[wire]], pins.x[to[wire]], pins.y[to[wire]]];
    const { alongX, crossing } = router.bendsOf(wire);
    // Wires that share a bin fan out over it.
    const within = crossing + 0.1 + 0.8 * ((wire * 0.618) % 1);
    if (!alongX)
      return [
        x1,
        y1,
        x1,
        within * grid.binHeight,
        x1,
        within * grid.binHeight,
        x2,
        within * grid.binHeight,
        x2,
        within * grid.binHeight,
        x2,
        y2,
      ];
    const x = crossing === grid.columnOf(x1) ? x1 : crossing === grid.columnOf(x2) ? x2 : within * grid.binWidth;
    return [x1, y1, x, y1, x, y1, x, y2, x, y2, x2, y2];
  });
}

export function routeLayers(problem: FloorplanProblem, plan: Floorplan): Layer[] {
  const router = routesOf(problem, plan);
  if (!router) return [];
  const { pins, from } = router;
  const onModules = [...pins.x.keys()]
    .filter((pin) => pins.blockOfPin[pin] < problem.modules.length)
    .slice(0, MAX_LINES / 2);
  const opacity = Math.min(0.7, Math.max(0.1, 300 / from.length));
  const note = from.length > MAX_LINES ? 'Only the first routes and pins are drawn.' : undefined;
  return [
    { kind: 'lines', id: 'routes', segments: Float32Array.from(routeSegments(router)), stroke: 'wire', opacity, note },
    marks(
      'routes',
      problem,
      onModules.map((pin) => [pins.x[pin], pins.y[pin]]),
      'text',
    ),
  ];
}

/** The grid, with each overflowing boundary the thicker the more it is over. */
export function overflowLayers(problem: FloorplanProblem, plan: Floorplan): Layer[] {
  const grid = routesOf(problem, plan)?.grid;
  if (!grid) return [];
  const { bins, binWidth, binHeight } = grid;
  const segmentOf = (boundary: number): number[] => {
    const [line, at] = [Math.floor(boundary / bins), (boundary % bins) + 1];
    if (line < bins) return [at * binWidth, line * binHeight, at * binWidth, (line + 1) * binHeight];
    return [(line - bins) * binWidth, at * binHeight, (line - bins + 1) * binWidth, at * binHeight];
  };
  const boundaries = [...grid.room.keys()].filter((boundary) => boundary % bins < bins - 1);
  const classOf = (boundary: number): number =>
    OVERFLOW_WIDTHS.findIndex(([, most]) => grid.overflowOf(boundary) <= most * grid.capacityOf(boundary));
  const full = boundaries.filter((boundary) => grid.overflowOf(boundary) > 0);
  const note =
    full.length > 0
      ? 'Red boundaries are over capacity; thicker ones by over 10% and 30%.'
      : 'No boundary is over capacity.';
  return [
    {
      kind: 'lines',
      id: 'overflow',
      segments: Float32Array.from(boundaries.flatMap(segmentOf)),
      stroke: 'text',
      opacity: 0.15,
      note,
    },
    ...OVERFLOW_WIDTHS.map(([width], index): Layer => {
      const segments = Float32Array.from(full.filter((boundary) => classOf(boundary) === index).flatMap(segmentOf));
      return { kind: 'lines', id: 'overflow', segments, stroke: 'danger', opacity: 1, width };
    }),
  ];
}
