import { copyOf } from '../../../../algorithms/learning/parameters.ts';
import { meanOf } from '../../../../algorithms/learning/scores.ts';
import { type Pace, trainingPace } from '../../../../algorithms/search/pace.ts';
import type { Effort } from '../../../../core/contracts/engine.ts';
import type { Tensors, TrainingRequest, TrainingStep } from '../../../../core/contracts/learning.ts';
import { Random } from '../../../../core/random.ts';
import { withSteps } from '../../../../core/steps.ts';
import type { MacroProblem } from '../../model.ts';
import { taskOf } from '../task.ts';
import { Agent, EPISODES_A_ROUND, meanObjective } from './agent.ts';
import { type Arena, arenaOf } from './arena.ts';
import { generatedDesign } from './designs.ts';
import { EncoderTutor, encoderOf, randomCanvas } from './encoder.ts';
import { untrained } from './model.ts';
import { type LearningSettings, rateAt } from './settings.ts';

const EPISODES: Readonly<Record<Effort, number>> = { fast: 640, default: 4000, best: 20_000 };
/** Of a training from scratch on generated designs. */
const ENCODER_SHARE = 0.1;
const ROUNDS_A_TEST = 20;
const TEST_DESIGNS = 8;
const TEST_SEED = 0;
const CHANCE_PLACEMENTS = 4;

type Work<Result = void> = Generator<TrainingStep, Result, void>;

class School {
  private readonly random: Random;
  private readonly pace: Pace;
  private tensors: Tensors;
  private work = 0;
  private phase = 'Preparing';

  constructor(private readonly request: TrainingRequest<MacroProblem, LearningSettings>) {
    const { seed, start, settings, effort, timeUsed } = request;
    this.random = new Random(seed);
    this.tensors = start ?? untrained(this.random);
    this.pace = trainingPace(settings.episodes ?? EPISODES[effort], timeUsed);
  }

  /** Keeps the weights whose likeliest cells cost least, as the paper's early stopping does. */
  *trainOn(problem: MacroProblem): Work {
    const arena = yield* this.arenaOf(problem, this.random);
    const agent = this.newAgent();
    let [least, kept] = [Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY];
    while (this.work === 0 || this.progress < 1) {
      const round = yield* this.quietly(agent.learn(arena, rateAt(this.request.settings, this.progress)));
      const score = yield* this.quietly(agent.greedyScore(arena));
      if (score.cost <= kept) [kept, this.tensors] = [score.cost, copyOf(agent.optimizer.weights)];
      const greedy = arena.objectiveOf(score);
      this.work += EPISODES_A_ROUND;
      least = Math.min(least, arena.objectiveOf(round[0].score), greedy);
      yield this.step({ sampled: meanObjective(arena, round), greedy, best: least });
    }
  }

  *pretrain(): Work {
    const tests = yield* this.testDesigns();
    if (!this.request.start) yield* this.pretrainEncoder();
    const agent = this.newAgent();
    for (let round = 0, isLast = false; !isLast; round++) {
      const arena = yield* this.arenaOf(generatedDesign(this.random), this.random);
      yield* this.quietly(agent.learn(arena, rateAt(this.request.settings, this.progress)));
      this.work += EPISODES_A_ROUND;
      isLast = this.progress >= 1;
      if (round % ROUNDS_A_TEST > 0 && !isLast) continue;
      const ratios: number[] = [];
      for (const { arena, byChance } of tests)
        ratios.push((yield* this.quietly(agent.greedyScore(arena))).cost / byChance);
      yield this.step({ unseen: meanOf(ratios) });
    }
  }

  private *pretrainEncoder(): Work {
    this.phase = 'Pre-training the encoder';
    const tutor = new EncoderTutor(this.tensors, this.random);
    this.tensors = { ...this.tensors, ...encoderOf(tutor.optimizer.weights) };
    while (this.progress < ENCODER_SHARE) {
      const arena = yield* this.arenaOf(generatedDesign(this.random), this.random);
      const error = yield* this.quietly(tutor.learn(arena));
      this.work += EPISODES_A_ROUND;
      yield this.step({ error });
    }
  }

  /** The same in every training, and never learned from. Each comes with what placing it by chance costs. */
  private *testDesigns(): Work<{ arena: Arena; byChance: number }[]> {
    const random = new Random(TEST_SEED);
    const tests = [];
    while (tests.length < TEST_DESIGNS) {
      const arena = yield* this.arenaOf(generatedDesign(random), random);
      const costs = Array.from({ length: CHANCE_PLACEMENTS }, () => arena.score(randomCanvas(arena, 0, random)).cost);
      tests.push({ arena, byChance: meanOf(costs) });
    }
    return tests;
  }

  private get progress(): number {
    return this.pace(this.work);
  }

  private newAgent(): Agent {
    const agent = new Agent(this.tensors, this.random);
    this.phase = 'Training the policy';
    this.tensors = agent.optimizer.weights;
    return agent;
  }

  private arenaOf(problem: MacroProblem, random: Random): Work<Arena> {
    return this.quietly(arenaOf(taskOf(problem, {}, false), this.request.settings.clusters, random));
  }

  private quietly<Result>(work: Generator<unknown, Result, void>): Work<Result> {
    return withSteps(work, () => this.step());
  }

  private step(series?: TrainingStep['series']): TrainingStep {
    const { progress, phase, work } = this;
    return { progress, phase, work, series, tensors: () => (work > 0 ? this.tensors : undefined) };
  }
}

export function train(request: TrainingRequest<MacroProblem, LearningSettings>): Work {
  const school = new School(request);
  return request.problem ? school.trainOn(request.problem) : school.pretrain();
}
