// The search for the best target time, which `poker` and `divide` share: section III-A of the CU.POKer paper.

import * as z from 'zod/mini';
import { type Board, createBoard, leadRound, serveRounds, sharedBuffer } from '../../../compute/task-board.ts';
import { decimal, described } from '../../../core/settings/schema.ts';
import { slowestTime, termsOf } from '../evaluate.ts';
import type { Placement, WaferProblem } from '../model.ts';
import { longestTime } from './feasibility.ts';
import type { Search, Work } from './search.ts';

/** Tries to find a legal placement in which no kernel is slower than the target. */
export type Placer = (problem: WaferProblem, target: number) => Placement | undefined;

export const searchSettings = z.object({
  range: described(
    z._default(decimal(0, 190), 40),
    'Neighbour range',
    'The whole width of the second search, in percent of the best time.',
  ),
  step: described(z._default(decimal(0.01, 100), 0.2), 'Neighbour step', 'Its step, in percent of the best time.'),
});
export type SearchSettings = z.infer<typeof searchSettings>;

const TARGETS_PER_ROUND = 8;
const PRECISION = 1e-3;
/** The binary search's share of the progress. */
const BINARY_SHARE = 0.15;

interface SearchJob {
  readonly problem: WaferProblem;
  readonly board: Board;
  readonly targets: Float64Array;
  readonly scores: Float64Array;
}

function scorer({ problem, targets, scores }: SearchJob, place: Placer): (slot: number) => void {
  return (slot) => {
    const placement = place(problem, targets[slot]);
    scores[slot] = placement ? termsOf(problem, placement).score : Infinity;
  };
}

/** The body of a helper thread. */
export function searchHelper(place: Placer): (job: SearchJob) => void {
  return (job) => serveRounds(job.board, scorer(job, place));
}

/**
 * A binary search finds the least target at which the kernels fit, and then all threads try the targets around the best
 * time so far. It offers the placements to the tracker, and returns the target of the best one.
 */
export function* searchTargets(search: Search<SearchSettings>, place: Placer): Work<number | undefined> {
  const { problem, request } = search;
  const { helpers, settings } = request;
  const [targets, scores] = [0, 1].map(() => new Float64Array(sharedBuffer(8 * TARGETS_PER_ROUND)));
  const job = { problem, board: createBoard(), targets, scores };
  for (let helper = 0; helper < Math.min(helpers.count, TARGETS_PER_ROUND - 1); helper++) helpers.start(job);
  let bestTarget: number | undefined;
  const attempt = (target: number): boolean => {
    const placement = place(problem, target);
    if (placement && search.offerPlacement(placement)) bestTarget = target;
    search.show(placement);
    return placement !== undefined;
  };

  let low = 0;
  let high = longestTime(problem);
  if (!attempt(high)) return undefined;
  while (high - low > PRECISION * high) {
    const middle = (low + high) / 2;
    if (attempt(middle)) high = middle;
    else low = middle;
    search.work++;
    yield search.stepIn('Binary search', (BINARY_SHARE * search.work) / (search.work + 8));
  }

  const bestTime = slowestTime(problem, search.nearest());
  const reach = Math.floor(settings.range / 2 / settings.step + 1e-9);
  const all = Array.from({ length: 2 * reach + 1 }, (_, at) => bestTime * (1 + ((reach - at) * settings.step) / 100));
  search.phase = 'Neighbour search';
  for (let first = 0; first < all.length; first += TARGETS_PER_ROUND) {
    const round = all.slice(first, first + TARGETS_PER_ROUND);
    targets.set(round);
    search.advanceTo(BINARY_SHARE + ((1 - BINARY_SHARE) * first) / all.length);
    yield* search.during(leadRound(job.board, round.length, scorer(job, place)));
    // Threads send back only scores, so the best target of a round is placed once more.
    const lowest = Math.min(...scores.subarray(0, round.length));
    if (lowest < (search.incumbent?.cost ?? 0)) attempt(round[scores.indexOf(lowest)]);
    search.work += round.length;
    search.show(search.best());
  }
  return bestTarget;
}
