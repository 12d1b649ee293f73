import type { Layer, LineLayer } from '../../../core/contracts/scene.ts';
import { clamp, grown } from '../../../core/geometry.ts';
import { lineLayer, rectLayer } from '../../../core/picture/layers.ts';
import { pinAt, spanOf } from '../evaluate.ts';
import type { Floorplan, FloorplanProblem } from '../model.ts';
import { type Router, routesOf } from '../routing/router.ts';
import type { PageView, TierView } from './views.ts';

/** More lines than this hide the blocks. */
const MAX_LINES = 12_000;
/** The side of a mark, as a share of the outline's side. */
const MARK_SIDE = 0.005;
/** Line widths in pixels, each with the overflow up to which it is used, as a share of the capacity. */
const OVERFLOW_WIDTHS = [
  [2, 0.1],
  [4, 0.3],
  [7, Number.POSITIVE_INFINITY],
] as const;

function pointIn({ die, squash }: TierView, x: number, y: number): [number, number] {
  return [die.x + x, die.y + y * squash];
}

function markLayer({ width, height }: FloorplanProblem, points: readonly (readonly number[])[]): Layer {
  const side = MARK_SIDE * Math.max(width, height);
  const boxes = points.map(([x, y]) => grown({ x, y, width: 0, height: 0 }, side / 2));
  return rectLayer(boxes, 'text');
}

/** Draws lines from the middle of each net's box to its pins, each on its own tier. */
export function netLayer(problem: FloorplanProblem, plan: Floorplan, page: PageView): LineLayer {
  const { netStart, blockOfPin, netCount } = problem.netlist;
  const stride = Math.ceil(blockOfPin.length / MAX_LINES);
  const segments: number[] = [];
  for (let net = 0; net < netCount; net += stride) {
    const { x, y, halfPerimeter } = spanOf(problem, plan, net);
    for (let pin = netStart[net]; pin < netStart[net + 1] && !Number.isNaN(halfPerimeter); pin++) {
      const view = page.tiers.at(plan.tier[blockOfPin[pin]] ?? 0);
      const [pinX, pinY] = [pinAt(problem, plan, pin, 0), pinAt(problem, plan, pin, 1)];
      if (view) segments.push(...pointIn(view, x, y), ...pointIn(view, pinX, pinY));
    }
  }
  const opacity = clamp(600 / (segments.length / 2 + 1), 0.05, 0.4);
  return { ...lineLayer(segments, 'wire', opacity), note: stride > 1 ? `One net in ${stride} is drawn.` : undefined };
}

/** Marks each via in the middle of its net's box, on the upper of its two tiers. The stack also shows it as a line. */
export function tsvLayers(problem: FloorplanProblem, plan: Floorplan, page: PageView): Layer[] {
  const vias: number[][] = [];
  for (let net = 0; net < problem.netlist.netCount; net++) {
    const span = spanOf(problem, plan, net);
    const [x, y] = [clamp(span.x, 0, problem.width), clamp(span.y, 0, problem.height)];
    if (Number.isNaN(x + y)) continue;
    for (let tier = span.lowestTier + 1; tier <= Math.min(span.highestTier, problem.tiers - 1); tier++)
      vias.push([...pointIn(page.tiers[tier], x, y), ...pointIn(page.tiers[tier - 1], x, y)]);
  }
  const lines = lineLayer(vias.flat(), 'wire', clamp((40 * problem.tiers) / (vias.length + 1), 0.08, 0.6));
  return [...(page.panels.length === 0 ? [lines] : []), markLayer(problem, vias)];
}

/** Each wire runs from pin to pin in a Z, whose middle leg lies in the bin that the router chose. */
function routeSegments(router: Router): number[] {
  const { grid, pins, from, to } = router;
  return [...from.keys()].slice(0, MAX_LINES).flatMap((wire) => {
    const [x1, y1, x2, y2] = [pins.x[from[wire]], pins.y[from[wire]], pins.x[to[wire]], pins.y[to[wire]]];
    const { alongX, crossing } = router.bendsOf(wire);
    // Wires that share a bin fan out over it.
    const within = crossing + 0.1 + 0.8 * ((wire * 0.618) % 1);
    const y = within * grid.binHeight;
    if (!alongX) return [x1, y1, x1, y, x1, y, x2, y, x2, y, x2, y2];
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
    .slice(0, MAX_LINES / 2)
    .map((pin) => [pins.x[pin], pins.y[pin]]);
  const opacity = clamp(300 / from.length, 0.1, 0.7);
  const note = from.length > MAX_LINES ? 'Only the first routes and pins are drawn.' : undefined;
  return [{ ...lineLayer(routeSegments(router), 'wire', opacity), note }, markLayer(problem, onModules)];
}

/** Draws the routing grid. The more a boundary overflows, the thicker its line. */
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
    { ...lineLayer(boundaries.flatMap(segmentOf), 'text', 0.15), note },
    ...OVERFLOW_WIDTHS.map(([width], index) =>
      lineLayer(full.filter((boundary) => classOf(boundary) === index).flatMap(segmentOf), 'danger', 1, width),
    ),
  ];
}
