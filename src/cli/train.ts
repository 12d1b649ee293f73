import type { Command } from 'commander';
import type { Effort } from '../core/contracts/engine.ts';
import { InputError } from '../core/errors.ts';
import type { GivenSettings } from '../core/settings/info.ts';
import { formatCount, formatNumber } from '../core/text.ts';
import { hasExtension } from '../formats/text/paths.ts';
import { WEIGHTS_EXTENSION } from '../formats/weights-head.ts';
import { MAX_SEED } from '../runner/limits.ts';
import { readSource } from '../runner/node/files.ts';
import { findTrainer } from '../runner/training/catalog.ts';
import type { Training } from '../runner/training/training.ts';
import { untilInterrupted } from './support/interruption.ts';
import { effortOption, jsonOption, positiveNumber, setOption, wholeNumber } from './support/options.ts';
import { checkWritable, writeWhole } from './support/output-files.ts';
import { ProgressDisplay } from './support/progress.ts';
import { labelled, warn } from './support/report.ts';

interface Flags {
  readonly out: string;
  readonly afresh?: boolean;
  readonly seed: number;
  readonly effort: Effort;
  readonly time?: number;
  readonly set?: GivenSettings;
  readonly json?: boolean;
}

const SLICE_MS = 100;
const CHECKPOINT_SECONDS = 30;

/** Trains to the end, or to Ctrl-C, and calls `save` now and then, so that a crash loses little. */
async function drive(training: Training, save: () => void): Promise<void> {
  const display = new ProgressDisplay();
  let savedAt = 0;
  await untilInterrupted(async () => {
    await training.advance(SLICE_MS);
    display.note(training.samples.at(-1) ?? {});
    if (training.step) display.show(training.step);
    if (training.seconds - savedAt >= CHECKPOINT_SECONDS) {
      savedAt = training.seconds;
      save();
    }
    return training.finished;
  }).finally(() => display.clear());
}

function summaryOf({ trainer, step, seconds, samples }: Training, { out, seed, json }: Flags): string {
  const { model, workUnit } = trainer;
  const work = step?.work ?? 0;
  const metrics: Record<string, number> = Object.assign({}, ...samples.map(({ series }) => series));
  const curve = samples.map(({ seconds, work, series }) => ({ seconds, work, ...series }));
  if (json) return JSON.stringify({ model: model.id, seed, work, seconds, metrics, curve });
  const rows = [
    ['model', `${model.id}, seed ${seed}, ${formatCount(work)} ${workUnit}, ${seconds.toFixed(2)} s`],
    ...Object.entries(metrics).map(([id, value]) => [id, formatNumber(value)]),
    ['weights', out],
  ];
  return labelled(rows);
}

async function trainCommand(model: string, paths: string[], flags: Flags): Promise<void> {
  const { out, seed, effort, afresh, time: timeLimitSeconds, set: settings = {} } = flags;
  const offer = await findTrainer(model);
  if (!hasExtension(out, [WEIGHTS_EXTENSION]))
    throw new InputError(`expected a name ending in ${WEIGHTS_EXTENSION}`, { file: out });
  const order = { source: readSource(paths), settings, seed, effort, afresh, timeLimitSeconds };
  // The output may replace the weights that the training goes on from, but not if `--afresh` throws those away.
  checkWritable(out, afresh ? order.source.files.map(({ name }) => name) : []);
  const [{ gather }, { Training }] = await Promise.all([
    import('../runner/training/order.ts'),
    import('../runner/training/training.ts'),
  ]);
  const training = new Training(await gather(offer, order, warn), order, warn);
  const save = (): boolean => {
    const text = training.weightsText();
    if (text !== undefined) writeWhole(out, text);
    return text !== undefined;
  };
  await drive(training, save);
  if (!save()) throw new Error('the training ended before it had any weights');
  const advice =
    offer.trainer.method === 'refits' ? `${out} has what it learned so far` : `name ${out} among the files to go on`;
  if (!training.finished) warn(`the training was stopped; ${advice}`);
  process.stdout.write(`${summaryOf(training, flags)}\n`);
}

export function addTrain(program: Command): void {
  program
    .command('train')
    .description('train a learned model, on one design or on generated ones')
    .argument('<model>', 'as `floorwright engines` lists them')
    .argument('[file...]', 'a design to train on, and weights to go on from instead of the pre-trained ones')
    .requiredOption('--out <file>', `where to write the weights (${WEIGHTS_EXTENSION})`)
    .option('--afresh', 'begin with random weights')
    .option('--seed <n>', 'one seed gives one result', wholeNumber(0, MAX_SEED), 1)
    .addOption(effortOption().default('default'))
    .option('--time <seconds>', 'train for this long instead of for a set amount of work', positiveNumber)
    .addOption(setOption())
    .addOption(jsonOption())
    .action(trainCommand);
}
