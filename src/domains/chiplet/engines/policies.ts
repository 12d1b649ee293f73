import { NONE } from '../../../algorithms/packing/b-star-forest.ts';
import type { Random } from '../../../core/random.ts';
import type { Moves } from './moves.ts';
import type { System } from './system.ts';

/** Chooses and makes move number `count` of an anneal. Returns false if it made none. */
export type Policy = (system: System, moves: Moves, random: Random, count: number) => boolean;

/** The share of the moves that rearrange the dies on the interposer. */
const DIE_MOVES = 0.02;
const DRAWS_FOR_NEAREST = 4;

export const MOVE_KINDS = 4;

/** One of the paper's moves within a die: a swap, a rotation, a removal and insertion, or another aspect ratio. */
export function perturb(system: System, moves: Moves, block: number, kind: number): boolean {
  const die = system.die[block];
  if (kind === 0) return moves.swap(block, moves.anyOn(die, block));
  if (kind === 1) return moves.rotate(block);
  return kind === 2 ? moves.reinsert(block, die, moves.anyOn(die, block), true) : moves.reshape(block);
}

/** Replaces a small share of a policy's moves with moves of whole dies. */
export function withDieMoves(policy: Policy): Policy {
  return (system, moves, random, count) =>
    random.fraction() < DIE_MOVES ? moves.moveDie() : policy(system, moves, random, count);
}

/** The paper's four moves, all equally likely. */
export const withinDies = withDieMoves((system, moves, random) =>
  perturb(system, moves, moves.anyBlock(), random.below(MOVE_KINDS)),
);

/**
 * The paper's refinement: after every `interval` moves within dies, a block goes to another die, near its old place.
 */
export function withRefinement(interval: number, within = withinDies): Policy {
  return (system, moves, random, count) => {
    if (count % (interval + 1) < interval) return within(system, moves, random, count);
    const block = moves.anyBlock();
    const die = moves.otherDie(block);
    const host = moves.nearestOn(die, block, system.centreX[block], system.centreY[block], DRAWS_FOR_NEAREST);
    return die !== system.die[block] && moves.reinsert(block, die, host);
  };
}

/** The probabilities of the choices in a guided move. */
const CHANCES = { reshapeAlone: 0.2, followNet: 0.5, otherDie: 0.2, swap: 0.6, reshapeToo: 0.3 };

/**
 * Prefers moves that are likely to be accepted: next to a block that is connected or near, on whichever die that is. A
 * near block is the nearest of up to `maxDraws`.
 */
export const guided = (maxDraws = 2 * DRAWS_FOR_NEAREST): Policy =>
  withDieMoves((system, moves, random) => {
    const block = moves.anyBlock();
    if (random.fraction() < CHANCES.reshapeAlone) return moves.reshape(block);
    const wired = random.fraction() < CHANCES.followNet ? moves.wiredTo(block) : NONE;
    const aim = wired === NONE ? block : wired;
    const die = random.fraction() < CHANCES.otherDie ? moves.otherDie(block) : system.die[aim];
    const draws = 1 + random.below(maxDraws);
    const other = moves.nearestOn(die, block, system.centreX[aim], system.centreY[aim], draws);
    const isMade = random.fraction() < CHANCES.swap ? moves.swap(block, other) : moves.reinsert(block, die, other);
    if (isMade && random.fraction() < CHANCES.reshapeToo) moves.reshape(block);
    return isMade;
  });
