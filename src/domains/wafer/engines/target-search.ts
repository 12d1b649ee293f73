// The search over the target time: section III-A of the CU.POKer paper.
import * as z from 'zod/mini';
import { type Board, createBoard, leadRound, serveRounds, sharedBuffer } from '../../../compute/task-board.ts';
import type { RunRequest } from '../../../core/contracts/engine.ts';
import { described } from '../../../core/settings/schema.ts';
import { withSteps } from '../../../core/steps.ts';
import { slowestTime, termsOf } from '../evaluate.ts';
import type { Seats, WaferProblem } from '../model.ts';
import { longestTime } from './feasibility.ts';
import type { Ledger, Work } from './ledger.ts';

/** A legal layout in which no kernel is slower than the target, if it finds one. */
export type Placer = (problem: WaferProblem, target: number) => Seats | undefined;

const percent = (usual: number, least: number, most: number): z.ZodMiniDefault<z.ZodMiniNumber> =>
  z._default(z.number().check(z.gte(least), z.lte(most)), usual);

export const searchSettings = z.object({
  range: described(
    percent(40, 0, 190),
    'Neighbour range',
    'The whole width of the second search, in percent of the best time.',
  ),
  step: described(percent(0.2, 0.01, 100), 'Neighbour step', 'Its step, in percent of the best time.'),
});
export type SearchSettings = z.infer<typeof searchSettings>;

const TARGETS_A_ROUND = 8;
const PRECISION = 1e-3;
const BINARY_SHARE = 0.15;

export interface SearchJob {
  readonly problem: WaferProblem;
  readonly board: Board;
  readonly targets: Float64Array;
  readonly scores: Float64Array;
}

function worker({ problem, targets, scores }: SearchJob, place: Placer): (task: number) => void {
  return (task) => {
    const seats = place(problem, targets[task]);
    scores[task] = seats ? termsOf(problem, seats).score : Number.POSITIVE_INFINITY;
  };
}

export function helpSearch(job: SearchJob, place: Placer): void {
  serveRounds(job.board, worker(job, place));
}

function attempt(problem: WaferProblem, place: Placer, target: number, ledger: Ledger): boolean {
  const seats = place(problem, target);
  if (seats) ledger.offerLayout(seats);
  ledger.show(seats);
  return seats !== undefined;
}

function* binarySearch(problem: WaferProblem, place: Placer, ledger: Ledger): Work {
  let low = 0;
  let high = longestTime(problem);
  if (!attempt(problem, place, high, ledger)) return;
  while (high - low > PRECISION * high) {
    const middle = (low + high) / 2;
    if (attempt(problem, place, middle, ledger)) high = middle;
    else low = middle;
    ledger.work++;
    yield ledger.stepIn('Binary search', (BINARY_SHARE * ledger.work) / (ledger.work + 8));
  }
}

/** Threads send back scores alone, so the best target of a round is placed once more. */
function* neighbourSearch(job: SearchJob, place: Placer, { range, step }: SearchSettings, ledger: Ledger): Work {
  const { problem, board, targets, scores } = job;
  const middle = slowestTime(problem, ledger.best() ?? []);
  const reach = Math.floor(range / 2 / step + 1e-9);
  const all = Array.from({ length: 2 * reach + 1 }, (_, at) => middle * (1 + ((reach - at) * step) / 100));
  for (let first = 0; first < all.length; first += TARGETS_A_ROUND) {
    const round = all.slice(first, first + TARGETS_A_ROUND);
    targets.set(round);
    const progress = BINARY_SHARE + ((1 - BINARY_SHARE) * first) / all.length;
    yield* withSteps(leadRound(board, round.length, worker(job, place)), () =>
      ledger.stepIn('Neighbour search', progress),
    );
    const least = Math.min(...scores.subarray(0, round.length));
    if (least < ledger.score) attempt(problem, place, round[scores.indexOf(least)], ledger);
    ledger.work += round.length;
    ledger.show(ledger.best());
  }
}

/** Leaves the best layout in the ledger. */
export function* searchTargets(
  problem: WaferProblem,
  place: Placer,
  { helpers, settings }: RunRequest<Seats, SearchSettings>,
  ledger: Ledger,
): Work {
  const [targets, scores] = [0, 1].map(() => new Float64Array(sharedBuffer(8 * TARGETS_A_ROUND)));
  const job = { problem, board: createBoard(), targets, scores };
  for (let helper = 0; helper < Math.min(helpers.count, TARGETS_A_ROUND - 1); helper++) helpers.start(job);
  yield* binarySearch(problem, place, ledger);
  if (ledger.best()) yield* neighbourSearch(job, place, settings, ledger);
}
