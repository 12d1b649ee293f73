// TuRBO with one trust region (Eriksson, Pearce, Gardner, Turner and Poloczek, 2019), in the unit cube.
import { cos, log } from '../../../core/portable-math.ts';
import type { Random } from '../../../core/random.ts';
import { fitProcess, posterior } from './process.ts';

const FIRST_SAMPLES = 20;
const BATCH = 10;
const CANDIDATES = 150;
/** The model keeps the latest points, and the best. */
const MAX_POINTS = 120;
/** A candidate differs from the best point in about this many coordinates. */
const CHANGED = 20;
const FIRST_LENGTH = 0.8;
const MIN_LENGTH = 1 / 128;
const MAX_LENGTH = 1.6;
const SUCCESSES_TO_GROW = 3;
/** A batch counts as a success if it improves the best value by more than this share. */
const MIN_GAIN = 1e-3;

interface Point {
  readonly place: Float64Array;
  readonly value: number;
  readonly number: number;
  /** The square distances to the earlier points, by their numbers. */
  readonly squareDistances: ReadonlyMap<number, number>;
}

interface Candidate {
  readonly place: Float64Array;
  readonly changed: readonly number[];
}

function squareDistance(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += (a[at] - b[at]) * (a[at] - b[at]);
  return sum;
}

/** Returns a candidate's square distance to a place, less that of its centre. Only the changed coordinates matter. */
function extraSquareDistance({ place: own, changed }: Candidate, centre: Float64Array, place: Float64Array): number {
  let sum = 0;
  for (const at of changed) sum += (own[at] - centre[at]) * (own[at] + centre[at] - 2 * place[at]);
  return sum;
}

function candidateNear(centre: Float64Array, length: number, random: Random): Candidate {
  const changed = [...new Set(Array.from({ length: CHANGED }, () => random.below(centre.length)))];
  const place = centre.slice();
  for (const at of changed) {
    const low = Math.max(centre[at] - length / 2, 0);
    place[at] = low + random.fraction() * (Math.min(centre[at] + length / 2, 1) - low);
  }
  return { place, changed };
}

/** Chooses a batch by Thompson sampling: each point is the best candidate under one draw from the posterior. */
function* nextBatch(
  points: readonly Point[],
  best: Point,
  length: number,
  random: Random,
): Generator<undefined, Float64Array[]> {
  const model = fitProcess(
    points.map(({ value }) => value),
    (row, column) => points[row].squareDistances.get(points[column].number) ?? 0,
  );
  yield;
  const centre = best.place;
  const candidates = Array.from({ length: CANDIDATES }, () => candidateNear(centre, length, random));
  const fromCentre = Float64Array.from(points, ({ place }) => squareDistance(centre, place));
  const radii = candidates.map((candidate) => extraSquareDistance(candidate, centre, centre));
  const draw = posterior(
    model,
    candidates.map((candidate) =>
      fromCentre.map((square, at) => square + extraSquareDistance(candidate, centre, points[at].place)),
    ),
    (one, other) => radii[other] + extraSquareDistance(candidates[one], centre, candidates[other].place),
  );
  const normal = (): number => Math.sqrt(-2 * log(1 - random.fraction())) * cos(2 * Math.PI * random.fraction());
  const chosen = new Set<number>();
  while (chosen.size < BATCH) {
    const values = draw(new Float64Array(CANDIDATES).map(normal));
    for (const taken of chosen) values[taken] = Number.POSITIVE_INFINITY;
    chosen.add(values.indexOf(Math.min(...values)));
  }
  return Array.from(chosen, (candidate) => candidates[candidate].place);
}

function latinHypercube(dimensions: number, random: Random): Float64Array[] {
  const strata = Array.from({ length: dimensions }, () => random.shuffle(Int32Array.from(Array(FIRST_SAMPLES).keys())));
  return Array.from({ length: FIRST_SAMPLES }, (_, sample) =>
    Float64Array.from(strata, (order) => (order[sample] + random.fraction()) / FIRST_SAMPLES),
  );
}

/** Minimizes a function by yielding points and receiving their values. It yields `undefined` to let other tasks run. */
export function* trustRegionSearch(
  dimensions: number,
  random: Random,
  start?: Float64Array,
): Generator<Float64Array | undefined, never, number> {
  const failuresToShrink = Math.ceil(Math.max(dimensions, 4) / BATCH);
  let batch = start ? [start] : latinHypercube(dimensions, random);
  let points: Point[] = [];
  let length = FIRST_LENGTH;
  let streak = 0;
  for (let number = 0; ; ) {
    const before = Math.min(...points.map(({ value }) => value));
    for (const place of batch) {
      const squareDistances = new Map(points.map((point) => [point.number, squareDistance(point.place, place)]));
      points.push({ place, value: yield place, number: number++, squareDistances });
    }
    const best = points.reduce((one, other) => (other.value < one.value ? other : one));
    points = points.filter((point, at) => point === best || at >= points.length - MAX_POINTS);
    if (Number.isFinite(before))
      streak = best.value < before - MIN_GAIN * Math.abs(before) ? Math.max(streak, 0) + 1 : Math.min(streak, 0) - 1;
    if (streak === SUCCESSES_TO_GROW || streak === -failuresToShrink) {
      length = streak > 0 ? Math.min(2 * length, MAX_LENGTH) : length / 2;
      streak = 0;
    }
    const restarts = length < MIN_LENGTH;
    batch = restarts ? latinHypercube(dimensions, random) : yield* nextBatch(points, best, length, random);
    if (restarts) [points, length] = [[], FIRST_LENGTH];
  }
}
