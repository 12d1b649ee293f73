import { geometric } from '../../../../algorithms/search/cooling.ts';
import { clamp } from '../../../../core/geometry.ts';
import type { Job, Work } from '../job.ts';
import { legalizeMacros } from '../legalize-macros.ts';
import type { Coarse } from './coarse.ts';
import { Forces } from './forces.ts';
import { Mover } from './moves.ts';
import { ProxyCost } from './proxy-cost.ts';

export interface Schedule {
  readonly share: number;
  readonly movesANode: number;
  /** The first temperature, in what the shift of a node by a macro's side usually costs. */
  readonly heat: number;
  readonly onProxy: boolean;
  /** Whether forces place the clusters. On the proxy, moves take over from them half way. */
  readonly usesForces?: boolean;
}

const LAST_HEAT = 0.003;
const LAST_PROXY_HEAT = 0.0003;
/** The cost of an overlap as large as the mean macro, in the same unit as the heat. */
const FIRST_STIFFNESS = 2;
const LAST_STIFFNESS = 40;
/** From here on the macros are legal, and stay so. */
const LEGAL_FROM = 0.85;
const FIRST_SOFTNESS = 0.07;
const LAST_SOFTNESS = 0.01;
const FIRST_ATTRACTION = 1;
const LAST_ATTRACTION = 0.05;
const FORCE_STEPS = 400;
const SAMPLES = 100;
const MOVES_A_STEP = 512;

/** Anneals with a rising price on overlap, legalizes the macros, and ends with legal moves. Returns the homeless. */
export function* annealCoarse(job: Job, coarse: Coarse, schedule: Schedule): Work<number[]> {
  const { lattice, wires, macroCount, nodeCount, task } = coarse;
  const { onProxy } = schedule;
  const moving = onProxy ? nodeCount : macroCount;
  const pace = job.begin('Annealing', schedule.share, schedule.movesANode * Math.max(moving, 1));
  job.draw = (into) => coarse.write(into);
  const proxy = onProxy ? new ProxyCost(coarse) : undefined;
  const cost = proxy ?? wires;
  const forces = schedule.usesForces && nodeCount > macroCount ? new Forces(coarse, cost) : undefined;
  let mover = new Mover(coarse, cost, job.random);
  const unit = mover.usualChange(macroCount || nodeCount) || 1;
  const lastHeat = Math.min(onProxy ? LAST_PROXY_HEAT : LAST_HEAT, schedule.heat);
  const forcesUntil = forces ? (onProxy ? 0.5 : 1) : 0;
  const batch = clamp(Math.ceil((schedule.movesANode * moving) / FORCE_STEPS), 1, MOVES_A_STEP);
  let homeless: number[] | undefined;
  for (let moves = 0, fraction = 0, samples = 0, forced = 0; fraction < 1 || !homeless; fraction = pace(moves)) {
    if (fraction >= LEGAL_FROM && !homeless) {
      homeless = yield* job.during(legalizeMacros(lattice));
      for (let node = 0; node < macroCount; node++)
        coarse.putMacro(node, lattice.corners[2 * node], lattice.corners[2 * node + 1]);
      cost.change();
      cost.keep();
      mover = new Mover(coarse, cost, job.random);
    }
    mover.temperature = unit * geometric(schedule.heat, lastHeat, fraction);
    const stiffness = (unit / mover.side) * geometric(FIRST_STIFFNESS, LAST_STIFFNESS, fraction / LEGAL_FROM);
    mover.stiffness = homeless ? Number.POSITIVE_INFINITY : stiffness;
    for (; forces && fraction < forcesUntil && forced <= (fraction / forcesUntil) * FORCE_STEPS; forced++) {
      forces.step(geometric(FIRST_ATTRACTION, LAST_ATTRACTION, forced / FORCE_STEPS));
      yield job.stepAt(fraction);
    }
    proxy?.refit(geometric(FIRST_SOFTNESS, LAST_SOFTNESS, fraction));
    const count = fraction < forcesUntil ? macroCount : moving;
    for (let move = 0; move < batch && count > 0; move++) mover.move(job.random.below(count));
    moves += batch;
    job.work += batch;
    const isSample = fraction * SAMPLES >= samples;
    samples += Number(isSample);
    const showsCost = isSample && onProxy === (task.problem.objective === 'proxy');
    yield job.stepAt(
      fraction,
      isSample ? { temperature: mover.temperature, ...(showsCost && { cost: cost.total() }) } : undefined,
    );
  }
  job.draw = undefined;
  coarse.write(task.placement);
  return homeless.map((node) => lattice.task.movable[node]);
}
