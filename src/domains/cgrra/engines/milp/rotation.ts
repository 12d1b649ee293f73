// Step 2.1 of Algorithm 1: an orientation for each context's critical paths.

import { range } from 'd3-array';
import { largest, TOLERANCE_NS } from '../../model.ts';
import { ORIENTATIONS } from '../../place/moves.ts';
import type { Search } from '../search.ts';

const DRAWS = 64;

/** The stress that some operations put on each PE, with each context in an orientation. */
export function stressFrom({ fabric, moves }: Search, ops: Iterable<number>, orientations?: Int32Array): Float64Array {
  const { contextOf, delayNs } = fabric.schedule;
  const stressNs = new Float64Array(fabric.peCount);
  for (const op of ops) stressNs[moves.peAfterOrienting(op, orientations?.[contextOf[op]] ?? 0)] += delayNs[op];
  return stressNs;
}

function mayTurn({ fabric, moves, sites }: Search, context: number, orientation: number): boolean {
  moves.orient(context, orientation);
  const allowed = moves.keepsTo(sites);
  fabric.undo();
  return allowed;
}

/**
 * Keeps the operations whose context can take every orientation. Rotation is what keeps the frozen paths of different
 * contexts apart. Where constraints forbid some orientations the paths would pile up, so they are not frozen.
 */
export function turnable(search: Search, ops: readonly number[]): number[] {
  const { opsOfContext, contextOf } = search.problem;
  const isFree = opsOfContext.map((_, context) => range(ORIENTATIONS).every((each) => mayTurn(search, context, each)));
  return ops.filter((op) => isFree[contextOf[op]]);
}

/** Draws orientations as the paper does: at random, but all as nearly equally often as possible. */
function draw(search: Search): Int32Array {
  const { problem, random } = search;
  const order = random.shuffle(Int32Array.from(range(ORIENTATIONS)));
  const drawn = random.shuffle(Int32Array.from(problem.opsOfContext, (_, context) => order[context % ORIENTATIONS]));
  return drawn.map((orientation, context) => (mayTurn(search, context, orientation) ? orientation : 0));
}

/** Turns whole contexts, which keeps every delay. It takes the draw in which frozen operations overlap least. */
export function* rotate(search: Search, frozen: readonly number[]): Generator<void, void, void> {
  const { fabric, moves, timer } = search;
  let best = { orientations: new Int32Array() as Int32Array, peakNs: Infinity, squares: Infinity };
  for (let count = 0; count < DRAWS; count++) {
    const orientations = draw(search);
    const peakNs = largest(stressFrom(search, frozen, orientations));
    const squares = stressFrom(search, fabric.x.keys(), orientations).reduce((sum, stress) => sum + stress * stress, 0);
    if (peakNs < best.peakNs - TOLERANCE_NS || (peakNs < best.peakNs + TOLERANCE_NS && squares < best.squares))
      best = { orientations, peakNs, squares };
    yield;
  }
  for (const [context, orientation] of best.orientations.entries()) moves.orient(context, orientation);
  timer.retime();
  fabric.keep();
}
