import { Adam } from '../../../../algorithms/learning/adam.ts';
import { improve, type Sample, samplesOf } from '../../../../algorithms/learning/ppo.ts';
import { meanOf } from '../../../../algorithms/learning/scores.ts';
import { type Training, TrainingTracker } from '../../../../algorithms/learning/training-tracker.ts';
import type { Effort } from '../../../../core/contracts/engine.ts';
import type { Tensors, TrainingRequest } from '../../../../core/contracts/learning.ts';
import { Random } from '../../../../core/random.ts';
import { assemble } from '../../assemble.ts';
import { example } from '../../examples/index.ts';
import { jsonDesign } from '../../formats/json.ts';
import type { ChipletProblem } from '../../model.ts';
import { DEFAULT_INTERVAL } from '../index.ts';
import { Run } from '../run.ts';
import { costOf, search, type Trajectory } from './agent.ts';
import { untrained } from './model.ts';
import { inputsOf, policyLoss, type State } from './network.ts';
import type { TrainingSettings } from './settings.ts';

const EPISODES: Readonly<Record<Effort, number>> = { fast: 40, default: 160, best: 1000 };
/** This is the length of the paper's runs. */
const MOVES_PER_EPISODE = 2500;
const EPISODES_PER_ROUND = 4;
const ROUNDS_PER_TEST = 10;
const TESTS = 16;
const RETURNS = { discount: 0.95, trace: 0.3 };
const UPDATE = { loss: policyLoss, inputsOf, epochs: 1, batchSize: 1024 };

type Work<Result> = Generator<unknown, Result, void>;

function generatedDesign(random: Random): ChipletProblem {
  const dies = 2 + random.below(3);
  const name = `chiplets-${8 * dies + random.below(70)}x${dies}h${random.below(5)}`;
  const [file] = example(name, random.bits());
  const ignore = (): void => {};
  return assemble(jsonDesign.read(file, ignore), {}, ignore);
}

/** Makes one run from a random tree, and returns its final cost. */
function* episode(problem: ChipletProblem, weights: Tensors, seed: number, trajectory?: Trajectory): Work<number> {
  const run = new Run(problem, { seed, effort: 'fast' }, MOVES_PER_EPISODE);
  yield* search(run, weights, DEFAULT_INTERVAL, trajectory);
  return costOf(run.system);
}

export function* train(request: TrainingRequest<ChipletProblem, TrainingSettings>): Training {
  const { problem, start, seed, effort, settings, timeUsed } = request;
  const random = new Random(seed);
  const optimizer = new Adam(start ?? untrained(random));
  const tracker = new TrainingTracker(optimizer.weights, settings.episodes ?? EPISODES[effort], timeUsed);
  tracker.phase = 'Training the policy';

  // The tests are the same in every training, and never learned from.
  const testRandom = new Random(0);
  const tests = Array.from({ length: TESTS }, () => problem ?? generatedDesign(testRandom));
  const test = function* (weights: Tensors): Work<number[]> {
    const objectives: number[] = [];
    for (const [index, design] of tests.entries()) objectives.push(yield* episode(design, weights, index));
    return objectives;
  };
  const byChance = yield* tracker.during(test(untrained(testRandom)));

  for (let round = 0, isLast = false; !isLast; round++) {
    const lessons: Sample<State>[] = [];
    for (let played = 0; played < EPISODES_PER_ROUND; played++) {
      const { decisions, rewards }: Trajectory = { decisions: [], rewards: [] };
      const design = problem ?? generatedDesign(random);
      yield* tracker.during(episode(design, optimizer.weights, random.bits(), { decisions, rewards }));
      const settled = decisions.slice(0, rewards.length);
      lessons.push(...samplesOf(settled, rewards, RETURNS, settled.at(-1)?.value));
    }
    const groups = lessons.map((lesson) => [lesson]);
    yield* tracker.during(improve(groups, { ...UPDATE, optimizer, random, rate: settings.rate }));
    tracker.work += EPISODES_PER_ROUND;
    isLast = tracker.progress >= 1;
    if (round % ROUNDS_PER_TEST > 0 && !isLast) continue;
    const objectives = yield* tracker.during(test(optimizer.weights));
    yield tracker.step({ tested: meanOf(objectives.map((objective, index) => objective / (byChance[index] || 1))) });
  }
}
