// Gives a router its placement: the one of the start if that is complete, or else a new one from `anneal`.

import type { RunRequest } from '../../../core/contracts/engine.ts';
import type { Warn } from '../../../core/errors.ts';
import { Random } from '../../../core/random.ts';
import { parseSettings } from '../../../core/settings/schema.ts';
import { resumed } from '../../../core/steps.ts';
import type { FpgaProblem, Placement } from '../model.ts';
import { type InitialPlacement, initialPlacement } from '../place/initial.ts';
import { runAnneal } from './anneal/index.ts';
import { annealSettings } from './anneal/settings.ts';
import type { Phase } from './tracker.ts';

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

/** Puts a placement on slots, under the constraints of the request. */
export function onSlots(
  problem: FpgaProblem,
  request: RunRequest<Placement, unknown>,
  solution: Placement,
): InitialPlacement {
  const quiet = { ...request, start: { kind: 'complete', solution }, warn: () => {} } as const;
  return initialPlacement(problem, quiet, new Random(request.seed));
}

/**
 * For a start whose blocks all have legal sites. Its routes are dropped if subblocks had to be renumbered, or if its
 * file did not match the design.
 */
function withValidRoutes(start: Placement, { slots, assignment }: InitialPlacement, warn: Warn): Placement {
  const { mismatches = [] } = start;
  for (const mismatch of mismatches) warn(mismatch);
  const renumbered = slots.toPlacement(assignment);
  const isSame = renumbered.subblock.every((number, block) => number === start.subblock[block]);
  return isSame && mismatches.length === 0 && !start.unchecked ? start : renumbered;
}

/** Also returns the share of the progress bar that placing has used. */
export function* placementToRoute(
  problem: FpgaProblem,
  request: RunRequest<Placement, unknown>,
): Phase<{ placement: Placement; progress: number }> {
  const given = resumed(request.start)?.solution;
  const initial = given && onSlots(problem, request, given);
  if (given && initial?.newShare === 0)
    return { placement: withValidRoutes(given, initial, request.warn), progress: 0 };
  const placement = yield* placeFirst(problem, request);
  return { placement, progress: PLACING_SHARE };
}
