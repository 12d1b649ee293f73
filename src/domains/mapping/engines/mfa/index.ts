// Mapping by mean-field annealing. Each task has a probability of being on each processor. An update sets one task's
// probabilities from its mean field, which is the expected cost of its edges plus a penalty for sharing a processor
// with other tasks. As the temperature falls, the probabilities converge to a mapping. `mfa-general` keeps a
// probability for each processor (general.ts), and `mfa` only one for each position on each axis (axes.ts).
//
// Source: chapter 6 of Haritaoğlu's thesis. Departures: the first temperature is found by probing; the penalty grows as
// the temperature falls; cooling goes on until every spin has converged; and one formulation by axes serves meshes,
// hypercubes and tori. docs/domains/mean-field.md has the full list.
import {
  MEAN_FIELD_SERIES,
  MeanFieldAnnealer,
  type Schedule,
  THESIS,
} from '../../../../algorithms/search/mean-field/annealer.ts';
import { CLOUDS, CloudPainter } from '../../../../algorithms/search/mean-field/clouds.ts';
import { type BalanceSettings, balanceSettings } from '../../../../algorithms/search/mean-field/settings.ts';
import { SpinSystem } from '../../../../algorithms/search/mean-field/system.ts';
import type { Effort, Engine } from '../../../../core/contracts/engine.ts';
import { mixSeed } from '../../../../core/random.ts';
import { formatCount } from '../../../../core/text.ts';
import { type Mapping, type MappingProblem, UNMAPPED } from '../../model.ts';
import { TASK_AREA } from '../../scene/tasks.ts';
import { finish } from '../finish.ts';
import { MAPPING_SERIES, Search, type Work } from '../search.ts';
import { axisSpins } from './axes.ts';
import type { TaskSpins } from './formulation.ts';
import { ProcessorSpins } from './general.ts';

const COOLING = { enough: 1, heat: 2, slowFactor: 0.9, slowRange: 4, fastFactor: 0.8 };
const CONVERGENCE: Readonly<Record<Effort, Pick<Schedule, 'tolerance' | 'maxSweeps'>>> = {
  fast: { tolerance: 0.01, maxSweeps: 10 },
  default: { tolerance: 0.001, maxSweeps: 50 },
  best: { tolerance: 0.0001, maxSweeps: 400 },
};
/** The limit on the probabilities of all spins together, at eight bytes each. */
const MAX_PROBABILITIES = 50_000_000;

function decode(families: readonly TaskSpins[], taskCount: number): Int32Array {
  const processorOf = new Int32Array(taskCount);
  for (const { spins, stride } of families) {
    for (let task = 0; task < taskCount; task++) processorOf[task] += stride * spins.likeliest(task);
  }
  return processorOf;
}

function painterOf({ netlist, floor, target }: MappingProblem, families: readonly TaskSpins[]): CloudPainter {
  const spotShare = Math.min(target.processorCount / netlist.blockCount, 1 / 9);
  const spotSide = 0.5 * Math.sqrt(spotShare);
  return new CloudPainter(netlist, TASK_AREA.width * TASK_AREA.height * spotShare, (task, across, up, point) => {
    // The fraction that one spin leaves of a quantile is still uniform, so it serves as the quantile of the next spin.
    point[0] = across;
    point[1] = up;
    let processor = 0;
    let isSettled = true;
    for (let index = 0; index < families.length; index++) {
      const place = families[index].spins.quantile(task, point[index % 2]);
      processor += families[index].stride * Math.floor(place);
      point[index % 2] = place - Math.floor(place);
      isSettled &&= families[index].spins.isSettled[task] === 1;
    }
    // The dots of a converged task gather at a spot of its own.
    const size = isSettled ? spotSide : 1;
    for (let axis = 0; axis < 2; axis++)
      point[axis] = size * point[axis] + ((1 - size) * mixSeed(task, axis + 1)) / 2 ** 32;
    point[0] = floor.x[processor] + TASK_AREA.x + point[0] * TASK_AREA.width;
    point[1] = floor.y[processor] + TASK_AREA.y + point[1] * TASK_AREA.height;
  });
}

function* run(search: Search, families: readonly TaskSpins[], settings: BalanceSettings): Work {
  const { problem, request, locks, start, shake } = search;
  const { taskCount } = problem.graph;
  if (search.machine.count === 1) return yield* finish(search, search.shown);
  const system = new SpinSystem(families, search.random);
  const schedule = { ...COOLING, ...CONVERGENCE[request.effort], ...settings };
  const annealer = new MeanFieldAnnealer(system, schedule, request.timeUsed);
  const painter = painterOf(problem, families);
  search.phase = annealer.phase;
  yield* search.during(annealer.calibrate());
  yield* search.during(
    system.forEachSpin((family, task, kind) => {
      const stateOf = (processor = UNMAPPED): number =>
        processor === UNMAPPED ? -1 : Math.floor(processor / families[kind].stride) % family.spins.maxStates;
      if (locks[task] === UNMAPPED) annealer.release(family, task, stateOf(start?.[task]), shake);
      else system.hold(family, task, stateOf(locks[task]));
    }),
  );
  const showClouds = (): void => {
    search.overlay = { ...CLOUDS, usual: true, replaces: ['tasks'], draw: painter.snapshot() };
  };
  showClouds();
  for (const isFrame of annealer.cool(shake)) {
    search.phase = annealer.phase;
    search.work = system.updates;
    search.advanceTo(annealer.progress);
    if (isFrame) {
      showClouds();
      search.forget();
    }
    yield isFrame ? search.sample(decode(families, taskCount), annealer.series) : search.step();
  }
  search.overlay = undefined;
  return yield* finish(search, decode(families, taskCount));
}

function engineOf(
  id: string,
  summary: string,
  balance: number,
  probabilitiesPerTask: (problem: MappingProblem) => number,
  familiesOf: (search: Search) => TaskSpins[],
): Engine<MappingProblem, Mapping, BalanceSettings> {
  return {
    id,
    summary,
    paper: THESIS,
    settings: balanceSettings('imbalance', { balance, stiffening: 1.5 }),
    series: [...MAPPING_SERIES, ...MEAN_FIELD_SERIES],
    workUnit: 'updates',
    honours: ['locks'],
    refuses(problem) {
      const probabilities = problem.graph.taskCount * probabilitiesPerTask(problem);
      if (probabilities <= MAX_PROBABILITIES) return undefined;
      return `${id} would need ${formatCount(probabilities)} probabilities, over its limit of ${formatCount(MAX_PROBABILITIES)}; try multilevel`;
    },
    run(problem, request) {
      const search = new Search(problem, request);
      return run(search, familiesOf(search), request.settings);
    },
  };
}

export const mfa = engineOf(
  'mfa',
  'Mean-field annealing with a spin for each axis: rows and columns of a mesh, or the bits of a hypercube.',
  1,
  ({ target }) => target.axes.reduce((sum, { size }) => sum + size, 0),
  ({ problem }) => axisSpins(problem.graph, problem.target),
);

export const mfaGeneral = engineOf(
  'mfa-general',
  'Mean-field annealing with one spin a task, which knows the target only by its distances.',
  0.5,
  ({ target }) => target.processorCount,
  ({ problem, machine }) => [new ProcessorSpins(problem.graph, machine)],
);
