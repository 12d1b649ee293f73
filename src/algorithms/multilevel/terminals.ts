import type { Nets } from './nets.ts';

/** Finds where their nets pull the terminals of a level, which are the blocks from `first` up to `end`. */
export class TerminalPulls {
  private readonly touching: number[] = [];

  constructor(
    private readonly nets: Nets,
    private readonly first: number,
    private readonly end: number,
  ) {
    const { netStart, blockOfPin, weights } = nets;
    for (let net = 0; net < weights.length; net++) {
      let pin = netStart[net];
      while (pin < netStart[net + 1] && blockOfPin[pin] < first) pin++;
      if (pin < netStart[net + 1]) this.touching.push(net);
    }
  }

  /** For each terminal, the x and y of the mean of its neighbours at `points`. A larger net counts for less. */
  targets(points: Float32Array): Float32Array {
    const { first, end } = this;
    const sums = new Float64Array(2 * (end - first));
    const totals = new Float64Array(end - first);
    for (const net of this.touching) this.addPulls(net, points, sums, totals);
    const targets = points.slice(2 * first, 2 * end);
    for (let at = 0; at < targets.length; at++) if (totals[at >> 1] > 0) targets[at] = sums[at] / totals[at >> 1];
    return targets;
  }

  private addPulls(net: number, points: Float32Array, sums: Float64Array, totals: Float64Array): void {
    const { netStart, blockOfPin, weights } = this.nets;
    const others = netStart[net + 1] - netStart[net] - 1;
    const weight = weights[net] / others;
    let sumX = 0;
    let sumY = 0;
    for (let pin = netStart[net]; pin < netStart[net + 1]; pin++) {
      sumX += points[2 * blockOfPin[pin]];
      sumY += points[2 * blockOfPin[pin] + 1];
    }
    for (let pin = netStart[net]; pin < netStart[net + 1]; pin++) {
      const block = blockOfPin[pin];
      const terminal = block - this.first;
      if (terminal < 0) continue;
      sums[2 * terminal] += (weight * (sumX - points[2 * block])) / others;
      sums[2 * terminal + 1] += (weight * (sumY - points[2 * block + 1])) / others;
      totals[terminal] += weight;
    }
  }
}
