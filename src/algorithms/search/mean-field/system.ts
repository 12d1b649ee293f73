import { indicesWhere } from '../../../core/netlist.ts';
import type { Random } from '../../../core/random.ts';
import { assign, boltzmann, type SpinFamily } from './spins.ts';

/** A spin has converged once one state has this probability. */
const CONVERGED = 0.95;
/** A reset spin's probabilities differ from uniform by up to this share. */
const DISTURBANCE = 0.1;
const WORK_BETWEEN_PAUSES = 1_500_000;

/** Families of spins that act on each other, each at a temperature of its own. */
export class SpinSystem {
  readonly temperatures: Float64Array;
  /** The weight of each family's penalty against its cost. */
  readonly balances: Float64Array;
  updates = 0;
  private readonly cost: Float64Array;
  private readonly penalty: Float64Array;
  private readonly next: Float64Array;

  constructor(
    readonly families: readonly SpinFamily[],
    private readonly random: Random,
  ) {
    const maxStates = Math.max(1, ...families.map(({ spins }) => spins.maxStates));
    this.temperatures = new Float64Array(families.length);
    this.balances = new Float64Array(families.length);
    this.cost = new Float64Array(maxStates);
    this.penalty = new Float64Array(maxStates);
    this.next = new Float64Array(maxStates);
  }

  /** Frees a spin and resets it to nearly uniform. The share `bias` of its probability goes to the state `towards`. */
  melt(family: SpinFamily, spin: number, towards = 0, bias = 0): void {
    const { next, random } = this;
    const states = family.spins.statesOf(spin);
    let sum = 0;
    for (let state = 0; state < states; state++) {
      next[state] = 1 + DISTURBANCE * (2 * random.fraction() - 1);
      sum += next[state];
    }
    for (let state = 0; state < states; state++) next[state] *= (1 - bias) / sum;
    next[towards] += bias;
    assign(family, spin, next);
    family.spins.isSettled[spin] = Number(states === 1);
  }

  /** Puts a spin in one state, and keeps it there. */
  hold(family: SpinFamily, spin: number, state: number): void {
    this.next.fill(0, 0, family.spins.statesOf(spin))[state] = 1;
    assign(family, spin, this.next);
    family.spins.isSettled[spin] = 1;
  }

  /** Calls `visit` for every spin, with pauses. */
  *forEachSpin(visit: (family: SpinFamily, spin: number, kind: number) => void): Generator<void, void, void> {
    for (const [kind, family] of this.families.entries()) {
      const batch = Math.ceil(WORK_BETWEEN_PAUSES / family.updateWork);
      for (let spin = 0; spin < family.spins.count; spin++) {
        visit(family, spin, kind);
        if ((spin + 1) % batch === 0) yield;
      }
    }
  }

  /** For each family, the means of the two terms of its field over all states of all spins. */
  *meanFields(): Generator<void, { cost: number; penalty: number }[], void> {
    const { cost, penalty } = this;
    const means = this.families.map(() => ({ cost: 0, penalty: 0 }));
    yield* this.forEachSpin((family, spin, kind) => {
      const { spins } = family;
      family.fields(spin, cost, penalty);
      for (let state = 0; state < spins.statesOf(spin); state++) {
        means[kind].cost += cost[state] / spins.values.length;
        means[kind].penalty += penalty[state] / spins.values.length;
      }
    });
    return means;
  }

  freeCount(): number {
    let count = 0;
    for (const { spins } of this.families) for (const isSettled of spins.isSettled) count += 1 - isSettled;
    return count;
  }

  /**
   * Updates each free spin once, in random order, with the families taking turns. It returns the mean fall in energy
   * per update, in units of the temperature.
   */
  *sweep(): Generator<void, number, void> {
    const orders = this.families.map(({ spins }) =>
      this.random.shuffle(indicesWhere(spins.count, (spin) => !spins.isSettled[spin])),
    );
    const turns = Math.max(0, ...orders.map(({ length }) => length));
    const work = this.families.reduce((sum, { updateWork }) => sum + updateWork, 0);
    const batch = Math.ceil(WORK_BETWEEN_PAUSES / work);
    const before = this.updates;
    let fall = 0;
    for (let turn = 0; turn < turns; turn += batch) {
      fall += this.takeTurns(orders, turn, Math.min(turn + batch, turns));
      yield;
    }
    return fall / Math.max(this.updates - before, 1);
  }

  private takeTurns(orders: readonly Int32Array[], from: number, to: number): number {
    let fall = 0;
    for (let turn = from; turn < to; turn++) {
      for (let kind = 0; kind < orders.length; kind++) {
        if (turn < orders[kind].length) fall += this.update(kind, orders[kind][turn]);
      }
    }
    return fall;
  }

  private update(kind: number, spin: number): number {
    const { cost, penalty, next } = this;
    const family = this.families[kind];
    const { start, values, isSettled } = family.spins;
    const first = start[spin];
    const states = start[spin + 1] - first;
    const balance = this.balances[kind];
    family.fields(spin, cost, penalty);
    for (let state = 0; state < states; state++) cost[state] += balance * penalty[state];
    const best = boltzmann(cost, states, this.temperatures[kind], next);
    if (next[best] >= CONVERGED) {
      next.fill(0, 0, states)[best] = 1;
      isSettled[spin] = 1;
    }
    let fall = 0;
    for (let state = 0; state < states; state++) fall += cost[state] * (values[first + state] - next[state]);
    assign(family, spin, next);
    this.updates++;
    return fall / this.temperatures[kind];
  }
}
