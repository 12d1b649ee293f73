import type { WeightedNets } from '../../place/weighted-nets.ts';

/** A probability above this counts as 1, which cannot be divided out of a product again. */
const CERTAIN = 1 - 1e-7;

/**
 * The expected spans of the nets across the rows, or across the columns (Equation 23). For each net and line it keeps
 * the probability that no block of the net is in that line. Dividing one block's factor out of that product gives the
 * probability for the other blocks, so an update takes no longer on a large net.
 */
export class ExpectedSpans {
  /** For net n and line s, at `n * lines + s`: π of Equation 9, leaving out the blocks that are certain to be there. */
  private readonly absent: Float64Array;
  private readonly certain: Int32Array;
  private readonly factors: Float64Array;
  private readonly isCertain: Int32Array;
  private readonly others: Float64Array;
  private readonly noneAfter: Float64Array;

  constructor(
    private readonly nets: WeightedNets,
    readonly lines: number,
  ) {
    this.absent = new Float64Array(nets.netCount * lines).fill(1);
    this.certain = new Int32Array(nets.netCount * lines);
    this.factors = new Float64Array(lines);
    this.isCertain = new Int32Array(lines);
    this.others = new Float64Array(lines);
    this.noneAfter = new Float64Array(lines);
  }

  /** Writes by how much a block in each line lengthens its nets (Equation 28). Its probabilities start at `own[first]`. */
  fields(block: number, own: Float64Array, first: number, into: Float64Array): void {
    const { lines, absent, certain, factors, isCertain, others, noneAfter } = this;
    const { blockStart, netsOfBlock, weights } = this.nets;
    this.divideOut(own, first);
    for (let line = 0; line < lines; line++) into[line] = 0;
    let atFirst = 0;
    for (let at = blockStart[block]; at < blockStart[block + 1]; at++) {
      const row = netsOfBlock[at] * lines;
      const weight = weights[netsOfBlock[at]];
      for (let line = lines - 1, none = 1; line >= 0; line--) {
        others[line] = certain[row + line] > isCertain[line] ? 0 : absent[row + line] * factors[line];
        noneAfter[line] = none;
        none *= others[line];
      }
      // Until the end, `into` holds the steps from each line to the next.
      for (let line = 0, noneUpTo = 1; line < lines - 1; line++) {
        noneUpTo *= others[line];
        atFirst += weight * noneUpTo * (1 - noneAfter[line]);
        into[line + 1] += weight * (noneAfter[line] - noneUpTo);
      }
    }
    into[0] = atFirst;
    for (let line = 1; line < lines; line++) into[line] += into[line - 1];
  }

  /** Updates the products for a block whose probabilities change from those at `own[first]` to `next`. */
  follow(block: number, own: Float64Array, first: number, next: Float64Array): void {
    const { lines, absent, certain, factors, isCertain } = this;
    const { blockStart, netsOfBlock } = this.nets;
    this.divideOut(own, first);
    for (let line = 0; line < lines; line++) {
      if (next[line] > CERTAIN) isCertain[line]--;
      else factors[line] *= 1 - next[line];
    }
    for (let at = blockStart[block]; at < blockStart[block + 1]; at++) {
      const row = netsOfBlock[at] * lines;
      for (let line = 0; line < lines; line++) {
        absent[row + line] *= factors[line];
        certain[row + line] -= isCertain[line];
      }
    }
  }

  private divideOut(own: Float64Array, first: number): void {
    const { lines, factors, isCertain } = this;
    for (let line = 0; line < lines; line++) {
      const value = own[first + line];
      isCertain[line] = value > CERTAIN ? 1 : 0;
      factors[line] = value > CERTAIN ? 1 : 1 / (1 - value);
    }
  }
}
