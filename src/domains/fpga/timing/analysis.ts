import { NEVER, NO_LINK, type TimingGraph } from './graph.ts';
import type { DelayLookup } from './lookup.ts';

/** Static timing analysis, against a clock whose period is the critical path. One object can time many placements. */
export class TimingAnalysis {
  /** The caller may fill these in itself, and then call `run`. */
  readonly linkDelays: Float64Array;
  readonly arrival: Float64Array;
  /** The longest delay from each node to an endpoint. */
  readonly remaining: Float64Array;
  readonly arcDelays: Float64Array;
  /** 0 if no path leads from a launch to an endpoint. */
  criticalPath = 0;

  constructor(readonly graph: TimingGraph) {
    this.linkDelays = new Float64Array(graph.links.net.length);
    this.arrival = new Float64Array(graph.launch.length);
    this.remaining = new Float64Array(graph.launch.length);
    this.arcDelays = new Float64Array(graph.from.length);
  }

  /** Runs the analysis with each link's delay looked up for the positions of its blocks. */
  runAt(lookup: DelayLookup, x: ArrayLike<number>, y: ArrayLike<number>): this {
    lookup.estimate(x, y, this.linkDelays);
    return this.run();
  }

  run(): this {
    const { arrival, remaining, arcDelays, linkDelays } = this;
    const { from, to, delay, linkOfArc, endpoints, launch } = this.graph;
    arrival.set(launch);
    for (let arc = 0; arc < from.length; arc++) {
      arcDelays[arc] = delay[arc] + (linkOfArc[arc] === NO_LINK ? 0 : linkDelays[linkOfArc[arc]]);
      arrival[to[arc]] = Math.max(arrival[to[arc]], arrival[from[arc]] + arcDelays[arc]);
    }
    remaining.fill(NEVER);
    this.criticalPath = 0;
    for (const endpoint of endpoints) {
      remaining[endpoint] = 0;
      this.criticalPath = Math.max(this.criticalPath, arrival[endpoint]);
    }
    for (let arc = from.length - 1; arc >= 0; arc--)
      remaining[from[arc]] = Math.max(remaining[from[arc]], remaining[to[arc]] + arcDelays[arc]);
    return this;
  }

  /** The longest path through an arc, as a share of the critical path. */
  arcCriticality(arc: number): number {
    const { from, to } = this.graph;
    return this.share(this.arrival[from[arc]] + this.arcDelays[arc] + this.remaining[to[arc]]);
  }

  nodeCriticality(node: number): number {
    return this.share(this.arrival[node] + this.remaining[node]);
  }

  /** For each link, the highest criticality among its arcs. */
  linkCriticalities(): Float64Array {
    const { linkOfArc } = this.graph;
    const worst = new Float64Array(this.linkDelays.length);
    for (let arc = 0; arc < linkOfArc.length; arc++)
      if (linkOfArc[arc] !== NO_LINK) worst[linkOfArc[arc]] = Math.max(worst[linkOfArc[arc]], this.arcCriticality(arc));
    return worst;
  }

  /** The nodes of the longest path to each of the `count` latest endpoints, from launch to endpoint. */
  worstPaths(count: number): number[][] {
    const { arrival, arcDelays } = this;
    const { from, to, endpoints } = this.graph;
    const previous = new Int32Array(arrival.length).fill(-1);
    for (let arc = 0; arc < from.length; arc++)
      if (arrival[from[arc]] + arcDelays[arc] === arrival[to[arc]]) previous[to[arc]] = from[arc];
    const latest = endpoints.filter((node) => arrival[node] > NEVER).sort((a, b) => arrival[b] - arrival[a]);
    return Array.from(latest.subarray(0, count), (endpoint) => {
      const path: number[] = [];
      for (let node = endpoint; node >= 0; node = previous[node]) path.push(node);
      return path.reverse();
    });
  }

  private share(length: number): number {
    return length > 0 && this.criticalPath > 0 ? Math.min(length / this.criticalPath, 1) : 0;
  }
}
