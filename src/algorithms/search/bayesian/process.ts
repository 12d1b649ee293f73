import { exp, log } from '../../../core/portable-math.ts';
import { meanOf } from '../../learning/scores.ts';
import { dot } from '../../linear-system.ts';

/** The objectives here are exact but rough, and the roughness is modelled as noise of this variance. */
const NOISE = 0.05;
/** This is added to the diagonal of the posterior covariance, to keep it positive definite. */
const JITTER = 1e-6;
/** The lengthscales to choose from, as multiples of the median distance between the points. */
const SCALES = [0.5, 1.5, 4];

/** Matérn's kernel for ν = 5/2. */
function covariance(squareDistance: number, lengthscale: number): number {
  const r = Math.sqrt(5 * Math.max(squareDistance, 0)) / lengthscale;
  return (1 + r + (r * r) / 3) * exp(-r);
}

/** Returns the rows of a matrix's lower Cholesky factor. */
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

/** A Gaussian process, with the Cholesky factor of its covariance and the observed values whitened by that factor. */
interface GaussianProcess {
  readonly lengthscale: number;
  readonly factor: readonly Float64Array[];
  readonly whitened: Float64Array;
}

type SquareDistance = (row: number, column: number) => number;

/** Fits a process with the likeliest of a few lengthscales. `squareDistance` is only called with `column <= row`. */
export function fitProcess(values: readonly number[], squareDistance: SquareDistance): GaussianProcess {
  const count = values.length;
  const mean = meanOf(values);
  const deviation = Math.sqrt(meanOf(values.map((value) => (value - mean) * (value - mean)))) || 1;
  const standardized = Float64Array.from(values, (value) => (value - mean) / deviation);
  const distances = Float64Array.from(values, (_, row) => squareDistance(row, Math.max(row - 1, 0))).sort();
  const median = Math.sqrt(distances[count >> 1]) || 1;
  const fits = SCALES.map((scale) => {
    const lengthscale = scale * median;
    const factor = factorize(count, (row, column) =>
      row === column ? 1 + NOISE : covariance(squareDistance(row, column), lengthscale),
    );
    const whitened = solveLower(factor, standardized);
    const misfit = factor.reduce((sum, row, at) => sum + log(row[at]), dot(whitened, whitened, count) / 2);
    return { lengthscale, factor, whitened, misfit };
  });
  return fits.reduce((one, other) => (other.misfit < one.misfit ? other : one));
}

/**
 * Returns a function that turns standard normal numbers into a sample of the joint posterior at some candidates.
 * `toPoints` has each candidate's square distances to the known points, and `between` gives those among candidates.
 */
export function posterior(
  { lengthscale, factor, whitened }: GaussianProcess,
  toPoints: readonly Float64Array[],
  between: SquareDistance,
): (normals: Float64Array) => Float64Array {
  const known = whitened.length;
  const covarianceAt = (square: number): number => covariance(square, lengthscale);
  const links = toPoints.map((row) => solveLower(factor, row.map(covarianceAt)));
  const means = Float64Array.from(links, (link) => dot(link, whitened, known));
  const joint = factorize(
    links.length,
    (one, other) =>
      covarianceAt(between(one, other)) - dot(links[one], links[other], known) + (one === other ? JITTER : 0),
  );
  return (normals) => means.map((mean, at) => mean + dot(joint[at], normals, at + 1));
}
