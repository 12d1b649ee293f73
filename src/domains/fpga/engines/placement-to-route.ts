// Where a router's placement comes from.

import type { RunRequest } from '../../../core/contracts/engine.ts';
import type { Warn } from '../../../core/errors.ts';
import { Random } from '../../../core/random.ts';
import { parseSettings } from '../../../core/settings/schema.ts';
import { resumed } from '../../../core/steps.ts';
import type { FpgaProblem, Placement } from '../model.ts';
import { runAnneal } from './anneal/run.ts';
import { annealSettings } from './anneal/settings.ts';
import type { Phase } from './progress.ts';
import { type Beginning, begin } from './start.ts';

/** The share of the progress bar for placing, if that has to come first. */
const PLACING_SHARE = 0.2;

/** Runs `anneal` as the first part of a longer run. */
function* placeFirst(problem: FpgaProblem, request: RunRequest<Placement, unknown>): Phase<Placement> {
  const steps = runAnneal(problem, { ...request, settings: parseSettings(annealSettings, {}) });
  for (let next = steps.next(); ; next = steps.next()) {
    if (next.done) return next.value;
    const { progress, series } = next.value;
    yield { ...next.value, progress: PLACING_SHARE * progress, work: 0, series: series && { cost: series.cost } };
  }
}

/** A placement as every engine begins with it. */
export function adopted(problem: FpgaProblem, request: RunRequest<Placement, unknown>, start: Placement): Beginning {
  return begin(
    problem,
    { ...request, start: { kind: 'complete', solution: start }, warn: () => {} },
    new Random(request.seed),
  );
}

/** A start whose blocks all have their sites. If they need other numbers there, or its file was another's, its routes go. */
function mended(start: Placement, { slots, assignment }: Beginning, warn: Warn): Placement {
  const { mismatches = [] } = start;
  for (const mismatch of mismatches) warn(mismatch);
  const seated = slots.toPlacement(assignment);
  const isSame = seated.subblock.every((number, block) => number === start.subblock[block]);
  return isSame && mismatches.length === 0 && !start.unchecked ? start : seated;
}

/** The start's placement if each block has a site there, and else a new one, with the progress that this has made. */
export function* placementToRoute(
  problem: FpgaProblem,
  request: RunRequest<Placement, unknown>,
): Phase<{ placement: Placement; progress: number }> {
  const given = resumed(request.start)?.solution;
  const beginning = given && adopted(problem, request, given);
  if (given && beginning?.newShare === 0) return { placement: mended(given, beginning, request.warn), progress: 0 };
  const placement = yield* placeFirst(problem, request);
  return { placement, progress: PLACING_SHARE };
}
