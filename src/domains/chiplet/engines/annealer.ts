import { acceptsUphill, geometric } from '../../../algorithms/search/cooling.ts';
import type { Pace } from '../../../algorithms/search/pace.ts';
import type { Step } from '../../../core/contracts/engine.ts';
import { log } from '../../../core/portable-math.ts';
import type { Random } from '../../../core/random.ts';
import type { Tracker } from '../../../core/tracker.ts';
import type { Plan } from '../model.ts';
import { Moves } from './moves.ts';
import type { Policy } from './policies.ts';
import type { System } from './system.ts';

/** Temperatures are in the objective over the number of blocks. */
export const MELTING_HEAT = 0.7;
export const LAST_HEAT = 0.02;
/** The price of a fault of 1, in objectives. It rises further while the limits stay broken. */
const FIRST_PRICE = 0.1;
const LAST_PRICE = 0.4;
const INSISTS_FROM = 0.2;
const INSISTENCE_A_ROUND = 1.06;
const ROUNDS = 400;
const MOST_MOVES_A_STEP = 1000;

export interface Schedule {
  readonly policy: Policy;
  readonly heat: number;
  readonly pace: Pace;
  /** The run's progress at its start and end. */
  readonly from: number;
  readonly to: number;
}

export function* anneal(
  system: System,
  ledger: Tracker<Plan>,
  schedule: Schedule,
  random: Random,
): Generator<Step<Plan>, void, void> {
  const { policy, pace, from, to } = schedule;
  const moves = new Moves(system, random);
  const count = system.die.length;
  const batch = Math.min(4 * count, MOST_MOVES_A_STEP);
  ledger.offer(system.objective, system.fault);
  if (moves.free.length === 0) return;
  let insistence = 1;
  for (let made = 0, fraction = 0, round = 0; fraction < 1; fraction = pace(made)) {
    const heat = geometric(schedule.heat, Math.min(LAST_HEAT, schedule.heat), fraction);
    const scale = system.objective || 1;
    const temperature = (heat * scale) / count;
    const coolness = log(MELTING_HEAT / heat) / log(MELTING_HEAT / LAST_HEAT);
    const price = scale * insistence * geometric(FIRST_PRICE, LAST_PRICE, coolness);
    let accepted = 0;
    for (const end = made + batch; made < end; made++) {
      const before = system.objective + price * system.fault;
      if (!policy(system, moves, random, made)) continue;
      system.measure();
      const change = system.objective + price * system.fault - before;
      if (change > 0 && !acceptsUphill(change, temperature, random.fraction())) system.undo();
      else {
        system.keep();
        ledger.offer(system.objective, system.fault);
        accepted++;
      }
    }
    ledger.work += batch;
    let series: Record<string, number> | undefined;
    for (; round <= fraction * ROUNDS; round++) {
      if (fraction > INSISTS_FROM)
        insistence = Math.max(insistence * (system.fault > 0 ? INSISTENCE_A_ROUND : 1 / INSISTENCE_A_ROUND), 1);
      if (round % 4 === 0) series = { cost: system.objective, temperature, acceptance: accepted / batch };
    }
    ledger.phase = 'Annealing';
    ledger.advanceTo(from + fraction * (to - from));
    yield ledger.step(series);
  }
}
