import { accumulate } from '../../../core/netlist.ts';
import { exp } from '../../../core/portable-math.ts';

/** Potts spins, each a probability for each of its states. An Ising spin is one of two states. */
export class Spins {
  /** The states of spin s are `start[s]` up to `start[s + 1]`. */
  readonly start: Int32Array;
  readonly values: Float64Array;
  /** 1 for a spin that has converged or is held, and is no longer updated. */
  readonly isSettled: Uint8Array;
  readonly mostStates: number;

  constructor(
    readonly count: number,
    statesOf: (spin: number) => number,
  ) {
    const sizes = Int32Array.from({ length: count + 1 }, (_, at) => (at > 0 ? statesOf(at - 1) : 0));
    this.mostStates = sizes.reduce((most, size) => Math.max(most, size), 1);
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

  /** The state below which a `share` of the spin's probability lies, plus how far into that state the share ends. */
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

/** Spins of one kind, which share a temperature and a balance. All their averages are 0 at first. */
export interface SpinFamily {
  readonly spins: Spins;
  /** About how many operations an update takes, to pause by. */
  readonly updateWork: number;
  /**
   * The mean field, negated and in its two terms: by how much each term of the energy is higher with the spin in each
   * state than with all its averages at 0.
   */
  fields(spin: number, cost: Float64Array, penalty: Float64Array): void;
  /** Brings the family's running sums up to date, just before the spin's averages become `next`. */
  follow(spin: number, next: Float64Array): void;
}

export function assign(family: SpinFamily, spin: number, next: Float64Array): void {
  const { start, values } = family.spins;
  family.follow(spin, next);
  for (let at = start[spin], state = 0; at < start[spin + 1]; at++, state++) values[at] = next[state];
}

const STEPS_A_UNIT = 32;
/** A state that costs this many temperatures more than the best has no probability. */
const OUT_OF_REACH = 30;
const DECAY = Float64Array.from({ length: STEPS_A_UNIT * OUT_OF_REACH + 1 }, (_, step) => exp(-step / STEPS_A_UNIT));

/** e to the -x within 1e-7, the same on every platform and several times as fast as `exp`. */
function decay(x: number): number {
  if (x >= OUT_OF_REACH) return 0;
  const step = (x * STEPS_A_UNIT) | 0;
  const rest = x - step / STEPS_A_UNIT;
  return DECAY[step] * (1 - rest * (1 - rest * (0.5 - rest * (1 / 6))));
}

/** Writes the Boltzmann distribution over some energies, and returns its likeliest state. Of two, it is the logistic. */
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
