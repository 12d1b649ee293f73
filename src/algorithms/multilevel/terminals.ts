import type { Field } from '../electrostatics/field.ts';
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

  /** For each terminal, the x and y of the mean of its neighbours. A larger net counts for less. */
  targets(field: Field): Float32Array {
    const { first, end } = this;
    const { netStart, blockOfPin, weights } = this.nets;
    const sums = new Float64Array(2 * (end - first));
    const totals = new Float64Array(sums.length);
    for (const net of this.touching) {
      const others = netStart[net + 1] - netStart[net] - 1;
      const weight = weights[net] / others;
      for (let axis = 0; axis < 2; axis++) {
        let sum = 0;
        for (let pin = netStart[net]; pin < netStart[net + 1]; pin++) sum += field.centreOf(blockOfPin[pin], axis);
        for (let pin = netStart[net]; pin < netStart[net + 1]; pin++) {
          const block = blockOfPin[pin];
          if (block < first) continue;
          sums[2 * (block - first) + axis] += (weight * (sum - field.centreOf(block, axis))) / others;
          totals[2 * (block - first) + axis] += weight;
        }
      }
    }
    const points = new Float32Array(sums.length);
    for (let at = 0; at < points.length; at++)
      points[at] = totals[at] > 0 ? sums[at] / totals[at] : field.centreOf(first + (at >> 1), at & 1);
    return points;
  }
}
