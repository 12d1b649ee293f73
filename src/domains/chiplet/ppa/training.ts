// Labels modules batch by batch, and fits the forests anew after each.

import { median } from 'simple-statistics';
import { type Boosting, boost, type Forest } from '../../../algorithms/learning/boosted-trees.ts';
import { meanOf } from '../../../algorithms/learning/scores.ts';
import { TrainingTracker } from '../../../algorithms/learning/training-tracker.ts';
import type { Effort } from '../../../core/contracts/engine.ts';
import type { TrainingRequest, TrainingStep } from '../../../core/contracts/learning.ts';
import { log } from '../../../core/portable-math.ts';
import { Random } from '../../../core/random.ts';
import { TRAINING_FAMILIES, UNSEEN_FAMILIES } from './families.ts';
import { type Labelled, Labeller } from './labels.ts';
import { estimate, type Forests, featuresOf, scalesOf, TARGETS, tensorsOf } from './model.ts';
import { processOf } from './process.ts';
import { randomDatapath, type Sample, sampleOf } from './samples.ts';
import type { PpaSettings } from './settings.ts';

const MODULES: Readonly<Record<Effort, number>> = { fast: 54, default: 144, best: 720 };
/** Yosys is slow to start and cannot be paused, so each call maps a small batch. */
const MODULES_PER_CALL = 9;
const TEST_SEED = 0;
const BOOSTING: Boosting = { trees: 150, depth: 4, rate: 0.06, penalty: 20, featureShare: 0.4 };

function* fit(rows: readonly Labelled[], random: Random): Generator<void, Forests, void> {
  const forests: Forest[] = [];
  for (const target of TARGETS) {
    const features = rows.map(({ profile, build }) => featuresOf(profile, build, target));
    const labels = rows.map(({ profile, build, figures }) => log(figures[target] / scalesOf(profile, build)[target]));
    forests.push(yield* boost(features, labels, BOOSTING, random));
  }
  const [area, power, delay] = forests;
  return { area, power, delay };
}

/** R² is of the figures themselves, not of their logarithms. */
export function scoresOf(forests: Forests, rows: readonly Labelled[]): Record<string, number> {
  const estimates = rows.map(({ profile, build }) => estimate(forests, profile, build));
  const scores: Record<string, number> = {};
  for (const figure of [...TARGETS, 'tns'] as const) {
    const truths = rows.map(({ figures }) => figures[figure]);
    const mean = meanOf(truths);
    const squaresAround = (guess: (row: number) => number): number =>
      truths.reduce((sum, truth, row) => sum + (truth - guess(row)) * (truth - guess(row)), 0);
    const spread = squaresAround(() => mean);
    scores[`${figure}R2`] = spread > 0 ? 1 - squaresAround((row) => estimates[row][figure]) / spread : 0;
    if (figure !== 'tns')
      scores[`${figure}Error`] = median(truths.map((truth, row) => Math.abs(estimates[row][figure] / truth - 1)));
  }
  return scores;
}

/** Samples alternate between the families, in turn, and random datapaths. */
function trainingSample(index: number, random: Random): Sample {
  if (index % 2) return randomDatapath(`datapath${index}`, random);
  return sampleOf(TRAINING_FAMILIES[(index / 2) % TRAINING_FAMILIES.length], random);
}

/** Draws the next batch of the samples from `first` up to `end`. */
function batchOf(first: number, end: number, draw: (index: number) => Sample): Sample[] {
  return Array.from({ length: Math.min(MODULES_PER_CALL, end - first) }, (_, at) => draw(first + at));
}

/** Labels the test modules batch by batch. They are the same in every training. */
export async function* testRows(labeller: Labeller, count: number): AsyncGenerator<Labelled[], void, void> {
  const random = new Random(TEST_SEED);
  const draw = (index: number): Sample => sampleOf(UNSEEN_FAMILIES[index % UNSEEN_FAMILIES.length], random);
  for (let first = 0; first < count; first += MODULES_PER_CALL)
    yield labeller.label(batchOf(first, count, draw), random);
}

export async function* train(request: TrainingRequest<unknown, PpaSettings>): AsyncGenerator<TrainingStep, void, void> {
  const { files, start, settings, effort, timeUsed, warn } = request;
  const { technology, library, volts } = processOf(files, settings, warn);
  const labeller = new Labeller(library, volts);
  const wanted = settings.modules ?? MODULES[effort];
  const tracker = new TrainingTracker({}, wanted, timeUsed);
  const [tests, rows]: Labelled[][] = [[], []];
  tracker.phase = 'Mapping the test modules';
  yield tracker.step();
  for await (const batch of testRows(labeller, settings.tests)) {
    tests.push(...batch);
    yield tracker.step();
  }
  const random = new Random(request.seed);
  const end = timeUsed ? Number.POSITIVE_INFINITY : wanted;
  tracker.phase = `Mapping modules to ${technology}`;
  do {
    yield tracker.step();
    const samples = batchOf(tracker.work, end, (index) => trainingSample(index, random));
    rows.push(...(await labeller.label(samples, random)));
    const forests = yield* tracker.during(fit(rows, random));
    tracker.tensors = { ...start, ...tensorsOf(forests, technology) };
    tracker.work = Math.min(tracker.work + MODULES_PER_CALL, end);
    yield tracker.step(scoresOf(forests, tests));
  } while (tracker.progress < 1);
}
