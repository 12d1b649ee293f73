// Gives each node a slot for every lane that gets to it, and each arc a link for every slot that it leads on from.

import { entryOf, IntList } from '../../core/lists.ts';
import type { TimingGraph } from './graph.ts';
import { DROPPED } from './lanes.ts';
import type { Start } from './starts.ts';

/** How paths take an arc that does more than pass each on in its lane. */
export interface Route {
  /** In place of the paths at the arc's first node. */
  readonly starts?: readonly Start[];
  readonly change?: (lane: number) => number;
}

interface Routed extends Pick<TimingGraph, 'vertexCount' | 'order' | 'arcFrom' | 'arcTo' | 'arcsInto'> {
  /** By arc: its place in `routes`, or -1. */
  readonly arcRoute: Int32Array;
  readonly routes: readonly Route[];
  /** Whether a node may have a slot for a lane that does not get to it. */
  readonly mayHaveIdleSlots: boolean;
}

export type Links = Pick<TimingGraph, 'firstSlot' | 'firstLink' | 'links' | 'startTimes'> & {
  readonly laneOfSlot: Int32Array;
};

/** The lanes at each node, in the order in which the nodes were visited. */
class NodeLanes {
  readonly lanes = new IntList();
  readonly first: Int32Array;
  readonly count: Int32Array;

  constructor(private readonly graph: Routed) {
    [this.first, this.count] = [0, 1].map(() => new Int32Array(2 * graph.vertexCount));
  }

  /**
   * Most designs have one lane, and every node then gets it, with no search. Returns the number of links, or nothing if
   * there are more lanes.
   */
  spreadOnlyLane(): number | undefined {
    const { routes, arcTo, order, mayHaveIdleSlots } = this.graph;
    const lane = routes.find(({ starts }) => starts?.length)?.starts?.[0].lane;
    const keepsLane = ({ starts, change }: Route): boolean => !change && !starts?.some((start) => start.lane !== lane);
    if (lane === undefined || !mayHaveIdleSlots || !routes.every(keepsLane)) return undefined;
    this.lanes.push(lane);
    this.count.fill(1, 0, 2 * order.length);
    return arcTo.reduce((sum, _, arc) => sum + this.widthOf(arc), 0);
  }

  /** Follows the lanes through the graph. Returns the number of links, or nothing once it is over `most`. */
  search(most: number): number | undefined {
    const { lanes, first, count } = this;
    const { order, arcsInto } = this.graph;
    const lastNodeOfLane: number[] = [];
    let linkCount = 0;
    for (const vertex of order) {
      for (let node = 2 * vertex; node < 2 * vertex + 2; node++) {
        first[node] = lanes.length;
        for (let at = arcsInto.start[node]; at < arcsInto.start[node + 1]; at++) {
          const arc = arcsInto.items[at];
          for (let place = 0; place < this.widthOf(arc); place++) {
            const lane = this.laneAfter(arc, place);
            if (lane === DROPPED) continue;
            if (lastNodeOfLane[lane] !== node) lanes.push(lane);
            lastNodeOfLane[lane] = node;
            if (++linkCount > most) return undefined;
          }
        }
        count[node] = lanes.length - first[node];
      }
    }
    return linkCount;
  }

  /** How many paths come to an arc. */
  widthOf(arc: number): number {
    const { arcRoute, routes, arcFrom } = this.graph;
    return (arcRoute[arc] < 0 ? undefined : routes[arcRoute[arc]].starts?.length) ?? this.count[arcFrom[arc]];
  }

  /** The lane in which one of those leaves it. */
  laneAfter(arc: number, place: number): number {
    const { arcRoute, routes, arcFrom } = this.graph;
    const route = arcRoute[arc] < 0 ? undefined : routes[arcRoute[arc]];
    const lane = route?.starts ? route.starts[place].lane : this.lanes.at(this.first[arcFrom[arc]] + place);
    return route?.change ? route.change(lane) : lane;
  }
}

/** Nothing if there would be more links than `most`. */
export function linkLanes(graph: Routed, most: number): Links | undefined {
  const { arcFrom, arcTo, arcRoute, routes, vertexCount } = graph;
  const found = new NodeLanes(graph);
  const { lanes, first, count } = found;
  const linkCount = found.spreadOnlyLane() ?? found.search(most);
  if (linkCount === undefined) return undefined;

  const firstSlot = new Int32Array(2 * vertexCount + 1);
  const laneOfSlot = new Int32Array(count.reduce((sum, each) => sum + each, 0));
  for (let node = 0; node < 2 * vertexCount; node++) {
    firstSlot[node + 1] = firstSlot[node] + count[node];
    for (let place = 0; place < count[node]; place++)
      laneOfSlot[firstSlot[node] + place] = lanes.at(first[node] + place);
  }

  const firstLink = new Int32Array(arcTo.length + 1);
  const links = new Int32Array(2 * linkCount);
  const slotOfTime = new Map<number, number>();
  const slotOfLane: number[] = [];
  let end = 0;
  for (let arc = 0; arc < arcTo.length; arc++) {
    const starts = arcRoute[arc] < 0 ? undefined : routes[arcRoute[arc]].starts;
    for (let slot = firstSlot[arcTo[arc]]; slot < firstSlot[arcTo[arc] + 1]; slot++)
      slotOfLane[laneOfSlot[slot]] = slot;
    for (let place = 0; place < found.widthOf(arc); place++) {
      const lane = found.laneAfter(arc, place);
      if (lane === DROPPED) continue;
      links[end++] = starts
        ? entryOf(slotOfTime, starts[place].time, () => laneOfSlot.length + slotOfTime.size)
        : firstSlot[arcFrom[arc]] + place;
      links[end++] = slotOfLane[lane];
    }
    firstLink[arc + 1] = end;
  }
  return { firstSlot, firstLink, links, laneOfSlot, startTimes: Float64Array.from(slotOfTime.keys()) };
}
