import type { Random } from '../../../../core/random.ts';
import { forEachEdge, type Graph } from '../../topology/graph.ts';
import type { Machine } from '../machine.ts';

/** Maps one cluster to each processor, and improves that by Kernighan-Lin passes of swaps. */
export class ClusterSwapper {
  readonly processorOf: Int32Array;
  /** The volume between clusters a and b is at `a * count + b`. */
  private readonly volumes: Float64Array;
  /** What the edges of cluster a would cost on processor p, at `a * count + p`. */
  private readonly costs: Float64Array;

  constructor(
    graph: Graph,
    clusterOf: Int32Array,
    private readonly machine: Machine,
  ) {
    const { count } = machine;
    this.processorOf = new Int32Array(count).map((_, cluster) => cluster);
    this.volumes = new Float64Array(count * count);
    this.costs = new Float64Array(count * count);
    forEachEdge(graph, (one, other, volume) => {
      if (clusterOf[one] === clusterOf[other]) return;
      this.volumes[clusterOf[one] * count + clusterOf[other]] += volume;
      this.volumes[clusterOf[other] * count + clusterOf[one]] += volume;
    });
  }

  scatter(random: Random): void {
    random.shuffle(this.processorOf);
    this.costs.fill(0);
    for (const [cluster, processor] of this.processorOf.entries()) this.charge(cluster, processor, 1);
  }

  /** Swaps the best unmoved pair until none is left, keeps the best prefix of the swaps, and returns its gain. */
  *pass(): Generator<void, number, void> {
    let free = [...this.processorOf.keys()];
    const swaps: number[][] = [];
    let best = { gain: 0, swaps: 0 };
    for (let total = 0; free.length > 1; ) {
      const { pair, gain } = this.bestSwap(free);
      this.swap(pair);
      swaps.push(pair);
      free = free.filter((cluster) => !pair.includes(cluster));
      total += gain;
      if (total > best.gain) best = { gain: total, swaps: swaps.length };
      yield;
    }
    for (const pair of swaps.slice(best.swaps)) this.swap(pair);
    return best.gain;
  }

  private bestSwap(free: readonly number[]): { pair: number[]; gain: number } {
    const { costs, volumes, processorOf } = this;
    const { count, hops } = this.machine;
    let best = { pair: [0, 0], gain: Number.NEGATIVE_INFINITY };
    for (let first = 0; first < free.length; first++) {
      const one = free[first];
      const here = processorOf[one];
      for (let second = first + 1; second < free.length; second++) {
        const other = free[second];
        const there = processorOf[other];
        const oneGains = costs[one * count + here] - costs[one * count + there];
        const apart = oneGains + costs[other * count + there] - costs[other * count + here];
        // Each move on its own would shorten the edge between the two to nothing, but a swap keeps its length.
        const gain = apart - 2 * volumes[one * count + other] * hops[here * count + there];
        if (gain > best.gain) best = { pair: [one, other], gain };
      }
    }
    return best;
  }

  private swap([one, other]: readonly number[]): void {
    const { processorOf } = this;
    for (const cluster of [one, other]) this.charge(cluster, processorOf[cluster], -1);
    [processorOf[one], processorOf[other]] = [processorOf[other], processorOf[one]];
    for (const cluster of [one, other]) this.charge(cluster, processorOf[cluster], 1);
  }

  /** Updates the costs of a cluster's neighbours when it arrives on a processor (`sign` 1) or leaves it (-1). */
  private charge(cluster: number, processor: number, sign: number): void {
    const { costs, volumes } = this;
    const { count, hops } = this.machine;
    for (let other = 0; other < count; other++) {
      const volume = sign * volumes[cluster * count + other];
      if (volume === 0) continue;
      for (let place = 0; place < count; place++)
        costs[other * count + place] += volume * hops[processor * count + place];
    }
  }
}
