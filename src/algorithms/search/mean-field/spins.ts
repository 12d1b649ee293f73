import { accumulate } from '../../../core/netlist.ts';
import { exp } from '../../../core/portable-math.ts';

/** Potts spins. Each has a probability for each of its states. An Ising spin is a Potts spin with two states. */
export class Spins {
  /** The states of spin s are `start[s]` up to `start[s + 1]`. */
  readonly start: Int32Array;
  readonly values: Float64Array;
  /** It holds 1 for each spin that has converged or is held. Such a spin is no longer updated. */
  readonly isSettled: Uint8Array;
  readonly maxStates: number;

  constructor(
    readonly count: number,
    statesOf: (spin: number) => number,
  ) {
    const sizes = Int32Array.from({ length: count + 1 }, (_, at) => (at > 0 ? statesOf(at - 1) : 0));
    this.maxStates = sizes.reduce((most, size) => Math.max(most, size), 1);
    this.start = accumulate(sizes);
    this.values = new Float64Array(this.start[count]);
    this.isSettled = new Uint8Array(count);
  }

  statesOf(spin: number): number {
    return this.start[spin + 1] - this.start[spin];
  }

  likeliest(spin: number): number {
    const { start, values } = this;
    let best = start[spin];
    for (let at = best + 1; at < start[spin + 1]; at++) if (values[at] > values[best]) best = at;
    return best - start[spin];
  }

  /** Inverts the spin's cumulative distribution. The whole part is a state, and the fraction how far into it. */
  quantile(spin: number, share: number): number {
    const { start, values } = this;
    let left = share;
    for (let at = start[spin]; at < start[spin + 1]; at++) {
      if (left < values[at]) return at - start[spin] + left / values[at];
      left -= values[at];
    }
    return this.likeliest(spin) + 0.5;
  }
}

/** Spins of one kind, which share a temperature and a balance. All their probabilities are 0 at first. */
export interface SpinFamily {
  readonly spins: Spins;
  /** Roughly how many operations one update takes. It decides how often a sweep pauses. */
  readonly updateWork: number;
  /**
   * Writes the two terms of the negated mean field. For each state, they say how much higher the cost and the penalty
   * are with the spin in that state than without the spin.
   */
  fields(spin: number, cost: Float64Array, penalty: Float64Array): void;
  /** Updates the family's running sums. It is called just before the spin's probabilities become `next`. */
  follow(spin: number, next: Float64Array): void;
}

export function assign(family: SpinFamily, spin: number, next: Float64Array): void {
  const { start, values } = family.spins;
  family.follow(spin, next);
  for (let at = start[spin], state = 0; at < start[spin + 1]; at++, state++) values[at] = next[state];
}

const STEPS_PER_UNIT = 32;
/** A state that costs this many temperatures more than the best gets a probability of 0. */
const CUTOFF = 30;
const DECAY = Float64Array.from({ length: STEPS_PER_UNIT * CUTOFF + 1 }, (_, step) => exp(-step / STEPS_PER_UNIT));

/** Computes exp(-x) to within 1e-7. It gives the same bits on every platform, and is several times as fast as `exp`. */
function decay(x: number): number {
  if (x >= CUTOFF) return 0;
  const step = (x * STEPS_PER_UNIT) | 0;
  const rest = x - step / STEPS_PER_UNIT;
  return DECAY[step] * (1 - rest * (1 - rest * (0.5 - rest * (1 / 6))));
}

/** Writes the Boltzmann distribution over some energies, and returns the likeliest state. */
export function boltzmann(energies: Float64Array, states: number, temperature: number, into: Float64Array): number {
  let best = 0;
  for (let state = 1; state < states; state++) if (energies[state] < energies[best]) best = state;
  const lowest = energies[best];
  const coldness = 1 / temperature;
  let sum = 0;
  for (let state = 0; state < states; state++) {
    into[state] = decay((energies[state] - lowest) * coldness);
    sum += into[state];
  }
  const scale = 1 / sum;
  for (let state = 0; state < states; state++) into[state] *= scale;
  return best;
}
