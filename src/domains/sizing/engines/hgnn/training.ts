// Imitation learning (section 3.4), on one design or on a stream of generated ones.
import { Adam } from '../../../../algorithms/learning/adam.ts';
import { meanOf } from '../../../../algorithms/learning/scores.ts';
import { trainingPace } from '../../../../algorithms/search/pace.ts';
import type { Effort } from '../../../../core/contracts/engine.ts';
import type { TrainingRequest, TrainingStep } from '../../../../core/contracts/learning.ts';
import { InputError } from '../../../../core/errors.ts';
import { Random } from '../../../../core/random.ts';
import { withSteps } from '../../../../core/steps.ts';
import type { SizingProblem } from '../../model.ts';
import type { Work } from '../job.ts';
import { generatedDesign } from './designs.ts';
import { inputsOf, type Lesson, lessonsFrom } from './lessons.ts';
import { untrained } from './model.ts';
import { imitationLoss } from './network.ts';
import { Predictor } from './predictor.ts';
import type { ImitationSettings } from './settings.ts';

const STEPS: Readonly<Record<Effort, number>> = { fast: 300, default: 2000, best: 10_000 };
const STEPS_A_DESIGN = 20;
const STEPS_A_TEST = 50;
const MOST_LESSONS = 1000;
const TEST_DESIGNS = 6;
const TEST_SEED = 0;
/** Of the lessons of a design that the user gave, one in so many is held out. */
const HELD_OUT = 5;
const LAST_RATE_SHARE = 0.05;

function* precisionAndRecall(predictor: Predictor, lessons: readonly Lesson[]): Work<Record<string, number>> {
  let [picked, resized, both] = [0, 0, 0];
  for (const lesson of lessons) {
    (yield* predictor.logitsOf(lesson, lesson)).forEach((logit, gate) => {
      picked += Number(logit > 0);
      resized += lesson.isResized[gate];
      both += Number(logit > 0) * lesson.isResized[gate];
    });
  }
  return { precision: both / Math.max(picked, 1), recall: both / Math.max(resized, 1) };
}

/** Those to learn from, and those to test on. */
function* firstLessons(problem: SizingProblem | undefined, random: Random): Work<Lesson[][]> {
  if (problem) {
    const all = yield* lessonsFrom(problem, random);
    if (all.length === 0)
      throw new InputError('the sizer has nothing to choose in this design, so there is nothing to learn from it');
    return [false, true].map((isTest) => all.filter((_, at) => (at % HELD_OUT === 1) === isTest));
  }
  const unseen = new Random(TEST_SEED);
  const tests: Lesson[] = [];
  for (let design = 0; design < TEST_DESIGNS; design++)
    tests.push(...(yield* lessonsFrom(generatedDesign(unseen), unseen)));
  return [[], tests.filter((_, at) => at % 3 === 0)];
}

export function* train(
  request: TrainingRequest<SizingProblem, ImitationSettings>,
): Generator<TrainingStep, void, void> {
  const { problem, start, settings, effort, timeUsed } = request;
  const random = new Random(request.seed);
  const optimizer = new Adam(start ?? untrained(random));
  const predictor = new Predictor(optimizer.weights);
  const pace = trainingPace(settings.steps ?? STEPS[effort], timeUsed);
  let work = 0;
  const step = (series?: TrainingStep['series']): TrainingStep => ({
    progress: pace(work),
    phase: work > 0 ? 'Imitating the sizer' : 'Watching the sizer',
    work,
    series,
    tensors: () => (work > 0 ? optimizer.weights : undefined),
  });
  const [lessons, tests] = yield* withSteps(firstLessons(problem, random), step);
  let losses: number[] = [];
  for (let isLast = false; !isLast; ) {
    for (let isDue = !problem && work % STEPS_A_DESIGN === 0; isDue; isDue = lessons.length === 0)
      lessons.push(...(yield* withSteps(lessonsFrom(generatedDesign(random), random), step)));
    lessons.splice(0, lessons.length - MOST_LESSONS);
    const inputs = inputsOf(lessons[random.below(lessons.length)], settings.resizedWeight);
    const { loss, gradients } = yield* withSteps(imitationLoss(optimizer.weights, inputs), step);
    optimizer.step(gradients, settings.rate * (1 - (1 - LAST_RATE_SHARE) * pace(work)));
    losses.push(loss);
    isLast = pace(++work) >= 1;
    if (work % STEPS_A_TEST === 0 || work === 1 || isLast) {
      const scores = yield* withSteps(precisionAndRecall(predictor, tests), step);
      yield step({ loss: meanOf(losses), ...scores });
      losses = [];
    } else yield step();
  }
}
