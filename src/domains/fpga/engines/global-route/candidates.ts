// The routing model of Haritaoğlu's thesis, Section 3.4. A net is split into two-pin connections along its spanning
// tree. A connection is split into subnets, each of which has a few shortest routes to choose from.

import { cross } from 'd3-array';
import { entryOf } from '../../../../core/lists.ts';
import { blocksOn } from '../../../../core/netlist.ts';
import type { Point } from '../../architecture/device.ts';
import type { FpgaProblem, Placement } from '../../model.ts';
import type { ChannelGrid } from '../../route/global/channels.ts';

/** The routes to choose from, each as its segments in order. */
type Choices = readonly (readonly number[])[];

/** A connection whose path is one choice from each of its subnets in turn. */
export interface Plan {
  readonly net: number;
  readonly from: number;
  readonly to: number;
  readonly subnets: readonly Choices[];
}

/** A long connection's middle leg is tried in this many places along each axis, evenly spread. */
const MAX_PLACES = 16;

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

/** Up to `MAX_PLACES` of the places after `from`, as far as `to`. */
function placesUpTo(from: number, to: number): number[] {
  const count = Math.min(Math.abs(to - from), MAX_PLACES);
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
      entryOf(exits, key, () => ({ box, ways: [] })).ways.push([segment]);
    }
  }
  return [...exits.values()];
}

function subnetsOf(channels: ChannelGrid, { x, y }: Placement, from: number, to: number): Choices[] {
  const [here, there] = [from, to].map((block) => channels.around(x[block], y[block]));
  const shared = here.find((segment) => there.includes(segment));
  if (shared !== undefined) return [[[shared]]];
  const pairs = cross(exitsOf(channels, here), exitsOf(channels, there));
  const distances = pairs.map(([{ box: a }, { box: b }]) => Math.abs(a[0] - b[0]) + Math.abs(a[1] - b[1]));
  const shortest = Math.min(...distances);
  const nearest = pairs
    .filter((_, at) => distances[at] === shortest)
    .map(([exit, entry]) => [exit.ways, twoBendRoutes(channels, exit.box, entry.box), entry.ways]);
  if (nearest.length === 1) return nearest[0];
  // Blocks in one row or column have a channel on either side, so their three choices are not independent.
  return [
    nearest.flatMap(([starts, [middle], ends]) => cross(starts, ends, (start, end) => [...start, ...middle, ...end])),
  ];
}

/** The connections of a net. Global nets have none, and blocks that are off the device are left out. */
export function* eachPlanOf(
  { circuit }: FpgaProblem,
  placement: Placement,
  channels: ChannelGrid,
  net: number,
): Generator<Plan, void, void> {
  if (circuit.netlist.isGlobal[net]) return;
  const { x, y } = placement;
  const isOnDevice = (block: number): boolean => channels.around(x[block], y[block]).length > 0;
  const blocks = [...new Set(blocksOn(circuit.netlist, net))].filter(isOnDevice);
  for (const [from, to] of spanningTree(blocks, placement))
    yield { net, from, to, subnets: subnetsOf(channels, placement, from, to) };
}

export function plansOf(problem: FpgaProblem, placement: Placement, channels: ChannelGrid, net: number): Plan[] {
  return [...eachPlanOf(problem, placement, channels, net)];
}
