// Small tools for writing an engine as a generator.
import type { Engine, RunRequest, Stage, Start } from './contracts/engine.ts';

/** The start and constraints of a run. Code that also serves outside a run takes this, and `{}` means that there are none. */
export type Conditions<Solution> = Partial<
  Pick<RunRequest<Solution, unknown>, 'start' | 'locked' | 'regions' | 'keepOuts'>
>;

/** The solution that a run goes on from, and how hard to shake it. A fresh run has none. */
export function resumed<Solution>(start?: Start<Solution>): { solution: Solution; shake: number } | undefined {
  if (!start || start.kind === 'fresh') return undefined;
  return start.kind === 'complete' ? { solution: start.solution, shake: 0 } : start;
}

/** The stage that begins a flow, and that is ranked by the design's own goal. Most domains have no other. */
export function firstStage<Problem, Solution>(
  title: string,
  engines: readonly Engine<Problem, Solution>[],
): Stage<Problem, Solution> {
  return { title, completes: false, goal: [], engines };
}

/** Runs a long piece of work, and turns each of its pauses into a step. */
export function* withSteps<Report, Result>(
  work: Generator<unknown, Result, void>,
  step: () => Report,
): Generator<Report, Result, void> {
  for (;;) {
    const next = work.next();
    if (next.done) return next.value;
    yield step();
  }
}

/** Passes on only one in every `stride` pauses, for work whose pauses would take longer than what lies between them. */
export function* pausingEvery<Result>(
  stride: number,
  work: Generator<unknown, Result, void>,
): Generator<undefined, Result, void> {
  for (let pauses = 1; ; pauses++) {
    const next = work.next();
    if (next.done) return next.value;
    if (pauses % stride === 0) yield;
  }
}

/** Runs such a piece of work to its end, without pauses. */
export function finished<Result>(work: Generator<unknown, Result, void>): Result {
  for (;;) {
    const next = work.next();
    if (next.done) return next.value;
  }
}
