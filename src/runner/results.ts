import { digestOf } from '../compute/digest.ts';
import { NO_LOCKS } from '../core/reading.ts';
import type { GivenSettings } from '../core/settings/info.ts';
import { encode, type RawFile } from '../formats/text/decode.ts';
import { type Design, layoutOf } from './design.ts';
import { writeConstraints } from './editing/constraint-file.ts';
import { type Draft, isConstrained } from './editing/draft.ts';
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
  /** For a run that completes a solution, as a router does with a placement, the digest of that solution. */
  readonly start?: string;
  /** The release that gives this result again for this seed. A run that had a time limit cannot be repeated, and has none. */
  readonly release?: string;
}

/** What a result was made and judged under, besides its engine. */
export interface Conditions {
  /** The design's settings. */
  readonly settings: GivenSettings;
  /** The design's files, with any weights. A result has them once it is in a project, whose files may change. */
  readonly inputs?: readonly RawFile[];
  /** A file of constraints, or an empty text. Projects of format version 1 did not record them. */
  readonly constraints?: string;
}

/** A solution that is kept, in a form that outlasts the design's worker and this release. */
export interface Result extends Conditions {
  /** Its name, which says where it came from until the user gives it another. */
  readonly origin: string;
  readonly file: RawFile;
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

/** A draft's constraints as a result records them, with the position of each locked or pinned block. */
export function constraintsText(design: Design, { solution, constraints }: Draft): string {
  const isFree = !isConstrained(constraints) && design.preplaced.length === 0;
  return isFree ? '' : writeConstraints(design, constraints, layoutOf(design, solution));
}

/** Tells one draft's solution from another's, in any thread and after it has been stored. */
export function solutionDigest(design: Design, { solution }: Draft): string {
  return digestOf(design.domain.storedFormat.write(design.problem, solution, NO_LOCKS));
}

/** Scores a draft under the constraints of `working`. That differs from the draft only for a result from elsewhere. */
export function resultOf(design: Design, draft: Draft, run?: Provenance, working = draft): Result {
  const { solution, origin, file = storedFile(design, solution) } = draft;
  const { metrics, violations, unchecked } = assessUnder(design, working, solution);
  // JSON has only finite numbers.
  const finite = Object.fromEntries(Object.entries(metrics).filter(([, value]) => Number.isFinite(value)));
  const counts = { violationCount: violations.length, uncheckedCount: unchecked.length };
  const conditions = { settings: design.settings, constraints: constraintsText(design, working) };
  return { origin, file, ...conditions, metrics: finite, ...counts, run };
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
