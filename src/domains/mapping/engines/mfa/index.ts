import {
  MEAN_FIELD_SERIES,
  MeanFieldAnnealer,
  type Schedule,
} from '../../../../algorithms/search/mean-field/annealer.ts';
import { CLOUDS, CloudPainter } from '../../../../algorithms/search/mean-field/clouds.ts';
import { type BalanceSettings, balanceSettings } from '../../../../algorithms/search/mean-field/settings.ts';
import { SpinSystem } from '../../../../algorithms/search/mean-field/system.ts';
import { THESIS } from '../../../../algorithms/search/mean-field/thesis.ts';
import type { Effort, Engine, RunRequest } from '../../../../core/contracts/engine.ts';
import { mixSeed } from '../../../../core/random.ts';
import { formatCount } from '../../../../core/text.ts';
import { type Mapping, type MappingProblem, UNMAPPED } from '../../model.ts';
import { TASK_AREA } from '../../scene/tasks.ts';
import { finish } from '../finish.ts';
import { Job, MAPPING_SERIES, type MappingSteps } from '../job.ts';
import { axisSpins } from './axes.ts';
import type { TaskSpins } from './formulation.ts';
import { ProcessorSpins } from './general.ts';

const COOLING = { enough: 1, heat: 2, slowFactor: 0.9, slowRange: 4, fastFactor: 0.8 };
const PATIENCE: Readonly<Record<Effort, Pick<Schedule, 'tolerance' | 'mostSweeps'>>> = {
  fast: { tolerance: 0.01, mostSweeps: 10 },
  default: { tolerance: 0.001, mostSweeps: 50 },
  best: { tolerance: 0.0001, mostSweeps: 400 },
};
/** Each takes eight bytes. */
const MOST_AVERAGES = 50_000_000;

function decode(families: readonly TaskSpins[], taskCount: number): Int32Array {
  const processorOf = new Int32Array(taskCount);
  for (const { spins, stride } of families) {
    for (let task = 0; task < taskCount; task++) processorOf[task] += stride * spins.likeliest(task);
  }
  return processorOf;
}

function painterOf({ netlist, floor, target }: MappingProblem, families: readonly TaskSpins[]): CloudPainter {
  const seatShare = Math.min(target.processorCount / netlist.blockCount, 1 / 9);
  const seatSide = 0.5 * Math.sqrt(seatShare);
  return new CloudPainter(netlist, TASK_AREA.width * TASK_AREA.height * seatShare, (task, across, up, point) => {
    // What one spin leaves of a quantile is as even as the quantile was, so it serves the next.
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
    // The dots of a task that has converged draw together, at a place of its own.
    const size = isSettled ? seatSide : 1;
    for (let axis = 0; axis < 2; axis++)
      point[axis] = size * point[axis] + ((1 - size) * mixSeed(task, axis + 1)) / 2 ** 32;
    point[0] = floor.x[processor] + TASK_AREA.x + point[0] * TASK_AREA.width;
    point[1] = floor.y[processor] + TASK_AREA.y + point[1] * TASK_AREA.height;
  });
}

function* run(job: Job, families: readonly TaskSpins[], settings: BalanceSettings): MappingSteps {
  const { problem, request, locks, start, shake } = job;
  const { taskCount } = problem.graph;
  if (job.machine.count === 1) return yield* finish(job, job.shown);
  const system = new SpinSystem(families, job.random);
  const annealer = new MeanFieldAnnealer(
    system,
    { ...COOLING, ...PATIENCE[request.effort], ...settings },
    request.timeUsed,
  );
  const painter = painterOf(problem, families);
  job.phase = annealer.phase;
  yield* job.during(annealer.calibrate());
  yield* job.during(
    system.forEachSpin((family, task, kind) => {
      const stateOf = (processor = UNMAPPED): number =>
        processor === UNMAPPED ? -1 : Math.floor(processor / families[kind].stride) % family.spins.mostStates;
      if (locks[task] === UNMAPPED) annealer.release(family, task, stateOf(start?.[task]), shake);
      else system.hold(family, task, stateOf(locks[task]));
    }),
  );
  const showClouds = (): void => {
    job.overlay = { ...CLOUDS, usual: true, replaces: ['tasks'], draw: painter.snapshot() };
  };
  showClouds();
  for (const isFrame of annealer.cool(shake)) {
    job.phase = annealer.phase;
    job.work = system.updates;
    job.advanceTo(annealer.progress);
    if (isFrame) {
      showClouds();
      job.forget();
    }
    yield isFrame ? job.sample(decode(families, taskCount), annealer.series) : job.step();
  }
  job.overlay = undefined;
  return yield* finish(job, decode(families, taskCount));
}

function engineOf(
  id: string,
  summary: string,
  balance: number,
  averagesATask: (problem: MappingProblem) => number,
  familiesOf: (job: Job) => TaskSpins[],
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
      const averages = problem.graph.taskCount * averagesATask(problem);
      if (averages <= MOST_AVERAGES) return undefined;
      return `${id} would need ${formatCount(averages)} probabilities, over its limit of ${formatCount(MOST_AVERAGES)}; try multilevel`;
    },
    run(problem: MappingProblem, request: RunRequest<Mapping, BalanceSettings>) {
      const job = new Job(problem, request);
      return run(job, familiesOf(job), request.settings);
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
