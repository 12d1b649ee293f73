// The body of a thread of `TrialPool`.
import { InputError } from '../../core/errors.ts';
import type { Design } from '../design.ts';
import type { Draft } from '../editing/draft.ts';
import { readDesign, recognize } from '../open/read.ts';
import { readWorkspace } from '../open/workspace.ts';
import { resultOf } from '../results.ts';
import { Run } from '../run.ts';
import { collectWarnings } from '../warnings.ts';
import type { TrialDesign, TrialOptions, TrialOutcome } from './trial-pool.ts';

/** Trials arrive design by design, so the thread keeps the last design open. */
let opened: { readonly key: string; readonly design: Design; readonly draft: Draft } | undefined;

async function open({ key, source, settings, draft }: TrialDesign): Promise<NonNullable<typeof opened>> {
  // Whoever planned the trials has already reported the warnings about the design.
  const ignore = (): void => {};
  const recognized = await recognize(source, ignore, settings);
  const work = draft
    ? { design: readDesign(recognized, settings, ignore), draft }
    : await readWorkspace(recognized, settings, ignore);
  return { key, design: work.design, draft: work.draft };
}

async function runTrial(wanted: TrialDesign, { recipe, seed, timeLimitSeconds }: TrialOptions): Promise<TrialOutcome> {
  if (opened?.key !== wanted.key) opened = await open(wanted);
  const { design, draft } = opened;
  const { warnings, warn } = collectWarnings();
  const run = new Run(design, { ...recipe, seed, threads: 1, draft, timeLimitSeconds }, warn);
  await run.advance(Number.POSITIVE_INFINITY);
  if (run.solution === undefined) throw new Error(`${recipe.engine} ran out of time before it had a result`);
  return { result: resultOf(design, run.draftWith(run.solution), run.provenance), warnings };
}

/** An error loses its class and its name between threads, so a mistake in the input is returned as data. */
export default function answer(task: [TrialDesign, TrialOptions]): Promise<TrialOutcome | { refusal: string }> {
  return runTrial(...task).catch((error: unknown) => {
    if (error instanceof InputError) return { refusal: error.message };
    throw error;
  });
}
