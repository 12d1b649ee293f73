import { geometric } from '../../../algorithms/search/cooling.ts';
import type { Random } from '../../../core/random.ts';
import type { Fabric } from './fabric.ts';
import type { Moves } from './moves.ts';
import type { Sites } from './sites.ts';
import type { Timer } from './timer.ts';

const COLDEST = 0.01;
const STEPS = 40;
const MOVES_PER_OPERATION = 20;
const MOVES_BETWEEN_PAUSES = 10_000;
/** The cost of each PE of distance by which an operation is moved. */
const DISPLACEMENT_WEIGHT = 0.04;

/** What `shorten` works with. It adds its moves to `work`. */
export interface Workspace {
  readonly fabric: Fabric;
  readonly sites: Sites;
  readonly moves: Moves;
  random: Random;
  timer: Timer;
  work: number;
}

/** Picks an operation that ends too late, or one that is chained to such an operation. */
function pickLate({ fabric, timer, moves, random }: Workspace, context: number): number {
  const ops = fabric.schedule.opsOfContext[context];
  let at = random.below(ops.length);
  while (!timer.isLate(ops[at])) at = (at + 1) % ops.length;
  let op = ops[at];
  while (random.below(2) === 0) op = moves.partnerOf(op);
  return op;
}

/** Anneals one context on its timing penalty, until it meets the limit. `hottest` is the first temperature. */
export function* shorten(space: Workspace, context: number, hottest: number): Generator<void, void, void> {
  const { fabric, timer, moves, random, sites } = space;
  const ops = fabric.schedule.opsOfContext[context].filter((op) => !sites.isLocked(op));
  const origin = fabric.binding();
  const count = Math.ceil(MOVES_PER_OPERATION * ops.length * (1 + 2 * hottest));
  for (let step = 0; step < STEPS; step++) {
    const temperature = geometric(hottest, COLDEST, step / STEPS);
    const mayGoOn = timer.budgetFor(count);
    for (let move = 0; move < count && mayGoOn() && timer.lateInContext[context] > 0; move++) {
      const op = hottest >= 1 && move % 2 ? ops[random.below(ops.length)] : pickLate(space, context);
      const to = moves.peNear(moves.partnerOf(op), 1 + random.below(2));
      if (move % 8 === 0) moves.sendGroup(op, to);
      else fabric.send(op, to);
      if (moves.keepsTo(sites))
        timer.decide(DISPLACEMENT_WEIGHT * fabric.displacement(origin), 1, moves.threshold(temperature));
      else fabric.undo();
      if (++space.work % MOVES_BETWEEN_PAUSES === 0) yield;
    }
  }
}
