import { NO_LOCKS } from '../core/reading.ts';
import type { GivenSettings } from '../core/settings/info.ts';
import { encode, type RawFile } from '../formats/text/decode.ts';
import type { Design } from './design.ts';
import type { Draft } from './editing/draft.ts';
import { assessUnder } from './editing/holds.ts';
import type { Recipe } from './recipe.ts';

/** Seconds, work and the engine's running cost. */
export type CurvePoint = readonly [number, number, number];

/** How a result was made. */
export interface Provenance extends Recipe {
  readonly seed: number;
  readonly seconds: number;
  readonly work: number;
  readonly curve: readonly CurvePoint[];
  /** Only a run that went on from an earlier result has this. */
  readonly shake?: number;
}

/** A solution that is kept, in a form that outlasts the design's worker and this release. */
export interface Result {
  readonly origin: string;
  readonly file: RawFile;
  /** The design's settings at the time when it was scored. */
  readonly settings: GivenSettings;
  readonly metrics: Readonly<Record<string, number>>;
  readonly violationCount: number;
  /** How many inputs could not be used. All results of a design share them, so they play no part in ranking. */
  readonly uncheckedCount: number;
  /** A result that was imported or made by hand has no run. */
  readonly run?: Provenance;
}

export function isLegalResult({ violationCount, uncheckedCount }: Result): boolean {
  return violationCount + uncheckedCount === 0;
}

/** The user's locks are stored apart from the solution, so that they stay the user's to release. */
export function storedFile({ domain, problem, name }: Design, solution: unknown): RawFile {
  const { storedFormat } = domain;
  return encode({ name: name + storedFormat.extensions[0], text: storedFormat.write(problem, solution, NO_LOCKS) });
}

/** Scores a draft under the constraints of `working`. That differs from the draft only for a result from elsewhere. */
export function resultOf(design: Design, draft: Draft, run?: Provenance, working = draft): Result {
  const { solution, origin, file = storedFile(design, solution) } = draft;
  const { metrics, violations, unchecked } = assessUnder(design, working, solution);
  // JSON has only finite numbers.
  const finite = Object.fromEntries(Object.entries(metrics).filter(([, value]) => Number.isFinite(value)));
  const counts = { violationCount: violations.length, uncheckedCount: unchecked.length };
  return { origin, file, settings: design.settings, metrics: finite, ...counts, run };
}

const MAX_CURVE_POINTS = 120;

/** Thins a curve to enough points to draw it. Points stay dense at the start, which a logarithmic axis stretches. */
export function thinned(curve: readonly CurvePoint[]): CurvePoint[] {
  const picks = Array.from({ length: MAX_CURVE_POINTS }, (_, index) =>
    Math.round((curve.length - 1) * (index / (MAX_CURVE_POINTS - 1)) ** 1.5),
  );
  const kept = curve.length <= MAX_CURVE_POINTS ? curve : [...new Set(picks)].map((index) => curve[index]);
  return kept.map(([seconds, work, cost]) => [Number(seconds.toPrecision(4)), work, Number(cost.toPrecision(6))]);
}
