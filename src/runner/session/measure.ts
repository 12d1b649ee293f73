import { messageOf } from '../../core/errors.ts';
import type { Fact } from '../../core/text.ts';
import type { Design } from '../design.ts';
import type { SpawnHelper } from '../helpers.ts';
import { Run } from '../run.ts';
import { collectWarnings } from '../warnings.ts';
import { nextTask } from './next-task.ts';

const SLICE_MS = 25;
const MEASURED_SECONDS = 2;

export type Measurement =
  | { readonly workPerSecond: number; readonly setUpSeconds: number; readonly facts: readonly Fact[] }
  | { readonly failure: string };

/** Measures an engine's speed over a short run. The clock starts at its first work, so compiling is reported separately. */
export async function measure(design: Design, options: Run['options'], spawn?: SpawnHelper): Promise<Measurement> {
  const { warnings, warn } = collectWarnings();
  try {
    const run = new Run(design, options, warn, spawn);
    let first: { seconds: number; work: number } | undefined;
    let last = first;
    while (!run.ending && (!first || !last || last.seconds - first.seconds < MEASURED_SECONDS)) {
      await run.advance(SLICE_MS, ({ work }) => {
        if (work > (last?.work ?? 0)) last = { seconds: run.seconds, work };
        first ??= last;
        return false;
      });
      await nextTask();
    }
    await run.stop();
    // A warning means that it did not run as asked, so its figure would mislead.
    if (warnings.length > 0) return { failure: warnings.join('; ') };
    if (!first || !last || last.seconds === first.seconds) return { failure: 'the design is too small to measure' };
    const workPerSecond = (last.work - first.work) / (last.seconds - first.seconds);
    return { workPerSecond, setUpSeconds: first.seconds, facts: run.step?.facts ?? [] };
  } catch (error) {
    return { failure: messageOf(error) };
  }
}
