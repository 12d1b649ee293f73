// Spreads one level of a multilevel placement, after ePlace (Lu and others, 2015).

import { clamp } from '../../core/geometry.ts';
import { pow } from '../../core/portable-math.ts';
import type { Random } from '../../core/random.ts';
import { pausingEvery } from '../../core/steps.ts';
import { Field } from '../electrostatics/field.ts';
import { Nesterov } from '../electrostatics/nesterov.ts';
import type { WorkerPool } from '../electrostatics/worker-pool.ts';
import { geometric } from '../search/cooling.ts';
import { type Canvas, chargesOf, PULLED_PINS } from './canvas.ts';
import type { Level } from './levels.ts';
import { TerminalPulls } from './terminals.ts';

/** The x and y of each cluster and terminal of a level, and the weighted half-perimeters of its nets. */
export interface Positions {
  readonly points: Float32Array;
  readonly wirelength: number;
}

export interface Descent {
  readonly iterations: number;
  /** The density weight at the start, as a multiple of the one at which the density force matches that of the nets. */
  readonly firstWeight: number;
  /**
   * The share of the iterations for which movable terminals float freely. Held too early, they would fix the design's
   * order before it has one. At 0, the terminals must start on legal places.
   */
  readonly floating: number;
}

/** A level while it spreads. `fraction` is the share of its iterations that are done. */
export interface Snapshot {
  readonly fraction: number;
  read(): Float32Array;
}

const LAST_WEIGHT = 2;
const ITERATIONS_PER_LEGALIZATION = 10;
/** A level with fewer pins makes several calls of its kernel between two pauses. */
const PINS_PER_PAUSE = 100_000;

/** The wirelength model is smoothed over several bins while the overflow is high, and over half a bin at the end. */
function smoothnessAt(overflow: number): number {
  return 0.5 * pow(10, 1.6 * (clamp(overflow, 0.05, 1) - 0.1));
}

/** The sum of the forces with which the nets pull at their pins. */
function wireForce({ nets: { netStart, weights } }: Level): number {
  let force = 0;
  for (let net = 0; net < weights.length; net++)
    force += weights[net] * Math.min(netStart[net + 1] - netStart[net], PULLED_PINS);
  return force;
}

/**
 * Spreads the clusters of a level from `start`, under a density weight that grows geometrically. The terminals follow
 * their nets from one legal place to the next. At some of its pauses the points can be read.
 */
export function* spreadLevel(
  level: Level,
  canvas: Canvas,
  start: Float32Array,
  { iterations, firstWeight, floating }: Descent,
  pool: WorkerPool,
  random: Random,
): Generator<Snapshot | undefined, Positions, void> {
  const charges = chargesOf(level, canvas, start, random);
  yield;
  const field = new Field(charges, pool);
  yield;
  const clusterCount = level.sizes.length;
  const pulls = new TerminalPulls(level.nets, clusterCount, start.length / 2);
  const hold = (terminals: Float32Array, first: number): void => {
    for (let at = 2 * first; at < terminals.length; at++) field.hold(clusterCount + (at >> 1), at & 1, terminals[at]);
  };
  const read = (): Float32Array => field.centres(start.length / 2);
  const stride = Math.ceil(PINS_PER_PAUSE / (level.nets.blockOfPin.length + charges.sizes.length));
  const terminals = start.slice(2 * clusterCount);
  if (floating > 0 && canvas.movableTerminals < canvas.terminalCount)
    yield* pausingEvery(stride, canvas.legalizeTerminals(terminals));
  hold(terminals, floating > 0 ? canvas.movableTerminals : 0);

  const fullWeight = (wireForce(level) || clusterCount) / field.blockCharge;
  const nesterov = new Nesterov();
  let measurement = { overflow: 0.5, wirelength: 0 };
  for (let iteration = 1; iteration <= iterations; iteration++) {
    const fraction = iteration / iterations;
    if ((iterations - iteration) % ITERATIONS_PER_LEGALIZATION === 0) {
      yield { fraction, read };
      if (fraction > floating) {
        const targets = pulls.targets(read());
        yield* pausingEvery(stride, canvas.legalizeTerminals(targets));
        hold(targets, 0);
      }
    }
    const weight = fullWeight * geometric(firstWeight, LAST_WEIGHT, fraction);
    const measured = yield* pausingEvery(stride, field.measure(smoothnessAt(measurement.overflow), weight));
    yield* pausingEvery(stride, nesterov.advance(field, measured));
    measurement = measured;
  }
  return { points: read(), wirelength: measurement.wirelength };
}
