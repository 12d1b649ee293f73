// The thesis's Section 3.4: nets become two-pin connections, and those subnets with a few shortest routes each.

import { blocksOn } from '../../../../core/netlist.ts';
import type { Point } from '../../architecture/device.ts';
import type { FpgaProblem, Placement } from '../../model.ts';
import type { ChannelGrid } from '../../route/global/channels.ts';

/** The routes to choose from, each as its segments in order. */
export type Choices = readonly (readonly number[])[];

/** A connection whose path is one choice from each of its subnets in turn. */
export interface Plan {
  readonly net: number;
  readonly from: number;
  readonly to: number;
  readonly subnets: readonly Choices[];
}

/** A long connection's middle leg is tried in this many places along each axis, evenly spread. */
const MOST_PLACES = 16;

/** The edges of a minimum spanning tree by Prim's method, grown from the first block. */
function* spanningTree(blocks: readonly number[], { x, y }: Placement): Generator<[number, number], void, void> {
  const left = blocks.slice(1);
  const nearest = left.map(() => blocks[0]);
  const distances = left.map(() => Number.POSITIVE_INFINITY);
  for (let newest = blocks[0]; left.length > 0; ) {
    let next = 0;
    for (let at = 0; at < left.length; at++) {
      const distance = Math.abs(x[left[at]] - x[newest]) + Math.abs(y[left[at]] - y[newest]);
      if (distance < distances[at]) nearest[at] = newest;
      distances[at] = Math.min(distances[at], distance);
      if (distances[at] < distances[next]) next = at;
    }
    newest = left[next];
    yield [nearest[next], newest];
    for (const list of [left, nearest, distances]) list.splice(next, 1);
  }
}

/** Up to `MOST_PLACES` of the places after `from`, as far as `to`. */
function placesUpTo(from: number, to: number): number[] {
  const count = Math.min(Math.abs(to - from), MOST_PLACES);
  return Array.from({ length: count }, (_, index) => from + Math.round(((to - from) * (index + 1)) / count));
}

function twoBendRoutes(channels: ChannelGrid, from: Point, to: Point): Choices {
  if (from[0] === to[0] || from[1] === to[1]) return [channels.through(from, to)];
  return [
    ...placesUpTo(from[0], to[0]).map((x) => channels.through(from, [x, from[1]], [x, to[1]], to)),
    ...placesUpTo(from[1], to[1]).map((y) => channels.through(from, [from[0], y], [to[0], y], to)),
  ];
}

/** Each switch box that a block reaches over one segment, with those segments. */
function exitsOf(channels: ChannelGrid, segments: readonly number[]): { box: Point; ways: Choices }[] {
  const exits = new Map<number, { box: Point; ways: number[][] }>();
  for (const segment of segments) {
    for (const box of channels.endsOf(segment)) {
      const key = box[0] * channels.count + box[1];
      if (!exits.get(key)?.ways.push([segment])) exits.set(key, { box, ways: [[segment]] });
    }
  }
  return [...exits.values()];
}

function subnetsOf(channels: ChannelGrid, { x, y }: Placement, from: number, to: number): Choices[] {
  const [here, there] = [from, to].map((block) => channels.around(x[block], y[block]));
  const shared = here.find((segment) => there.includes(segment));
  if (shared !== undefined) return [[[shared]]];
  const entries = exitsOf(channels, there);
  const pairs = exitsOf(channels, here).flatMap((exit) =>
    entries.map((entry) => ({
      exit,
      entry,
      distance: Math.abs(exit.box[0] - entry.box[0]) + Math.abs(exit.box[1] - entry.box[1]),
    })),
  );
  const least = Math.min(...pairs.map(({ distance }) => distance));
  const nearest = pairs
    .filter(({ distance }) => distance === least)
    .map(({ exit, entry }) => [exit.ways, twoBendRoutes(channels, exit.box, entry.box), entry.ways]);
  if (nearest.length === 1) return nearest[0];
  // Blocks in one row or column have a channel on either side, so their three choices are not independent.
  return [
    nearest.flatMap(([starts, [middle], ends]) =>
      starts.flatMap((start) => ends.map((end) => [...start, ...middle, ...end])),
    ),
  ];
}

/** Global nets get none, and neither do blocks that are off the device. */
export function* eachPlanOf(
  { circuit }: FpgaProblem,
  placement: Placement,
  channels: ChannelGrid,
  net: number,
): Generator<Plan, void, void> {
  if (circuit.netlist.isGlobal[net]) return;
  const { x, y } = placement;
  const blocks = [...new Set(blocksOn(circuit.netlist, net))].filter(
    (block) => channels.around(x[block], y[block]).length > 0,
  );
  for (const [from, to] of spanningTree(blocks, placement))
    yield { net, from, to, subnets: subnetsOf(channels, placement, from, to) };
}

export function plansOf(problem: FpgaProblem, placement: Placement, channels: ChannelGrid, net: number): Plan[] {
  return [...eachPlanOf(problem, placement, channels, net)];
}
