import { type Command, Option } from 'commander';
import type { Engine } from '../core/contracts/engine.ts';
import { InputError } from '../core/errors.ts';
import { isLegal } from '../core/evaluation.ts';
import { settingsOf } from '../core/settings/schema.ts';
import { assess } from '../runner/editing/assess.ts';
import { findEngine } from '../runner/engines.ts';
import { MAX_DEFAULT_THREADS, MAX_SEED } from '../runner/limits.ts';
import { spawnHelper, threadsAtHand } from '../runner/node/threads.ts';
import { configOfFiles } from '../runner/open/config.ts';
import type { Recognized } from '../runner/open/read.ts';
import type { Workspace } from '../runner/open/workspace.ts';
import { outputFor } from '../runner/outputs.ts';
import type { RunConfig } from '../runner/recipe.ts';
import { resultOf } from '../runner/results.ts';
import { type Reoptimization, Run } from '../runner/run.ts';
import { untilInterrupted } from './support/interruption.ts';
import { jsonOption, MAX_THREADS, repeated, share, wholeNumber } from './support/options.ts';
import { ProgressDisplay } from './support/progress.ts';
import { report, warn } from './support/report.ts';
import {
  addWorkspaceOptions,
  checkOutputs,
  isProjectPath,
  openWorkspace,
  projectFile,
  type WorkspaceFlags,
  writeResult,
} from './support/workspace.ts';

interface Flags extends WorkspaceFlags {
  readonly engine?: string;
  readonly seed?: number;
  readonly threads?: number;
  readonly shake?: number;
  readonly aroundEdits?: boolean;
  readonly afresh?: boolean;
  readonly out?: string[];
  readonly json?: boolean;
}

const SLICE_MS = 20;

async function drive(run: Run): Promise<void> {
  const display = new ProgressDisplay();
  await untilInterrupted(async () => {
    await run.advance(SLICE_MS, (step) => {
      display.note(step);
      return false;
    });
    if (run.step) display.show(run.step);
    return run.ending !== undefined;
  }).finally(() => display.clear());
  await run.stop();
  if (run.ending !== 'finished') warn(`the run was ${run.ending}; this is the best result so far`);
}

function reoptimization(
  { started, resumes, draft }: Workspace,
  { shake, aroundEdits, afresh }: Flags,
): Reoptimization | undefined {
  if (!started && (shake !== undefined || aroundEdits))
    throw new InputError(`${aroundEdits ? '--around-edits' : '--shake'} needs --from, or a project, to start from`);
  if (aroundEdits && draft.edited.length === 0) warn('no block was moved, so only those at fault may move');
  const goesOn = (resumes && !afresh) || shake !== undefined || aroundEdits;
  return goesOn ? { scope: aroundEdits ? 'edits' : 'all', shake: shake ?? 0 } : undefined;
}

function configOf(recognized: Recognized): RunConfig {
  return recognized.project?.config ?? configOfFiles(recognized);
}

function engineFor(recognized: Recognized, { engine }: Flags): Engine {
  return findEngine(recognized, engine ?? (configOf(recognized).engine || undefined));
}

async function runCommand(paths: string[], flags: Flags): Promise<void> {
  const work = await openWorkspace(paths, flags, (recognized) => [engineFor(recognized, flags)]);
  const { design } = work;
  const config = work.project?.config ?? configOf(work.recognized);
  const { effort = config.effort, seed = config.seed, out = [] } = flags;
  const engine = engineFor(work.recognized, flags);
  const formats = out.map((path) => (isProjectPath(path) ? undefined : outputFor(design, path)));
  await checkOutputs(out, work);

  const settings = { ...config.settings[engine.id], ...settingsOf(engine, flags.set) };
  const options = {
    engine: engine.id,
    effort,
    seed,
    settings,
    threads: flags.threads ?? threadsAtHand(),
    draft: work.draft,
    reoptimize: reoptimization(work, flags),
    timeLimitSeconds: flags.time,
  };
  const run = new Run(design, options, warn, spawnHelper);
  await drive(run);

  const outcome = { engine: engine.id, seed, seconds: run.seconds, engineFacts: run.step?.facts };
  if (run.solution === undefined) {
    const violations = [{ message: 'the run ended before it had a legal result', blocks: [] }];
    return report(design, { ...outcome, metrics: {}, violations, unchecked: [] }, flags.json);
  }
  const draft = run.draftWith(run.solution);
  const project = (): Promise<Uint8Array> =>
    projectFile(
      { ...work, draft },
      {
        config: { engine: engine.id, effort, seed, settings: { ...config.settings, [engine.id]: settings } },
        results: [...(work.project?.results ?? []), resultOf(design, draft, run.provenance)],
      },
    );
  const evaluation = assess(design, draft.solution, draft.constraints);
  for (const [index, path] of out.entries())
    await writeResult(path, formats[index]?.write(draft) ?? (await project()), isLegal(evaluation), work);
  report(design, { ...outcome, ...evaluation }, flags.json);
}

export function addRun(program: Command): void {
  const command = program
    .command('run')
    .description('optimize a design')
    .argument('<file...>', 'the design, or a project')
    .option('--engine <id>', "the engine; the project's or the domain's default if not given")
    .option('--seed <n>', 'one seed gives one result, on any number of threads', wholeNumber(0, MAX_SEED))
    .option(
      '--threads <n>',
      `threads to use; the cores, up to ${MAX_DEFAULT_THREADS}, if not given`,
      wholeNumber(1, MAX_THREADS),
    )
    .option('--from <solution>', 'start from this result')
    .option('--shake <share>', 'how far to stray from the start: 0 polishes it, 1 shakes it up', share)
    .option('--around-edits', 'move only the surroundings of what a project or --constraints has moved')
    .addOption(new Option('--afresh', 'keep only the locked blocks of the start').conflicts(['shake', 'aroundEdits']));
  addWorkspaceOptions(command)
    .option('--out <file>', 'write the result, in the format of the extension; repeatable', repeated)
    .addOption(jsonOption())
    .action(runCommand);
}
