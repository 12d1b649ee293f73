// The delays of routing wires, from their resistance and load.
import type { RoutingDelays } from '../architecture/device.ts';
import type { Channels, Segment } from '../route/routing.ts';

/** The length that is assumed for a wire that crosses the whole device. */
const LONG_LINE = 32;

export function commonSegment({ segments }: Channels): Segment {
  return segments.reduce((most, segment) => (segment.frequency > most.frequency ? segment : most));
}

/** Elmore's delay of a wire that spans some tiles. Every switch is taken as a buffer, so it is the same on any route. */
export function wireDelay({ directional, input }: Channels, segment: Segment, tiles: number): number {
  const { driver, metalFarads, metalOhms } = segment;
  // Both ways, three wires drive each end and two each corner between, and so do pins. One buffer at a corner reads it.
  const drivers = directional ? 1 : 3 * tiles + 4;
  const load = tiles * (metalFarads + input.inFarads) + drivers * driver.outFarads + (tiles + 1) * driver.inFarads;
  return driver.ns + 1e9 * load * (driver.ohms + (tiles * metalOhms) / 2);
}

/** A connection takes one wire, and one more for each wire's length that it goes. */
export function distanceDelays(channels: Channels): RoutingDelays {
  const segment = commonSegment(channels);
  const length = Number.isFinite(segment.length) ? segment.length : LONG_LINE;
  const wireNs = wireDelay(channels, segment, length);
  return { baseNs: channels.input.ns + wireNs, perSiteNs: wireNs / length };
}
