// The last resort for balance: moves and swaps between any two processors, however far apart they are.

import { rangeOf } from '../../topology/graph.ts';
import type { Assignment } from '../assignment.ts';
import type { LoadWindow } from './window.ts';

/** A task that could move, and what that would add to the communication cost. */
interface Candidate {
  readonly task: number;
  readonly weight: number;
  readonly cost: number;
}

/** A swap with this candidate is a plain move. */
const NO_TASK: Candidate = { task: -1, weight: 0, cost: 0 };
const MAX_CANDIDATES = 24;
/** This many of the nearest processors are tried first. The others are tried only if no swap with these helps. */
const NEAR_PARTNERS = 24;
const MAX_ROUNDS = 8;

/** Swaps tasks until the loads differ by no more than the window's width, or until no swap helps. */
export function* rebalance(assignment: Assignment, window: LoadWindow): Generator<void, void, void> {
  const { loads, level, machine } = assignment;
  const { hops, count } = machine;
  const freeTasks = assignment.freeTasks().map((tasks) => new Set(tasks));

  /** The cheapest task of each weight to send from one processor to another. */
  function candidates(from: number, to: number): Candidate[] {
    const byWeight = new Map<number, Candidate>();
    for (const task of freeTasks[from]) {
      const weight = level.graph.weights[task];
      const cost = assignment.costOfMove(task, to);
      if (cost < (byWeight.get(weight)?.cost ?? Infinity)) byWeight.set(weight, { task, weight, cost });
    }
    return [NO_TASK, ...[...byWeight.values()].sort((a, b) => a.cost - b.cost).slice(0, MAX_CANDIDATES)];
  }

  function move({ task }: Candidate, from: number, to: number): void {
    if (task < 0) return;
    assignment.move(task, to);
    freeTasks[from].delete(task);
    freeTasks[to].add(task);
  }

  /** Makes the swap that costs least for each unit of excess that it removes, and returns whether there was one. */
  function relieve(processor: number): boolean {
    const partners = [...loads.keys()].sort((a, b) => hops[processor * count + a] - hops[processor * count + b]);
    let best: { partner: number; given: Candidate; taken: Candidate; ratio: number } | undefined;
    for (let rank = 1; rank < count && !(best && rank > NEAR_PARTNERS); rank++) {
      const partner = partners[rank];
      const excessAfter = (change: number): number =>
        Math.abs(window.excess(loads[processor] - change)) + Math.abs(window.excess(loads[partner] + change));
      const before = excessAfter(0);
      if (excessAfter(Math.sign(window.excess(loads[processor]))) >= before) continue;
      const theirs = candidates(partner, processor);
      for (const given of candidates(processor, partner)) {
        for (const taken of theirs) {
          const gain = before - excessAfter(given.weight - taken.weight);
          const ratio = (given.cost + taken.cost) / gain;
          if (gain > 0 && (!best || ratio < best.ratio)) best = { partner, given, taken, ratio };
        }
      }
    }
    if (!best) return false;
    move(best.given, processor, best.partner);
    move(best.taken, best.partner, processor);
    return true;
  }

  const isEven = (): boolean => rangeOf(loads).most - rangeOf(loads).least <= window.width;
  for (let round = 0, helped = true; helped && round < MAX_ROUNDS; round++) {
    helped = false;
    for (let processor = 0; processor < count && !isEven(); processor++) {
      while (window.excess(loads[processor]) !== 0 && relieve(processor)) {
        helped = true;
        yield;
      }
      yield;
    }
  }
}
