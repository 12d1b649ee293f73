import { exp, log } from '../../../core/portable-math.ts';

/** The objectives here are exact but rough, and the roughness is modelled as noise of this variance. */
const NOISE = 0.05;
/** Lengthscales to choose from, in the median distance between the points. */
const SCALES = [0.5, 1.5, 4];

/** Matérn's kernel for ν = 5/2. */
function covariance(squareDistance: number, lengthscale: number): number {
  const r = Math.sqrt(5 * Math.max(squareDistance, 0)) / lengthscale;
  return (1 + r + (r * r) / 3) * exp(-r);
}

function dot(a: Float64Array, b: Float64Array, length: number): number {
  let sum = 0;
  for (let at = 0; at < length; at++) sum += a[at] * b[at];
  return sum;
}

/** The rows of the lower Cholesky factor. */
function factorize(size: number, entry: (row: number, column: number) => number): Float64Array[] {
  const rows: Float64Array[] = [];
  for (let index = 0; index < size; index++) {
    const row = new Float64Array(index + 1);
    for (let column = 0; column < index; column++)
      row[column] = (entry(index, column) - dot(row, rows[column], column)) / rows[column][column];
    row[index] = Math.sqrt(Math.max(entry(index, index) - dot(row, row, index), 1e-9));
    rows.push(row);
  }
  return rows;
}

function solveLower(rows: readonly Float64Array[], values: Float64Array): Float64Array {
  const solved = new Float64Array(values.length);
  for (let at = 0; at < solved.length; at++) solved[at] = (values[at] - dot(rows[at], solved, at)) / rows[at][at];
  return solved;
}

/** A Gaussian process with one lengthscale, the likeliest of a few. It knows its points only by their distances. */
export class GaussianProcess {
  private readonly lengthscale: number;
  private readonly factor: readonly Float64Array[];
  private readonly whitened: Float64Array;

  /** `squareDistance` is asked only for a column that is not above the row. */
  constructor(values: readonly number[], squareDistance: (row: number, column: number) => number) {
    const count = values.length;
    const mean = values.reduce((sum, value) => sum + value, 0) / count;
    const spread = Math.sqrt(values.reduce((sum, value) => sum + (value - mean) * (value - mean), 0) / count) || 1;
    const standard = Float64Array.from(values, (value) => (value - mean) / spread);
    const distances = Float64Array.from(values, (_, row) => squareDistance(row, Math.max(row - 1, 0))).sort();
    const median = Math.sqrt(distances[count >> 1]) || 1;
    const fits = SCALES.map((scale) => {
      const lengthscale = scale * median;
      const factor = factorize(count, (row, column) =>
        row === column ? 1 + NOISE : covariance(squareDistance(row, column), lengthscale),
      );
      const whitened = solveLower(factor, standard);
      const misfit = factor.reduce((sum, row, at) => sum + log(row[at]), dot(whitened, whitened, count) / 2);
      return { lengthscale, factor, whitened, misfit };
    });
    const best = fits.reduce((one, other) => (other.misfit < one.misfit ? other : one));
    ({ lengthscale: this.lengthscale, factor: this.factor, whitened: this.whitened } = best);
  }

  /**
   * Returns what draws from the joint posterior at some candidates, given standard normal numbers. `toPoints` has each
   * candidate's square distances to the known points, and `between` gives that between two candidates.
   */
  posterior(
    toPoints: readonly Float64Array[],
    between: (one: number, other: number) => number,
  ): (normals: Float64Array) => Float64Array {
    const { lengthscale, whitened } = this;
    const known = whitened.length;
    const links = toPoints.map((row) =>
      solveLower(
        this.factor,
        row.map((square) => covariance(square, lengthscale)),
      ),
    );
    const means = Float64Array.from(links, (link) => dot(link, whitened, known));
    const factor = factorize(
      links.length,
      (one, other) =>
        covariance(between(one, other), lengthscale) -
        dot(links[one], links[other], known) +
        (one === other ? 1e-6 : 0),
    );
    return (normals) => means.map((mean, at) => mean + dot(factor[at], normals, at + 1));
  }
}
