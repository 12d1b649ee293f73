// Draws detailed routes: how full the channels are when zoomed out, and each wire on its track when zoomed in.

import type { Layer, LineLayer, RectLayer, RouteLayer } from '../../../core/contracts/scene.ts';
import { clamp } from '../../../core/geometry.ts';
import { lineLayer, rectLayer, whenZoomedIn, whenZoomedOut } from '../../../core/picture/layers.ts';
import { linearScale, scaleTones } from '../../../core/picture/tones.ts';
import { formatCount } from '../../../core/text.ts';
import type { WireList } from '../architecture/wiring.ts';
import type { FpgaProblem } from '../model.ts';
import type { Checked } from '../route/check.ts';
import { isTerminal, isWire, Node, type RoutingGraph } from '../route/graph.ts';
import { CHANNEL_HALF } from '../route/island.ts';
import { type Routing, treesOf } from '../route/routing.ts';

/** Tracks can be told apart from this many pixels between them. */
const TRACK_PIXELS = 1.2;
/** The thickness of a channel when zoomed out, in sites. */
const BAR = 0.16;
/** Thick lines are slow to draw. */
const MAX_MARKED = 3000;

/** The point of a vertical or horizontal segment that is nearest to (x, y). */
function nearestOn([x1, y1, x2, y2]: readonly number[], x: number, y: number): number[] {
  return [clamp(x, Math.min(x1, x2), Math.max(x1, x2)), clamp(y, Math.min(y1, y2), Math.max(y1, y2))];
}

/** The switch between two nodes, as the shortest line from an end of one to the other. */
function link(from: readonly number[], to: readonly number[]): number[] {
  const ways = [0, 2].flatMap((end) => [
    [from[end], from[end + 1], ...nearestOn(to, from[end], from[end + 1])],
    [to[end], to[end + 1], ...nearestOn(from, to[end], to[end + 1])],
  ]);
  const length = ([x1, y1, x2, y2]: number[]): number => Math.abs(x1 - x2) + Math.abs(y1 - y2);
  return ways.reduce((best, way) => (length(way) < length(best) ? way : best));
}

const drawn = new WeakMap<Routing, RouteLayer>();

function wireLines(graph: RoutingGraph, routing: Routing): RouteLayer {
  const segments: number[] = [];
  const netStart = new Int32Array(routing.netStart.length);
  treesOf(routing).forEach(({ nodes, parents }, net) => {
    const ends = Array.from(nodes, (node) => graph.ends(node));
    ends.forEach((own, at) => {
      const kinds = [graph.kind[nodes[at]], graph.kind[nodes[parents[at]]]];
      if (isWire(kinds[0])) segments.push(...own);
      // Between a pin and its block's middle there is nothing to see.
      if (parents[at] >= 0 && (kinds.some(isWire) || !kinds.some(isTerminal)))
        segments.push(...link(ends[parents[at]], own));
    });
    netStart[net + 1] = segments.length / 4;
  });
  return { ...lineLayer(segments, 'text', 0.6), kind: 'routes', netStart };
}

/** Draws a rectangle for each tile's length of channel, coloured by the share of its tracks in use. */
function occupancy({ device }: FpgaProblem, { graph, use }: Checked, routing: Routing): RectLayer {
  const { width, height } = device;
  const counts = new Float32Array(2 * width * height);
  for (const node of new Set(routing.nodes.filter((own) => isWire(graph.kind[own])))) {
    const vertical = Number(graph.kind[node] === Node.vertical);
    const first = graph.reach[4 * node + 1] * width + graph.reach[4 * node];
    for (let tile = 0; tile < graph.weight[node]; tile++)
      counts[2 * (first + tile * (vertical ? width : 1)) + vertical] += use[node];
  }
  const [rects, values]: number[][] = [[], []];
  counts.forEach((count, at) => {
    const [x, y] = [(at >> 1) % width, Math.floor(at / (2 * width))];
    if (count === 0) return;
    values.push(count);
    if (at % 2 === 0) rects.push(x + BAR / 2, y + 1 - BAR / 2, 1 - BAR, BAR);
    else rects.push(x + 1 - BAR / 2, y + BAR / 2, BAR, 1 - BAR);
  });
  const scale = linearScale('heat', 'Tracks in use', 'tracks', 0, routing.channelWidth ?? 1);
  return rectLayer(Float32Array.from(rects), scaleTones(values, scale));
}

/** Draws the wires of a fabric that lists them, whether or not they are used. */
export function listedWireLayer({ wires }: WireList): LineLayer {
  const segments = wires.flatMap(({ ends }) => ends);
  return lineLayer(segments, 'text', 0.16);
}

export function routeLayers(problem: FpgaProblem, checked: Checked, routing: Routing): Layer[] {
  const { graph, shared } = checked;
  const lines = drawn.get(routing) ?? wireLines(graph, routing);
  drawn.set(routing, lines);
  const minScale = (TRACK_PIXELS * (routing.channelWidth ?? 0)) / (2 * CHANNEL_HALF);
  const marks = shared.slice(0, MAX_MARKED).flatMap((node) => graph.ends(node));
  const which = shared.length > MAX_MARKED ? `${formatCount(MAX_MARKED)} of the ${formatCount(shared.length)} ` : '';
  const note = shared.length > 0 ? `Red: ${which}wires and pins that nets share.` : undefined;
  return [
    ...(routing.channelWidth ? [whenZoomedOut(minScale, occupancy(problem, checked, routing))] : []),
    // The arrays are copied, because a scene gives its own away.
    whenZoomedIn(minScale, structuredClone(lines)),
    lineLayer(marks, 'background', 1, 5),
    { ...lineLayer(marks, 'danger', 1, 3), note },
  ];
}
