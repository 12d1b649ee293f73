import { Adam } from '../../../../algorithms/learning/adam.ts';
import { copyOf, initialTensors } from '../../../../algorithms/learning/parameters.ts';
import { meanOf } from '../../../../algorithms/learning/scores.ts';
import { type Training, TrainingTracker } from '../../../../algorithms/learning/training-tracker.ts';
import type { Effort } from '../../../../core/contracts/engine.ts';
import type { TrainingRequest } from '../../../../core/contracts/learning.ts';
import { Random } from '../../../../core/random.ts';
import type { MacroProblem } from '../../model.ts';
import { taskOf } from '../task.ts';
import { Agent, EPISODES_PER_ROUND, meanObjective } from './agent.ts';
import { generatedDesign } from './designs.ts';
import { encoderOf, encoderTrainer, randomCanvas } from './encoder.ts';
import { type Environment, environmentOf } from './environment.ts';
import { PREDICTOR_SHAPES, untrained } from './model.ts';
import { type LearningSettings, rateAt } from './settings.ts';

const EPISODES: Readonly<Record<Effort, number>> = { fast: 640, default: 4000, best: 20_000 };
/** The share of a training from scratch that goes to pre-training the encoder. */
const ENCODER_SHARE = 0.1;
const ROUNDS_PER_TEST = 20;
const TEST_DESIGNS = 8;
const TEST_SEED = 0;
const RANDOM_PLACEMENTS = 4;

export function* train(request: TrainingRequest<MacroProblem, LearningSettings>): Training {
  const { problem, start, settings, effort, timeUsed } = request;
  const random = new Random(request.seed);
  const tracker = new TrainingTracker(start ?? untrained(random), settings.episodes ?? EPISODES[effort], timeUsed);
  const prepare = (design: MacroProblem, source = random): Training<Environment> =>
    tracker.during(environmentOf(taskOf(design, {}, false), settings.clusters, source));

  function newAgent(): Agent {
    const agent = new Agent(tracker.tensors, random);
    tracker.phase = 'Training the policy';
    tracker.tensors = agent.optimizer.weights;
    return agent;
  }

  /** Keeps the weights whose greedy episode costs least, as the paper's early stopping does. */
  function* trainOn(env: Environment): Training {
    const agent = newAgent();
    let [least, kept] = [Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY];
    while (tracker.work === 0 || tracker.progress < 1) {
      const round = yield* tracker.during(agent.learn(env, rateAt(settings, tracker.progress)));
      const score = yield* tracker.during(agent.greedyScore(env));
      if (score.cost <= kept) [kept, tracker.tensors] = [score.cost, copyOf(agent.optimizer.weights)];
      const greedy = env.objectiveOf(score);
      tracker.work += EPISODES_PER_ROUND;
      least = Math.min(least, env.objectiveOf(round[0].score), greedy);
      yield tracker.step({ sampled: meanObjective(env, round), greedy, best: least });
    }
  }

  function* pretrainEncoder(): Training {
    const optimizer = new Adam({ ...encoderOf(tracker.tensors), ...initialTensors(PREDICTOR_SHAPES, random) });
    const learnFrom = encoderTrainer(optimizer, random);
    tracker.phase = 'Pre-training the encoder';
    tracker.tensors = { ...tracker.tensors, ...encoderOf(optimizer.weights) };
    while (tracker.progress < ENCODER_SHARE) {
      const error = yield* tracker.during(learnFrom(yield* prepare(generatedDesign(random))));
      tracker.work += EPISODES_PER_ROUND;
      yield tracker.step({ error });
    }
  }

  /** The test designs are the same in every training, and never learned from. `baseline` is a random placement's cost. */
  function* testDesigns(): Training<{ env: Environment; baseline: number }[]> {
    const source = new Random(TEST_SEED);
    const tests = [];
    while (tests.length < TEST_DESIGNS) {
      const env = yield* prepare(generatedDesign(source), source);
      const costs = Array.from({ length: RANDOM_PLACEMENTS }, () => env.score(randomCanvas(env, 0, source)).cost);
      tests.push({ env, baseline: meanOf(costs) });
    }
    return tests;
  }

  if (problem) return yield* trainOn(yield* prepare(problem));
  const tests = yield* testDesigns();
  if (!start) yield* pretrainEncoder();
  const agent = newAgent();
  for (let round = 0, isLast = false; !isLast; round++) {
    const env = yield* prepare(generatedDesign(random));
    yield* tracker.during(agent.learn(env, rateAt(settings, tracker.progress)));
    tracker.work += EPISODES_PER_ROUND;
    isLast = tracker.progress >= 1;
    if (round % ROUNDS_PER_TEST > 0 && !isLast) continue;
    const ratios: number[] = [];
    for (const test of tests) ratios.push((yield* tracker.during(agent.greedyScore(test.env))).cost / test.baseline);
    yield tracker.step({ unseen: meanOf(ratios) });
  }
}
