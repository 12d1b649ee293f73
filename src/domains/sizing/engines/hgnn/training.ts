// Imitation learning (section 3.4), on one design or on a stream of generated ones.
import { Adam } from '../../../../algorithms/learning/adam.ts';
import { meanOf } from '../../../../algorithms/learning/scores.ts';
import { type Training, TrainingTracker } from '../../../../algorithms/learning/training-tracker.ts';
import type { Effort } from '../../../../core/contracts/engine.ts';
import type { TrainingRequest } from '../../../../core/contracts/learning.ts';
import { InputError } from '../../../../core/errors.ts';
import { Random } from '../../../../core/random.ts';
import type { SizingProblem } from '../../model.ts';
import type { Work } from '../job.ts';
import { generatedDesign } from './designs.ts';
import { untrained } from './model.ts';
import { imitationLoss } from './network.ts';
import { Predictor } from './predictor.ts';
import { inputsOf, type Sample, samplesFrom } from './samples.ts';
import type { ImitationSettings } from './settings.ts';

const STEPS: Readonly<Record<Effort, number>> = { fast: 300, default: 2000, best: 10_000 };
const STEPS_PER_DESIGN = 20;
const STEPS_PER_TEST = 50;
const MAX_SAMPLES = 1000;
const TEST_DESIGNS = 6;
const TEST_SEED = 0;
/** One in this many samples of a user's design is held out for testing. */
const HELD_OUT = 5;
const LAST_RATE_SHARE = 0.05;

function* precisionAndRecall(predictor: Predictor, samples: readonly Sample[]): Work<Record<string, number>> {
  let [picked, resized, both] = [0, 0, 0];
  for (const sample of samples) {
    (yield* predictor.logitsOf(sample, sample)).forEach((logit, gate) => {
      picked += Number(logit > 0);
      resized += sample.isResized[gate];
      both += Number(logit > 0) * sample.isResized[gate];
    });
  }
  return { precision: both / Math.max(picked, 1), recall: both / Math.max(resized, 1) };
}

/** Returns the first training samples, and the test samples. */
function* firstSamples(problem: SizingProblem | undefined, random: Random): Work<Sample[][]> {
  if (problem) {
    const all = yield* samplesFrom(problem, random);
    if (all.length === 0)
      throw new InputError('the sizer has nothing to choose in this design, so there is nothing to learn from it');
    return [false, true].map((isTest) => all.filter((_, at) => (at % HELD_OUT === 1) === isTest));
  }
  const unseen = new Random(TEST_SEED);
  const tests: Sample[] = [];
  for (let design = 0; design < TEST_DESIGNS; design++)
    tests.push(...(yield* samplesFrom(generatedDesign(unseen), unseen)));
  return [[], tests.filter((_, at) => at % 3 === 0)];
}

export function* train(request: TrainingRequest<SizingProblem, ImitationSettings>): Training {
  const { problem, start, settings, effort, timeUsed } = request;
  const random = new Random(request.seed);
  const optimizer = new Adam(start ?? untrained(random));
  const predictor = new Predictor(optimizer.weights);
  const tracker = new TrainingTracker(optimizer.weights, settings.steps ?? STEPS[effort], timeUsed);
  tracker.phase = 'Watching the sizer';
  const [samples, tests] = yield* tracker.during(firstSamples(problem, random));
  let losses: number[] = [];
  for (let isLast = false; !isLast; ) {
    for (let isDue = !problem && tracker.work % STEPS_PER_DESIGN === 0; isDue; isDue = samples.length === 0)
      samples.push(...(yield* tracker.during(samplesFrom(generatedDesign(random), random))));
    samples.splice(0, samples.length - MAX_SAMPLES);
    const inputs = inputsOf(samples[random.below(samples.length)], settings.resizedWeight);
    const { loss, gradients } = yield* tracker.during(imitationLoss(optimizer.weights, inputs));
    optimizer.step(gradients, settings.rate * (1 - (1 - LAST_RATE_SHARE) * tracker.progress));
    losses.push(loss);
    tracker.phase = 'Imitating the sizer';
    tracker.work++;
    isLast = tracker.progress >= 1;
    if (tracker.work % STEPS_PER_TEST === 0 || tracker.work === 1 || isLast) {
      const scores = yield* tracker.during(precisionAndRecall(predictor, tests));
      yield tracker.step({ loss: meanOf(losses), ...scores });
      losses = [];
    } else yield tracker.step();
  }
}
