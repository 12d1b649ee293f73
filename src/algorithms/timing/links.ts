// Gives each node a slot (an arrival time) for every tag that reaches it, and each arc a link from each slot before it
// to the matching slot after it.

import { entryOf, IntList } from '../../core/lists.ts';
import type { TimingGraph } from './graph.ts';
import type { Start } from './starts.ts';
import { DROPPED } from './tags.ts';

/** Describes an arc on which paths start, or change their tags. */
export interface Route {
  /** These paths replace the ones that arrive at the arc's first node. */
  readonly starts?: readonly Start[];
  readonly change?: (tag: number) => number;
}

interface Routed extends Pick<TimingGraph, 'vertexCount' | 'order' | 'arcFrom' | 'arcTo' | 'arcsInto'> {
  /** Each arc's index into `routes`, or -1. */
  readonly arcRoute: Int32Array;
  readonly routes: readonly Route[];
  /** Whether a node may have a slot for a tag that does not get to it. */
  readonly mayHaveIdleSlots: boolean;
}

export type Links = Pick<TimingGraph, 'firstSlot' | 'firstLink' | 'links' | 'startTimes'> & {
  readonly tagOfSlot: Int32Array;
};

/** The tags at each node, in the order in which the nodes were visited. */
class NodeTags {
  readonly tags = new IntList();
  readonly first: Int32Array;
  readonly count: Int32Array;

  constructor(private readonly graph: Routed) {
    [this.first, this.count] = [0, 1].map(() => new Int32Array(2 * graph.vertexCount));
  }

  /**
   * Most designs have a single tag, which every node can get without a search. Returns the number of links, or
   * undefined if there are several tags.
   */
  spreadOnlyTag(): number | undefined {
    const { routes, arcTo, order, mayHaveIdleSlots } = this.graph;
    const tag = routes.find(({ starts }) => starts?.length)?.starts?.[0].tag;
    const keepsTag = ({ starts, change }: Route): boolean => !change && !starts?.some((start) => start.tag !== tag);
    if (tag === undefined || !mayHaveIdleSlots || !routes.every(keepsTag)) return undefined;
    this.tags.push(tag);
    this.count.fill(1, 0, 2 * order.length);
    return arcTo.reduce((sum, _, arc) => sum + this.widthOf(arc), 0);
  }

  /** Propagates the tags through the graph. Returns the number of links, or undefined as soon as it exceeds `most`. */
  search(most: number): number | undefined {
    const { tags, first, count } = this;
    const { order, arcsInto } = this.graph;
    const lastNodeOfTag: number[] = [];
    let linkCount = 0;
    for (const vertex of order) {
      for (let node = 2 * vertex; node < 2 * vertex + 2; node++) {
        first[node] = tags.length;
        for (let at = arcsInto.start[node]; at < arcsInto.start[node + 1]; at++) {
          const arc = arcsInto.items[at];
          for (let place = 0; place < this.widthOf(arc); place++) {
            const tag = this.tagAfter(arc, place);
            if (tag === DROPPED) continue;
            if (lastNodeOfTag[tag] !== node) tags.push(tag);
            lastNodeOfTag[tag] = node;
            if (++linkCount > most) return undefined;
          }
        }
        count[node] = tags.length - first[node];
      }
    }
    return linkCount;
  }

  /** The number of tags or starts that enter an arc. */
  widthOf(arc: number): number {
    const { arcRoute, routes, arcFrom } = this.graph;
    return (arcRoute[arc] < 0 ? undefined : routes[arcRoute[arc]].starts?.length) ?? this.count[arcFrom[arc]];
  }

  /** The tag with which one of those leaves the arc. */
  tagAfter(arc: number, place: number): number {
    const { arcRoute, routes, arcFrom } = this.graph;
    const route = arcRoute[arc] < 0 ? undefined : routes[arcRoute[arc]];
    const tag = route?.starts ? route.starts[place].tag : this.tags.at(this.first[arcFrom[arc]] + place);
    return route?.change ? route.change(tag) : tag;
  }
}

/** Returns undefined if there would be more than `most` links. */
export function linkTags(graph: Routed, most: number): Links | undefined {
  const { arcFrom, arcTo, arcRoute, routes, vertexCount } = graph;
  const found = new NodeTags(graph);
  const { tags, first, count } = found;
  const linkCount = found.spreadOnlyTag() ?? found.search(most);
  if (linkCount === undefined) return undefined;

  const firstSlot = new Int32Array(2 * vertexCount + 1);
  const tagOfSlot = new Int32Array(count.reduce((sum, each) => sum + each, 0));
  for (let node = 0; node < 2 * vertexCount; node++) {
    firstSlot[node + 1] = firstSlot[node] + count[node];
    for (let place = 0; place < count[node]; place++) tagOfSlot[firstSlot[node] + place] = tags.at(first[node] + place);
  }

  const firstLink = new Int32Array(arcTo.length + 1);
  const links = new Int32Array(2 * linkCount);
  const slotOfTime = new Map<number, number>();
  const slotOfTag: number[] = [];
  let end = 0;
  for (let arc = 0; arc < arcTo.length; arc++) {
    const starts = arcRoute[arc] < 0 ? undefined : routes[arcRoute[arc]].starts;
    for (let slot = firstSlot[arcTo[arc]]; slot < firstSlot[arcTo[arc] + 1]; slot++) slotOfTag[tagOfSlot[slot]] = slot;
    for (let place = 0; place < found.widthOf(arc); place++) {
      const tag = found.tagAfter(arc, place);
      if (tag === DROPPED) continue;
      links[end++] = starts
        ? entryOf(slotOfTime, starts[place].time, () => tagOfSlot.length + slotOfTime.size)
        : firstSlot[arcFrom[arc]] + place;
      links[end++] = slotOfTag[tag];
    }
    firstLink[arc + 1] = end;
  }
  return { firstSlot, firstLink, links, tagOfSlot, startTimes: Float64Array.from(slotOfTime.keys()) };
}
