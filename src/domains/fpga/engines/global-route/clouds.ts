import type { LineLayer } from '../../../../core/contracts/scene.ts';
import { lineLayer } from '../../../../core/picture/layers.ts';
import type { ChannelGrid } from '../../route/global/channels.ts';
import { laneOf } from '../../scene/global-routes.ts';
import type { Subnets } from './subnets.ts';

/** All lines of a layer have one opacity, so segments are sorted into bands of probability, with a layer for each. */
const BANDS = [
  { minChance: 0.03, stroke: 'accent', opacity: 0.15 },
  { minChance: 0.2, stroke: 'accent', opacity: 0.35 },
  { minChance: 0.45, stroke: 'accent', opacity: 0.65 },
  { minChance: 0.95, stroke: 'text', opacity: 0.45 },
] as const;
const MAX_CONNECTIONS = 6000;
/** Wide lines are slow to draw. */
const MAX_WIDE_LINES = 3000;

/** Draws each segment that a connection may take, the stronger the likelier. `chances` are by route, from 0 to 255. */
export function routeClouds(subnets: Subnets, channels: ChannelGrid, chances: Uint8ClampedArray): LineLayer[] {
  const { plans, firstOfPlan, firstRoute, firstSegment, segments } = subnets;
  const lines = BANDS.map((): number[] => []);
  const stride = Math.ceil(plans.length / MAX_CONNECTIONS);
  for (let plan = 0; plan < plans.length; plan += stride) {
    const chanceOfSegment = new Map<number, number>();
    for (let route = firstRoute[firstOfPlan[plan]]; route < firstRoute[firstOfPlan[plan + 1]]; route++) {
      for (const segment of segments.subarray(firstSegment[route], firstSegment[route + 1]))
        chanceOfSegment.set(segment, (chanceOfSegment.get(segment) ?? 0) + chances[route] / 255);
    }
    const lane = laneOf(plan);
    for (const [segment, chance] of chanceOfSegment) {
      const band = BANDS.findLastIndex(({ minChance }) => chance >= minChance);
      lines[band]?.push(...channels.endsOf(segment).flatMap(([x, y]) => [x + lane, y + lane]));
    }
  }
  const note = `Pink routes are undecided, and as strong as they are likely.${stride > 1 ? ` One connection in ${stride} is drawn.` : ''}`;
  const isSparse = lines.every(({ length }) => length <= 4 * MAX_WIDE_LINES);
  return BANDS.map(({ stroke, opacity }, band) => ({
    ...lineLayer(lines[band], stroke, opacity, stroke === 'accent' && isSparse ? 2 : 0),
    note: band === 0 ? note : undefined,
  }));
}
