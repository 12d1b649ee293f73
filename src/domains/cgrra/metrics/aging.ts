// From a binding to its lifetime: stress, temperature, and the NBTI law, equation (1) of Hu et al.:
//   threshold shift / first threshold = A · (duty · time)^n · exp(−Ea / kT)
import { ThermalSolver } from '../../../algorithms/thermal/solver.ts';
import { oncePer } from '../../../core/memo.ts';
import { exp, pow } from '../../../core/portable-math.ts';
import { type Binding, type CgrraProblem, peOf, type Schedule } from '../model.ts';

/** A PE has failed when its threshold voltage has risen by this share. */
export const FAILING_SHIFT = 0.1;
const BOLTZMANN_EV_PER_KELVIN = 8.617333262e-5;
/** Both constants come from the reaction-diffusion model for molecular hydrogen. */
const DEFAULT_TIME_EXPONENT = 1 / 6;
const DIFFUSION_ENERGY_EV = 0.49;
const RATED_KELVIN = 358.15;
const PE_PITCH_METRES = 200e-6;

export interface Aging {
  /** The three arrays have an entry for each PE. */
  readonly stressNs: Float64Array;
  readonly kelvin: Float64Array;
  /** A PE that is never used lives forever. */
  readonly lifeYears: Float64Array;
  /** The PE that fails first. */
  readonly weakest: number;
  readonly mttfYears: number;
}

/** The time under stress of each PE, over the contexts up to `last`. */
export function stressOf({ side, delayNs, contextOf }: Schedule, binding: Binding, last = Infinity): Float64Array {
  const stressNs = new Float64Array(side * side);
  delayNs.forEach((delay, op) => {
    const pe = peOf(side, binding, op);
    if (pe >= 0 && contextOf[op] <= last) stressNs[pe] += delay;
  });
  return stressNs;
}

const solverOf = oncePer(
  ({ side }: CgrraProblem) => new ThermalSolver(side * PE_PITCH_METRES, side * PE_PITCH_METRES, 1, side),
);

export function agingOf(problem: CgrraProblem, binding: Binding): Aging {
  const { peWatts, ratedYears, timeExponent = DEFAULT_TIME_EXPONENT } = problem.settings;
  const { activationEnergy = timeExponent * DIFFUSION_ENERGY_EV } = problem.settings;
  const stressNs = stressOf(problem, binding);
  const duty = stressNs.map((stress) => stress / (problem.opsOfContext.length * problem.clockNs));
  // Contexts change a million times faster than silicon warms, so a PE's mean power sets its temperature.
  const solver = solverOf(problem);
  solver.power[0].set(duty.map((share) => share * peWatts));
  solver.solve();
  const kelvin = solver.temperature[0].slice();
  const steepness = activationEnergy / (timeExponent * BOLTZMANN_EV_PER_KELVIN);
  const lifeYears = duty.map(
    (share, pe) => (ratedYears / share) * exp(steepness * (1 / kelvin[pe] - 1 / RATED_KELVIN)),
  );
  const weakest = lifeYears.reduce((first, years, pe) => (years < lifeYears[first] ? pe : first), 0);
  return { stressNs, kelvin, lifeYears, weakest, mttfYears: lifeYears[weakest] };
}

export const baselineAging = oncePer((problem: CgrraProblem) => agingOf(problem, problem.baseline));

/** The rise of a PE's threshold voltage after some years, as a share of its first value. */
export function thresholdShift({ settings }: CgrraProblem, lifeYears: number, years: number): number {
  return FAILING_SHIFT * pow(years / lifeYears, settings.timeExponent ?? DEFAULT_TIME_EXPONENT);
}
