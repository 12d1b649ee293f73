// The last resort for balance: moves and swaps between any two processors, however far apart.
import { rangeOf } from '../../graph.ts';
import { loadsOf } from '../../metrics/traffic.ts';
import { UNMAPPED } from '../../model.ts';
import { costOfMove } from '../costs.ts';
import type { Machine } from '../machine.ts';
import type { Level } from './coarsen.ts';
import type { LoadWindow } from './window.ts';

interface Offer {
  readonly task: number;
  readonly weight: number;
  readonly cost: number;
}

interface Trade {
  readonly partner: number;
  readonly given: Offer;
  readonly taken: Offer;
  readonly price: number;
}

const NO_OFFER: Offer = { task: -1, weight: 0, cost: 0 };
const MOST_OFFERS = 24;
/** The nearest processors are tried first, and the others only if none of these will trade. */
const NEAR_PARTNERS = 24;
const TRADES_A_PROCESSOR = 8;

class Mender {
  readonly loads: Float64Array;
  private readonly freeTasks: Set<number>[];

  constructor(
    private readonly level: Level,
    private readonly machine: Machine,
    private readonly window: LoadWindow,
  ) {
    const { graph, locks, processorOf } = level;
    this.loads = loadsOf(graph, machine.count, processorOf);
    this.freeTasks = Array.from(this.loads, () => new Set<number>());
    processorOf.forEach((processor, task) => {
      if (locks[task] === UNMAPPED) this.freeTasks[processor].add(task);
    });
  }

  /** Makes the trade that brings the loads nearer the window at the least cost, if there is one. */
  relieve(processor: number): boolean {
    const { hops, count } = this.machine;
    const partners = [...this.loads.keys()].sort((a, b) => hops[processor * count + a] - hops[processor * count + b]);
    let best: Trade | undefined;
    for (let rank = 1; rank < count && !(best && rank > NEAR_PARTNERS); rank++) {
      const trade = this.bestTrade(processor, partners[rank]);
      if (trade && (!best || trade.price < best.price)) best = trade;
    }
    if (!best) return false;
    this.move(best.given, processor, best.partner);
    this.move(best.taken, best.partner, processor);
    return true;
  }

  private bestTrade(processor: number, partner: number): Trade | undefined {
    const { loads, window } = this;
    const outside = (change: number): number =>
      Math.abs(window.excess(loads[processor] - change)) + Math.abs(window.excess(loads[partner] + change));
    const before = outside(0);
    if (outside(Math.sign(window.excess(loads[processor]))) >= before) return undefined;
    const theirs = this.offers(partner, processor);
    let best: Trade | undefined;
    for (const given of this.offers(processor, partner)) {
      for (const taken of theirs) {
        const relief = before - outside(given.weight - taken.weight);
        const price = (given.cost + taken.cost) / relief;
        if (relief > 0 && (!best || price < best.price)) best = { partner, given, taken, price };
      }
    }
    return best;
  }

  /** The cheapest task of each weight to send from one processor to another. */
  private offers(from: number, to: number): Offer[] {
    const { graph, processorOf } = this.level;
    const byWeight = new Map<number, Offer>();
    for (const task of this.freeTasks[from]) {
      const weight = graph.weights[task];
      const cost = costOfMove(graph, this.machine, processorOf, task, to);
      if (cost < (byWeight.get(weight)?.cost ?? Number.POSITIVE_INFINITY)) byWeight.set(weight, { task, weight, cost });
    }
    return [NO_OFFER, ...[...byWeight.values()].sort((a, b) => a.cost - b.cost).slice(0, MOST_OFFERS)];
  }

  private move({ task, weight }: Offer, from: number, to: number): void {
    if (task < 0) return;
    this.level.processorOf[task] = to;
    this.loads[from] -= weight;
    this.loads[to] += weight;
    this.freeTasks[from].delete(task);
    this.freeTasks[to].add(task);
  }
}

/** Trades until the loads differ by no more than the window's width, or no trade helps. */
export function* mend(level: Level, machine: Machine, window: LoadWindow): Generator<void, void, void> {
  const mender = new Mender(level, machine, window);
  const { loads } = mender;
  const isEven = (): boolean => rangeOf(loads).most - rangeOf(loads).least <= window.width;
  for (let round = 0, helped = true; helped && round < TRADES_A_PROCESSOR; round++) {
    helped = false;
    for (let processor = 0; processor < loads.length && !isEven(); processor++) {
      while (window.excess(loads[processor]) !== 0 && mender.relieve(processor)) {
        helped = true;
        yield;
      }
      yield;
    }
  }
}
