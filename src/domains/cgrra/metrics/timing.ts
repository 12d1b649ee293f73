// Static timing of a whole binding. A value that crosses contexts is registered, so only chains count.
import { type Binding, type Dependences, hops, largest, type Schedule } from '../model.ts';

export interface Timing {
  /** For each operation, the longest path that ends with it, and the longest that begins with it. */
  readonly arrivalNs: Float64Array;
  readonly onwardNs: Float64Array;
  /** For each operation, the longest path through it. */
  readonly throughNs: Float64Array;
  readonly criticalPathNs: number;
  /** The longest path over an edge. */
  overEdgeNs(producer: number, consumer: number): number;
}

/** The delay of the wire from a producer to a consumer. */
type WireDelay = (producer: number, consumer: number) => number;

export function longestPaths(edges: Dependences, delayNs: Float64Array, wireNs: WireDelay): Timing {
  const { producers, consumers, order } = edges;
  const arrivalNs = new Float64Array(delayNs.length);
  const onwardNs = new Float64Array(delayNs.length);
  for (const op of order) {
    let latest = 0;
    for (const producer of producers[op]) latest = Math.max(latest, arrivalNs[producer] + wireNs(producer, op));
    arrivalNs[op] = latest + delayNs[op];
  }
  for (const op of order.toReversed()) {
    let longest = 0;
    for (const consumer of consumers[op]) longest = Math.max(longest, onwardNs[consumer] + wireNs(op, consumer));
    onwardNs[op] = longest + delayNs[op];
  }
  return {
    arrivalNs,
    onwardNs,
    throughNs: arrivalNs.map((arrival, op) => arrival + onwardNs[op] - delayNs[op]),
    criticalPathNs: largest(arrivalNs),
    overEdgeNs: (producer, consumer) => arrivalNs[producer] + wireNs(producer, consumer) + onwardNs[consumer],
  };
}

export function timingOf({ chains, delayNs, wireDelayNs }: Schedule, binding: Binding): Timing {
  return longestPaths(chains, delayNs, (producer, consumer) => wireDelayNs * hops(binding, producer, consumer));
}
