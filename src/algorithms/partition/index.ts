// Multilevel min-cut partitioning by recursive bisection, after hMETIS (Karypis and others, 1997).

import { range, sum } from 'd3-array';
import type { Random } from '../../core/random.ts';
import { finished } from '../../core/steps.ts';
import { coarsen, contract, type Hypergraph } from './hypergraph.ts';
import { Bisection } from './refine.ts';

const COARSEST = 100;
/** Coarsening stops once it keeps more than this share of the blocks. */
const STALLED = 0.9;
const FIRST_TRIES = 4;

/** Assigns each block to side 0 or 1, so that the weight on each side is within its limit. */
type Bisector = (graph: Hypergraph, limits: readonly number[], random: Random) => Generator<void, Uint8Array, void>;

/**
 * Fiduccia and Mattheyses's method without coarsening, as the best of several starts. In each, the first side is one
 * random block, and refinement grows it until the other side is within its limit.
 */
export function flatBisector(starts: number): Bisector {
  return function* (graph, limits, random) {
    let best: Bisection | undefined;
    for (let start = 0; !best || start < starts; start++) {
      const sides = new Uint8Array(graph.nets.blockCount).fill(1);
      sides[random.below(sides.length)] = 0;
      const bisection = new Bisection(graph, sides, limits).refine();
      if (!best || bisection.isBetterThan(best)) best = bisection;
      yield;
    }
    return best.sides;
  };
}

function* bisect(graph: Hypergraph, limits: readonly number[], random: Random): Generator<void, Uint8Array, void> {
  const { blockCount } = graph.nets;
  const coarser = blockCount > COARSEST && (yield* coarsen(graph, (3 * sum(graph.blockWeights)) / COARSEST, random));
  if (coarser && coarser.count < STALLED * blockCount) {
    const sides = yield* bisect(contract(graph, coarser.merged, coarser.count), limits, random);
    yield;
    const projected = Uint8Array.from(coarser.merged, (block) => sides[block]);
    return new Bisection(graph, projected, limits).refine().sides;
  }
  return finished(flatBisector(FIRST_TRIES)(graph, limits, random));
}

function* divide(
  graph: Hypergraph,
  shares: readonly number[],
  slack: number,
  random: Random,
  bisector: Bisector,
): Generator<void, Int32Array, void> {
  const partOfBlock = new Int32Array(graph.nets.blockCount);
  if (shares.length < 2 || partOfBlock.length < 2) return partOfBlock;
  const halves = [shares.slice(0, shares.length >> 1), shares.slice(shares.length >> 1)];
  const limits = halves.map((half) => ((1 + slack) * sum(graph.blockWeights) * sum(half)) / sum(shares));
  const sides = yield* bisector(graph, limits, random);
  for (const [side, half] of halves.entries()) {
    let count = 0;
    const numbers = Int32Array.from(sides, (own) => (own === side ? count++ : -1));
    const within = yield* divide(contract(graph, numbers, count), half, slack, random, bisector);
    numbers.forEach((number, block) => {
      if (number >= 0) partOfBlock[block] = side * halves[0].length + within[number];
    });
  }
  return partOfBlock;
}

/**
 * Divides the blocks into parts with weights in proportion to `shares`, and with a small weight of nets between them.
 * Each bisection may give a side `slack` more than its share. A block may be on a net more than once.
 */
export function partition(
  graph: Hypergraph,
  shares: readonly number[],
  slack: number,
  random: Random,
  bisector: Bisector = bisect,
): Generator<void, Int32Array, void> {
  const { blockCount } = graph.nets;
  // Contracting with the identity removes repeated pins.
  return divide(contract(graph, Int32Array.from(range(blockCount)), blockCount), shares, slack, random, bisector);
}
