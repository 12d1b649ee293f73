import type { Timer } from './timer.ts';

/** The endpoints that a timed path reaches, as vertices, the least slack first. */
export function endpointsBySlack(timer: Timer): Int32Array {
  const { netCount, endPins } = timer.graph;
  const slacks = Float64Array.from(endPins, (_, end) => timer.slack(netCount + end));
  return endPins
    .map((_, end) => end)
    .filter((end) => Number.isFinite(slacks[end]))
    .sort((a, b) => slacks[a] - slacks[b] || a - b)
    .map((end) => netCount + end);
}

export interface Path {
  /** The arcs from the start of the path, and the block of each. */
  readonly arcs: readonly number[];
  readonly blocks: readonly number[];
  /** The arrival time at the start. */
  readonly launched: number;
}

/** The worst path to an endpoint that has one. */
export function pathTo(timer: Timer, endpoint: number): Path {
  const { arrival, required, delay, graph } = timer;
  const { firstSlot, firstLink, links, arcsInto, arcFrom, arcPin, circuit } = graph;
  const slack = timer.slack(endpoint);
  let slot = firstSlot[2 * endpoint];
  while (required[slot] - arrival[slot] > slack) slot++;
  const arcs: number[] = [];
  const stepBack = (node: number): void => {
    for (let at = arcsInto.start[node]; at < arcsInto.start[node + 1]; at++) {
      const arc = arcsInto.items[at];
      for (let link = firstLink[arc]; link < firstLink[arc + 1]; link += 2) {
        if (links[link + 1] !== slot || arrival[links[link]] + delay[arc] !== arrival[slot]) continue;
        slot = links[link];
        arcs.push(arc);
        return;
      }
    }
    throw new Error('the arrival times are out of date');
  };
  stepBack(2 * endpoint + Number(slot >= firstSlot[2 * endpoint + 1]));
  // The slots of start times come after those that have required times.
  while (slot < required.length) stepBack(arcFrom[arcs[arcs.length - 1]]);
  return { arcs, blocks: arcs.reverse().map((arc) => circuit.blockOfPin[arcPin[arc]]), launched: arrival[slot] };
}
