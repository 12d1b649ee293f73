import type { SeriesInfo } from '../../core/contracts/engine.ts';
import { exp, log, pow } from '../../core/portable-math.ts';

export const TEMPERATURE_SERIES: SeriesInfo = { id: 'temperature', title: 'Temperature', scale: 'log' };
export const ACCEPTANCE_SERIES: SeriesInfo = { id: 'acceptance', title: 'Acceptance', scale: 'percent' };
export const COOLING_SERIES = [TEMPERATURE_SERIES, ACCEPTANCE_SERIES];

/** The value a `fraction` of the way from `first` to `last`, in equal ratios. */
export function geometric(first: number, last: number, fraction: number): number {
  return first * pow(last / first, fraction);
}

/** Metropolis's test for an uphill move, given a uniform draw. Two cheap bounds avoid the exponential in most cases. */
export function acceptsUphill(delta: number, temperature: number, draw: number): boolean {
  const x = delta / temperature;
  if (draw < 1 - x) return true;
  return draw * (1 + x * (1 + x * (0.5 + x / 6))) < 1 && draw < exp(-x);
}

/** Evenly spaced samples of -ln(u). A random one times the temperature is the threshold of Metropolis's test. */
export function exponentialQuantiles(count: number): Float32Array {
  return new Float32Array(count).map((_, index) => -log((index + 0.5) / count));
}

/** The expected total change in cost if each of some sampled moves were put to Metropolis's test. */
export function expectedChange(deltas: Float64Array, temperature: number): number {
  return deltas.reduce((sum, delta) => sum + (delta > 0 ? delta * exp(-delta / temperature) : delta), 0);
}

const BISECTIONS = 8;

/**
 * Finds the temperature at which a solution is in equilibrium, so that its cost would on average neither rise nor fall
 * (Rose, Klebsch and Wolf, 1990). `costChangeAt` must try some moves and undo them. It may be a generator, which pauses meanwhile.
 */
export function* equilibriumTemperature(
  costChangeAt: (temperature: number) => number | Generator<void, number, void>,
  coldest: number,
  hottest: number,
): Generator<void, number, void> {
  let cold = coldest;
  let hot = Math.max(coldest, hottest);
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = Math.sqrt(cold * hot);
    const change = costChangeAt(middle);
    if ((typeof change === 'number' ? change : yield* change) < 0) cold = middle;
    else hot = middle;
    yield;
  }
  return hot;
}
