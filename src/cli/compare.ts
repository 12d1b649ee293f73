import type { Command } from 'commander';
import type { Engine } from '../core/contracts/engine.ts';
import { InputError } from '../core/errors.ts';
import { countOf } from '../core/text.ts';
import { encode } from '../formats/text/decode.ts';
import { type Comparison, type Contender, type Trial, trialsOf, withResult } from '../runner/compare/comparison.ts';
import { readRecipe } from '../runner/compare/recipes.ts';
import { draftOf } from '../runner/editing/draft.ts';
import { checkAccepted, findEngine } from '../runner/engines.ts';
import { DEFAULT_SEEDS, MAX_CONTENDERS, MAX_SEEDS } from '../runner/limits.ts';
import { readText } from '../runner/node/files.ts';
import { threadsAtHand } from '../runner/node/threads.ts';
import { type Recognized, readSolutionFile } from '../runner/open/read.ts';
import type { Workspace } from '../runner/open/workspace.ts';
import type { Recipe } from '../runner/recipe.ts';
import { resultOf } from '../runner/results.ts';
import { interruption } from './support/interruption.ts';
import { jsonOption, poolSizeOption, repeated, wholeNumber } from './support/options.ts';
import { writeWhole } from './support/output-files.ts';
import { ProgressDisplay } from './support/progress.ts';
import { warn, warnOnce } from './support/report.ts';
import {
  addWorkspaceOptions,
  checkOutputs,
  isProjectPath,
  openWorkspace,
  projectFile,
  type WorkspaceFlags,
} from './support/workspace.ts';

interface Flags extends WorkspaceFlags {
  readonly engines: string;
  readonly seeds: number;
  readonly threads?: number;
  readonly out?: string[];
  readonly json?: boolean;
}

async function givenResult({ design, draft }: Workspace, path: string): Promise<Contender> {
  const file = await readText(path, 'result');
  const given = draftOf(readSolutionFile(design, file, warn), path, undefined, encode(file));
  return { results: [resultOf(design, given, undefined, draft)] };
}

async function compareCommand(paths: string[], flags: Flags): Promise<void> {
  const { out = [], with: given = [], seeds } = flags;
  // Loaded late, so that the other commands start without the charts.
  const [{ reportFor }, { reportComparison }, { TrialPool }] = await Promise.all([
    import('../runner/compare/reports.ts'),
    import('./support/compare-report.ts'),
    import('../runner/node/trial-pool.ts'),
  ]);
  const recipesFor = (recognized: Recognized): Recipe[] =>
    flags.engines.split(',').map((text) => readRecipe(text, recognized, flags));
  const enginesFor = (recognized: Recognized): Engine[] =>
    recipesFor(recognized).map(({ engine }) => findEngine(recognized, engine));
  const work = await openWorkspace(paths, flags, enginesFor);
  const { design, draft, recognized } = work;
  const recipes = recipesFor(recognized);
  if (recipes.length + given.length > MAX_CONTENDERS)
    throw new InputError(`expected at most ${MAX_CONTENDERS} contenders, found ${recipes.length + given.length}`);
  for (const engine of enginesFor(recognized)) checkAccepted(engine, design);
  const reports = out.map((path) => (isProjectPath(path) ? undefined : reportFor(path)));
  // `run` may overwrite its `--from` file with a better result, but a report must never replace it.
  await checkOutputs(out, { ...work, paths: [...work.paths, ...(flags.from ? [flags.from] : [])] }, 'comparison');

  const contenders = [
    ...recipes.map((recipe) => ({ recipe, results: [] })),
    ...(await Promise.all(given.map((path) => givenResult(work, path)))),
  ];
  let comparison: Comparison = { seeds, contenders, spare: [] };
  const trials = trialsOf(comparison);
  const source = { files: recognized.files.map(encode), reopened: { domain: design.manifest.id } };
  const pool = new TrialPool(threadsAtHand(flags.threads));
  const display = new ProgressDisplay();
  let done = 0;
  let failure: unknown;
  const runTrial = async ({ contender, recipe, seed }: Trial): Promise<void> => {
    const options = { recipe, seed, timeLimitSeconds: flags.time };
    const { result, warnings } = await pool.run({ key: '', source, settings: design.settings, draft }, options);
    for (const warning of warnings) warnOnce(warning);
    comparison = withResult(comparison, contender, result);
    display.show({ progress: ++done / trials.length, phase: `${done} of ${countOf(trials.length, 'run')}` });
  };
  try {
    await Promise.race([interruption(), Promise.all(trials.map(runTrial))]);
  } catch (error) {
    if (done === 0 || error instanceof InputError) throw error;
    // The runs that did finish may have taken hours, so they are still reported and written.
    failure = error;
  } finally {
    display.clear();
    await pool.close();
  }
  if (done < trials.length) warn(`the comparison was stopped after ${done} of ${countOf(trials.length, 'run')}`);

  for (const [index, path] of out.entries())
    writeWhole(path, reports[index]?.(design, comparison) ?? (await projectFile(work, { comparison })));
  const { unchecked } = design.domain.evaluate(design.problem, draft.solution);
  reportComparison(design, comparison, unchecked, flags.json);
  if (failure) throw failure;
}

export function addCompare(program: Command): void {
  const command = program
    .command('compare')
    .description('run engines over several seeds, and test whether they differ')
    .argument('<file...>', 'the design')
    .requiredOption('--engines <list>', 'each as ENGINE[:EFFORT][:KEY=VALUE]..., with commas between them')
    .option('--with <solution>', "a result to compare too, such as another tool's; repeatable", repeated)
    .option('--seeds <n>', 'each engine runs with the seeds from 1 to this', wholeNumber(1, MAX_SEEDS), DEFAULT_SEEDS)
    .addOption(poolSizeOption())
    .option('--from <solution>', 'where locked blocks are; every run begins afresh');
  addWorkspaceOptions(command)
    .option('--out <file>', 'write a report (.csv, .html) or a project (.floorwright); repeatable', repeated)
    .addOption(jsonOption())
    .action(compareCommand);
}
