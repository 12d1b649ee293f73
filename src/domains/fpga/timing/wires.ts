// The delays of routing wires, from their resistance and load.

import type { RoutingDelays } from '../architecture/device.ts';
import type { Channels, Segment } from '../architecture/wiring.ts';

/** The length that is assumed for a wire that crosses the whole device. */
const LONG_LINE = 32;

export function commonSegment({ segments }: Channels): Segment {
  return segments.reduce((most, segment) => (segment.frequency > most.frequency ? segment : most));
}

/** The Elmore delay of a wire over some tiles. Every switch counts as a buffer, so the route does not matter. */
export function wireDelay({ directional, input }: Channels, segment: Segment, tiles: number): number {
  const { driver, metalFarads, metalOhms } = segment;
  // A bidirectional wire has three drivers at each end, two at each corner between, and one for pins at each tile. One
  // buffer at each corner reads it.
  const drivers = directional ? 1 : 3 * tiles + 4;
  const load = tiles * (metalFarads + input.inFarads) + drivers * driver.outFarads + (tiles + 1) * driver.inFarads;
  return driver.ns + 1e9 * load * (driver.ohms + (tiles * metalOhms) / 2);
}

/** A connection takes one wire, plus one more for each wire length of distance. */
export function distanceDelays(channels: Channels): RoutingDelays {
  const segment = commonSegment(channels);
  const length = Number.isFinite(segment.length) ? segment.length : LONG_LINE;
  const wireNs = wireDelay(channels, segment, length);
  return { baseNs: channels.input.ns + wireNs, perSiteNs: wireNs / length };
}
