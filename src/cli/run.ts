import { availableParallelism } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { type Command, Option } from 'commander';
import { EFFORTS, type Effort } from '../core/engine.ts';
import { InputError } from '../core/errors.ts';
import type { GivenSettings } from '../core/setting-info.ts';
import { unknownSetting } from '../core/settings.ts';
import type { RegionRule } from '../runner/constraints.ts';
import { MAX_DEFAULT_THREADS, MAX_SEED } from '../runner/limits.ts';
import { readDesign, readSolution, recognize } from '../runner/open.ts';
import { outputFor } from '../runner/outputs.ts';
import { findEngine, Run } from '../runner/run.ts';
import { checkWritable, readInput, readSource, writeWhole } from './files.ts';
import { jsonOption, positiveNumber, regionRules, repeated, setOption, wholeNumber } from './options.ts';
import { ProgressDisplay } from './progress.ts';
import { report, warn } from './report.ts';
import { spawnHelper } from './spawn-helper.ts';

interface Flags {
  readonly engine?: string;
  readonly effort: Effort;
  readonly seed: number;
  readonly time?: number;
  readonly threads?: number;
  readonly from?: string;
  readonly lock?: string[];
  readonly region?: RegionRule[];
  readonly set?: GivenSettings;
  readonly out?: string[];
  readonly json?: boolean;
}

const SLICE_MS = 40;

/** Runs to the end, or to Ctrl-C. A second Ctrl-C ends the process as usual. */
async function drive(run: Run): Promise<void> {
  const display = new ProgressDisplay();
  let interrupted = false;
  const interrupt = (): void => {
    interrupted = true;
  };
  process.once('SIGINT', interrupt).once('SIGTERM', interrupt);
  try {
    while (!run.ending) {
      await run.advance(SLICE_MS, (step) => {
        display.note(step);
        return false;
      });
      if (run.step) display.show(run.step);
      await setImmediate();
      if (interrupted) await run.stop();
    }
  } finally {
    display.clear();
  }
  if (run.ending !== 'finished') warn(`the run was ${run.ending}; this is the best result so far`);
}

function only(settings: GivenSettings, keys: readonly string[]): GivenSettings {
  return Object.fromEntries(Object.entries(settings).filter(([key]) => keys.includes(key)));
}

async function runCommand(paths: string[], flags: Flags): Promise<void> {
  const { effort, seed, set = {}, out = [] } = flags;
  const source = readSource(paths);
  const recognized = await recognize(source, warn);
  const designKeys = Object.keys(recognized.domain.settings.shape);
  const engineKeys = Object.keys(findEngine(recognized, flags.engine).settings.shape);
  const stray = Object.keys(set).find((key) => !designKeys.includes(key) && !engineKeys.includes(key));
  if (stray !== undefined) throw unknownSetting(stray, [...designKeys, ...engineKeys]);

  const design = readDesign(recognized, only(set, designKeys), warn);
  const start = flags.from === undefined ? design.solution : readSolution(design, readInput(flags.from), warn);
  if (flags.lock && start === undefined) throw new InputError('--lock needs --from, to say where the blocks are');
  const outputs = out.map((path) => ({ path, format: outputFor(design, path) }));
  for (const path of out)
    checkWritable(
      path,
      source.files.map(({ name }) => name),
    );

  const threads = flags.threads ?? Math.min(availableParallelism(), MAX_DEFAULT_THREADS);
  const settings = only(set, engineKeys);
  const options = {
    engine: flags.engine,
    effort,
    seed,
    threads,
    start,
    settings,
    locks: flags.lock,
    regions: flags.region,
    timeLimitSeconds: flags.time,
  };
  const run = new Run(design, options, warn, spawnHelper);
  await drive(run);

  const { solution } = run;
  const evaluation =
    solution === undefined
      ? { metrics: {}, violations: [{ message: 'the run ended before it had a legal result', blocks: [] }] }
      : design.domain.evaluate(design.problem, solution);
  if (solution !== undefined)
    for (const { path, format } of outputs) writeWhole(path, format.write(design.problem, solution));
  report(
    design,
    { ...evaluation, engine: run.engine.id, seed, seconds: run.seconds, engineFacts: run.step?.facts },
    flags.json,
  );
}

export function addRun(program: Command): void {
  program
    .command('run')
    .description('optimize a design')
    .argument('<file...>', 'the design')
    .option('--engine <id>', "the engine; the domain's default if not given")
    .addOption(new Option('--effort <level>', 'how much work to do').choices(EFFORTS).default('default'))
    .option('--seed <n>', 'one seed gives one result, on any number of threads', wholeNumber(0, MAX_SEED), 1)
    .option('--time <seconds>', 'run for this long instead of for a set amount of work', positiveNumber)
    .option(
      '--threads <n>',
      `threads to use; the cores, up to ${MAX_DEFAULT_THREADS}, if not given`,
      wholeNumber(1, 256),
    )
    .option('--from <solution>', 'start from this result')
    .option('--lock <glob>', 'keep the blocks with matching names where --from has them; repeatable', repeated)
    .option(
      '--region <glob=x,y,width,height>',
      'keep the blocks with matching names inside an area; repeatable',
      regionRules,
    )
    .addOption(setOption())
    .option('--out <file>', 'write the result, in the format of the extension; repeatable', repeated)
    .addOption(jsonOption())
    .action(runCommand);
}
