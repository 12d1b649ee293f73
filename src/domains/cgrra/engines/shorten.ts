import { geometric } from '../../../algorithms/search/cooling.ts';
import { type Search, straying } from './search.ts';

const COLDEST = 0.01;
const STEPS = 40;
const MOVES_AN_OPERATION = 20;
const MOVES_BETWEEN_PAUSES = 10_000;
/** For each PE by which an operation is moved. */
const STRAYING_COST = 0.04;

type Mending = Pick<Search, 'fabric' | 'lateness' | 'moves' | 'random' | 'sites'> & {
  readonly progress: { work: number };
};

/** An operation that ends too late, or one that is chained to it. */
function suspect({ fabric, lateness, moves, random }: Mending, context: number): number {
  const ops = fabric.schedule.opsOfContext[context];
  let at = random.below(ops.length);
  while (!lateness.isLate(ops[at])) at = (at + 1) % ops.length;
  let op = ops[at];
  while (random.below(2) === 0) op = moves.partnerOf(op);
  return op;
}

/** Anneals a context on its lateness alone, until there is none. `heat` is in units of the penalty. */
export function* shorten(mending: Mending, context: number, heat: number): Generator<void, void, void> {
  const { fabric, lateness, moves, random, sites, progress } = mending;
  const ops = fabric.schedule.opsOfContext[context].filter((op) => !sites.isLocked(op));
  const home = fabric.binding();
  const count = Math.ceil(MOVES_AN_OPERATION * ops.length * (1 + 2 * heat));
  for (let step = 0; step < STEPS; step++) {
    const temperature = geometric(heat, COLDEST, step / STEPS);
    const mayGoOn = lateness.ration(count);
    for (let move = 0; move < count && mayGoOn() && lateness.lateInContext[context] > 0; move++) {
      const op = heat >= 1 && move % 2 ? ops[random.below(ops.length)] : suspect(mending, context);
      const to = moves.peNear(moves.partnerOf(op), 1 + random.below(2));
      if (move % 8 === 0) moves.sendGroup(op, to);
      else fabric.send(op, to);
      if (moves.keepsTo(sites))
        lateness.settle(STRAYING_COST * straying(fabric, home), 1, moves.allowance(temperature));
      else fabric.undo();
      if (++progress.work % MOVES_BETWEEN_PAUSES === 0) yield;
    }
  }
}
