import type { Layer, RectLayer, RouteLayer } from '../../../core/contracts/scene.ts';
import { accumulate, indicesWhere } from '../../../core/netlist.ts';
import { type Histogram, histogramOf } from '../../../core/picture/histogram.ts';
import { lineLayer, polyline, rectLayer, whenZoomedIn, whenZoomedOut } from '../../../core/picture/layers.ts';
import { linearScale, scaleTones } from '../../../core/picture/tones.ts';
import { mixSeed } from '../../../core/random.ts';
import type { Point } from '../architecture/device.ts';
import type { FpgaProblem, Placement } from '../model.ts';
import { ChannelGrid } from '../route/global/channels.ts';
import { densitiesOf } from '../route/global/check.ts';
import { connectionsOf, type GlobalRoutes } from '../route/global/routes.ts';
import { CHANNEL_HALF } from '../route/island.ts';

export const DENSITY_LAYER = 'density';
/** The routes replace the densities once both a site and the whole device reach these widths in pixels. */
const SITE_PIXELS = 70;
const DEVICE_PIXELS = 1400;
/** The gap between a segment's bar and each of its switch boxes, in sites. */
const BAR_GAP = 0.12;
/** A segment with this many routes gets a bar of middle width. */
const MIDDLE_DENSITY = 8;

/** An offset that keeps a route apart from the others. It applies along both axes, so that corners stay closed. */
export function laneOf(connection: number): number {
  return 1.6 * CHANNEL_HALF * (mixSeed(connection, 0) / 2 ** 32 - 0.5);
}

function densityLayer(channels: ChannelGrid, routes: GlobalRoutes): RectLayer {
  const densities = densitiesOf(channels, routes);
  const used = indicesWhere(channels.count, (segment) => densities[segment] > 0);
  const rects = new Float32Array(4 * used.length);
  const high = densities.reduce((most, density) => Math.max(most, density), 1);
  used.forEach((segment, index) => {
    // The fullest segments have the palest colour, so they are drawn wider to stand out. The width does not depend on
    // the peak, or a routing with a lower peak would look fuller.
    const short = CHANNEL_HALF * (0.3 + (1.7 * densities[segment]) / (densities[segment] + MIDDLE_DENSITY));
    const { x, y, isVertical } = channels.placeOf(segment);
    const rect = isVertical
      ? [x + 1 - short / 2, y + BAR_GAP, short, 1 - 2 * BAR_GAP]
      : [x + BAR_GAP, y + 1 - short / 2, 1 - 2 * BAR_GAP, short];
    rects.set(rect, 4 * index);
  });
  const values = Float32Array.from(used, (segment) => densities[segment]);
  return rectLayer(rects, scaleTones(values, linearScale('heat', 'Channel density', 'routes', 0, high)));
}

function routeLines(
  { circuit }: FpgaProblem,
  { x, y }: Placement,
  channels: ChannelGrid,
  routes: GlobalRoutes,
): RouteLayer {
  const segments: number[] = [];
  const netStart = new Int32Array(circuit.netlist.netCount + 1);
  /** A stub leads from the edge of a block into the middle of a segment beside it. */
  const stub = (block: number, segment: number, lane: number): Point[] => {
    const [[left, bottom], [right, top]] = channels.endsOf(segment);
    const middle: Point = [(left + right) / 2 + lane, (bottom + top) / 2 + lane];
    const inward = (line: number, cell: number): number => line + CHANNEL_HALF * Math.sign(cell + 0.5 - line);
    return [left === right ? [inward(left, x[block]), middle[1]] : [middle[0], inward(top, y[block])], middle];
  };
  connectionsOf(routes).forEach(({ net, from, to, path }, index) => {
    const lane = laneOf(index);
    const joints = Array.from(
      path.subarray(1),
      (segment, at) => channels.jointOf(path[at], segment) ?? channels.endsOf(segment)[0],
    );
    const points = [
      ...stub(from, path[0], lane),
      ...joints.map(([across, up]): Point => [across + lane, up + lane]),
      ...stub(to, path[path.length - 1], lane).reverse(),
    ];
    segments.push(...polyline(points));
    netStart[net + 1] += points.length - 1;
  });
  return { ...lineLayer(segments, 'text', 0.6), kind: 'routes', netStart: accumulate(netStart) };
}

/** Shows how full the channels are when zoomed out, and each route when zoomed in. */
export function globalLayers(problem: FpgaProblem, placement: Placement, routes: GlobalRoutes): Layer[] {
  const channels = new ChannelGrid(problem.device);
  const scale = Math.max(SITE_PIXELS, DEVICE_PIXELS / Math.max(problem.device.width, problem.device.height));
  return [
    whenZoomedOut(scale, densityLayer(channels, routes)),
    whenZoomedIn(scale, routeLines(problem, placement, channels, routes)),
  ];
}

/**
 * Counts the segments in use by density. Pressing a bar selects, for each of its segments, a block routed through it.
 */
export function densityHistogram({ device }: FpgaProblem, routes: GlobalRoutes): Histogram {
  const channels = new ChannelGrid(device);
  const blockOfSegment = new Int32Array(channels.count);
  for (const { from, path } of connectionsOf(routes)) for (const segment of path) blockOfSegment[segment] = from;
  const densities = densitiesOf(channels, routes).map((density) => density || Number.NaN);
  return histogramOf({ title: 'Density', unit: 'routes', noun: 'segment' }, densities, blockOfSegment);
}
