import { geometric } from '../../../../algorithms/search/cooling.ts';
import type { Effort } from '../../../../core/contracts/engine.ts';
import { clamp } from '../../../../core/geometry.ts';
import type { Job, Work } from '../job.ts';
import { legalizeMacros } from '../legalize-macros.ts';
import type { Coarse } from './coarse.ts';
import { forceDirected } from './forces.ts';
import { Mover } from './moves.ts';
import { ProxyCost } from './proxy-cost.ts';

export interface Annealing {
  readonly clusters: number;
  /** The initial temperature, as a multiple of the typical cost of shifting a node by the side of a macro. */
  readonly heat: number;
  /** Whether forces place the clusters. On the proxy, annealing moves take over from them half way. */
  readonly usesForces: boolean;
}

const WIRELENGTH_MOVES: Readonly<Record<Effort, number>> = { fast: 2000, default: 15_000, best: 80_000 };
const PROXY_MOVES: Readonly<Record<Effort, number>> = { fast: 200, default: 1200, best: 6000 };
/** Up to this many nodes each get the moves above. More nodes share the same total. */
const NODES_IN_FULL = { wirelength: 400, proxy: 1500 };

const LAST_HEAT = 0.003;
const LAST_PROXY_HEAT = 0.0003;
/** The cost of an overlap as large as the mean macro, in the same unit as the heat. */
const FIRST_OVERLAP_WEIGHT = 2;
const LAST_OVERLAP_WEIGHT = 40;
/** The mean overlap that is allowed, in sides of the mean macro. */
const FIRST_OVERLAP = 0.3;
const LAST_OVERLAP = 0.025;
const OVERLAP_CHECKS = 400;
const MAX_BOOST = 30;
/** From this fraction of the schedule on, the macros are legal. */
const LEGAL_FROM = 0.85;
const FIRST_SOFTNESS = 0.07;
const LAST_SOFTNESS = 0.01;
const FIRST_ATTRACTION = 1;
const LAST_ATTRACTION = 0.05;
const FORCE_STEPS = 400;
const SAMPLES = 100;
const MOVES_PER_STEP = 512;

/**
 * The weight of overlap. It follows a schedule, and is raised above that while the macros overlap too much. Many
 * well-connected macros would otherwise be drawn into a heap, from which they do not recover.
 */
class OverlapWeight {
  private boost = 1;
  private checks = 0;

  /** `fraction` is that of the part of the schedule in which macros may overlap. */
  at(fraction: number, mover: Mover): number {
    if (fraction * OVERLAP_CHECKS >= this.checks) {
      this.checks++;
      const left = 1 - fraction;
      const allowed = LAST_OVERLAP + FIRST_OVERLAP * left * left * left;
      this.boost = clamp(this.boost * (mover.meanOverlap() > allowed ? 1.25 : 0.97), 1, MAX_BOOST);
    }
    return this.boost * geometric(FIRST_OVERLAP_WEIGHT, LAST_OVERLAP_WEIGHT, fraction);
  }
}

/** Anneals with a rising penalty on overlap, legalizes the macros, and ends with legal moves. Returns the unplaced. */
export function* annealCoarse(job: Job, coarse: Coarse, { heat, usesForces }: Annealing): Work<number[]> {
  const { lattice, wires, macroCount, nodeCount, task } = coarse;
  const onProxy = task.problem.objective === 'proxy';
  const moving = onProxy ? nodeCount : macroCount;
  const inFull = (onProxy ? NODES_IN_FULL.proxy : NODES_IN_FULL.wirelength) / moving;
  const movesPerNode = (onProxy ? PROXY_MOVES : WIRELENGTH_MOVES)[job.effort] * Math.min(inFull, 1);
  const pace = job.begin('Annealing', coarse.standsForCells ? 0.6 : 0.95, movesPerNode * Math.max(moving, 1));
  job.draw = (into) => coarse.write(into);
  const proxy = onProxy ? new ProxyCost(coarse) : undefined;
  const cost = proxy ?? wires;
  const moveByForces = usesForces && nodeCount > macroCount ? forceDirected(coarse, cost) : undefined;
  let mover = new Mover(coarse, cost, job.random);
  const unit = mover.usualChange(macroCount || nodeCount) || 1;
  const lastHeat = Math.min(onProxy ? LAST_PROXY_HEAT : LAST_HEAT, heat);
  const forcesUntil = moveByForces ? (onProxy ? 0.5 : 1) : 0;
  const batch = clamp(Math.ceil((movesPerNode * moving) / FORCE_STEPS), 1, MOVES_PER_STEP);
  const overlapWeight = new OverlapWeight();
  let unplaced: number[] | undefined;
  for (let moves = 0, fraction = 0, forced = 0; fraction < 1 || !unplaced; fraction = pace(moves)) {
    if (fraction >= LEGAL_FROM && !unplaced) {
      unplaced = yield* job.during(legalizeMacros(lattice));
      for (let node = 0; node < macroCount; node++)
        coarse.putMacro(node, lattice.corners[2 * node], lattice.corners[2 * node + 1]);
      cost.change();
      cost.keep();
      mover = new Mover(coarse, cost, job.random);
    }
    mover.temperature = unit * geometric(heat, lastHeat, fraction);
    mover.overlapWeight = unplaced
      ? Number.POSITIVE_INFINITY
      : (unit / mover.side) * overlapWeight.at(fraction / LEGAL_FROM, mover);
    for (; moveByForces && fraction < forcesUntil && forced <= (fraction / forcesUntil) * FORCE_STEPS; forced++) {
      moveByForces(geometric(FIRST_ATTRACTION, LAST_ATTRACTION, forced / FORCE_STEPS));
      yield job.stepAt(fraction);
    }
    proxy?.refit(geometric(FIRST_SOFTNESS, LAST_SOFTNESS, fraction));
    const count = fraction < forcesUntil ? macroCount : moving;
    for (let move = 0; move < batch && count > 0; move++) mover.move(job.random.below(count));
    moves += batch;
    job.work += batch;
    const isSample = job.takeSample(fraction, SAMPLES);
    yield job.stepAt(fraction, isSample ? { temperature: mover.temperature, cost: cost.total() } : undefined);
  }
  job.commit();
  return unplaced;
}
