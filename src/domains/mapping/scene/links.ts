import type { RectLayer } from '../../../core/contracts/scene.ts';
import { rectLayer } from '../../../core/picture/layers.ts';
import { linearScale, scaleTones } from '../../../core/picture/tones.ts';
import { linkTraffic } from '../metrics/traffic.ts';
import type { Mapping, MappingProblem } from '../model.ts';
import { rangeOf } from '../topology/graph.ts';
import { stepAlong } from '../topology/target.ts';
import { BODY, MARGIN } from './tasks.ts';

const IDLE_WIDTH = 0.012;
const WIDEST = 0.2;

/** A link along a row or column of the floor, from one cell to a later one. */
interface Link {
  readonly isVertical: boolean;
  readonly line: number;
  readonly from: number;
  readonly to: number;
  readonly traffic: number;
}

function linksOf(problem: MappingProblem, mapping: Mapping): Link[] {
  const { floor, target } = problem;
  const { axes } = target;
  return Array.from(linkTraffic(problem, mapping)).flatMap((traffic, index) => {
    const processor = Math.floor(index / axes.length);
    const other = stepAlong(axes[index % axes.length], processor, 1);
    if (other < 0) return [];
    const isVertical = floor.x[processor] === floor.x[other];
    const [along, lines] = isVertical ? [floor.y, floor.x] : [floor.x, floor.y];
    const [from, to] = [along[processor], along[other]].sort((a, b) => a - b);
    return { isVertical, line: lines[processor], from, to, traffic };
  });
}

function keyOf({ isVertical, from, to }: Link): string {
  return `${isVertical} ${from} ${to}`;
}

/** Links that pass other processors run in lanes beside their row or column, the shorter ones nearer. */
function lanesOf(links: readonly Link[]): Map<string, number> {
  const laneOfSpan = new Map<string, number>();
  const lanes: Link[][] = [];
  for (const link of links.filter(({ line }) => line === 0).sort((a, b) => a.to - a.from - (b.to - b.from))) {
    if (link.to - link.from === 1) continue;
    const meets = ({ isVertical, from, to }: Link): boolean =>
      isVertical === link.isVertical && from <= link.to && link.from <= to;
    let lane = lanes.findIndex((others) => !others.some(meets));
    if (lane < 0) lane = lanes.push([]) - 1;
    lanes[lane].push(link);
    laneOfSpan.set(keyOf(link), lane);
  }
  return laneOfSpan;
}

/** Draws a link as a bar between neighbours, or else as a bracket. Busy links are wider, and idle ones are grey. */
export function linkLayers(problem: MappingProblem, mapping: Mapping): RectLayer[] {
  const links = linksOf(problem, mapping);
  const laneOfSpan = lanesOf(links);
  const pitch = (2 * MARGIN) / (Math.max(1, ...laneOfSpan.values()) + 2);
  const high = Math.max(rangeOf(Float64Array.from(links, ({ traffic }) => traffic)).most, 1);
  const rectsOf = (link: Link): number[][] => {
    const { line, from, to, traffic } = link;
    const lane = laneOfSpan.get(keyOf(link));
    const widthUpTo = (widest: number): number =>
      Math.min(IDLE_WIDTH, widest / 2) * (1 - traffic / high) + (widest * traffic) / high;
    if (lane === undefined) {
      const width = widthUpTo(WIDEST);
      return [[from + 1 - MARGIN, line + 0.5 - width / 2, 2 * MARGIN, width]];
    }
    const width = widthUpTo(0.8 * pitch);
    const reach = (lane + 1) * pitch;
    // Each lane has its own place on the processor's edge, clear of the bar in the middle.
    const inset = MARGIN + ((BODY - WIDEST) / 2) * (reach / (2 * MARGIN));
    const [left, right] = [from + 1 - inset - width / 2, to + inset - width / 2];
    const edge = line + 1 - MARGIN;
    return [
      [left, edge, width, reach],
      [left, edge + reach - width / 2, right - left + width, width],
      [right, edge, width, reach],
    ];
  };
  const drawn = links.flatMap((link) =>
    rectsOf(link).map(([x, y, width, height]) => ({
      ...(link.isVertical ? { x: y, y: x, width: height, height: width } : { x, y, width, height }),
      traffic: link.traffic,
    })),
  );
  const [idle, busy] = [true, false].map((wanted) => drawn.filter(({ traffic }) => (traffic === 0) === wanted));
  const volumes = Float32Array.from(busy, ({ traffic }) => traffic);
  const fill = scaleTones(volumes, linearScale('heat', 'Link traffic', 'volume', 0, high));
  return [rectLayer(idle, 'edge'), rectLayer(busy, fill)];
}
