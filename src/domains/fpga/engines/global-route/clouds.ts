import { CLOUDS } from '../../../../algorithms/search/mean-field/clouds.ts';
import type { LineLayer } from '../../../../core/contracts/scene.ts';
import type { Channels } from '../../route/global/channels.ts';
import { laneOf } from '../../scene/global-routes.ts';
import type { Subnets } from './subnets.ts';

/** A line has one opacity, so the chances are drawn in bands, each from its least. */
const BANDS = [
  { least: 0.03, stroke: 'accent', opacity: 0.15 },
  { least: 0.2, stroke: 'accent', opacity: 0.35 },
  { least: 0.45, stroke: 'accent', opacity: 0.65 },
  { least: 0.95, stroke: 'text', opacity: 0.45 },
] as const;
const MOST_CONNECTIONS = 6000;
/** Wide lines are slow to draw. */
const MOST_WIDE_LINES = 3000;

/** Each segment that a connection may take, as strong as it is likely. `chances` are those of the routes, in 255ths. */
export function routeClouds(subnets: Subnets, channels: Channels, chances: Uint8ClampedArray): LineLayer[] {
  const { plans, firstOfPlan, firstRoute, firstSegment, segments } = subnets;
  const lines = BANDS.map((): number[] => []);
  const stride = Math.ceil(plans.length / MOST_CONNECTIONS);
  for (let plan = 0; plan < plans.length; plan += stride) {
    const chanceOfSegment = new Map<number, number>();
    for (let route = firstRoute[firstOfPlan[plan]]; route < firstRoute[firstOfPlan[plan + 1]]; route++) {
      for (const segment of segments.subarray(firstSegment[route], firstSegment[route + 1]))
        chanceOfSegment.set(segment, (chanceOfSegment.get(segment) ?? 0) + chances[route] / 255);
    }
    const lane = laneOf(plan);
    for (const [segment, chance] of chanceOfSegment) {
      const band = BANDS.findLastIndex(({ least }) => chance >= least);
      lines[band]?.push(...channels.endsOf(segment).flatMap(([x, y]) => [x + lane, y + lane]));
    }
  }
  const note = `Pink routes are undecided, and as strong as they are likely.${stride > 1 ? ` One connection in ${stride} is drawn.` : ''}`;
  const isSparse = lines.every(({ length }) => length <= 4 * MOST_WIDE_LINES);
  return BANDS.map(({ stroke, opacity }, band) => ({
    kind: 'lines',
    id: CLOUDS.id,
    segments: Float32Array.from(lines[band]),
    stroke,
    opacity,
    width: stroke === 'accent' && isSparse ? 2 : undefined,
    note: band === 0 ? note : undefined,
  }));
}
