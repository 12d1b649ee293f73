// Evaluating a large design takes longer than a key press may wait, and cannot be interrupted. So once a design has
// shown itself to be slow, a second thread reads it too, and calls the domain's `evaluate` there.

import type { Evaluation } from '../../core/contracts/domain.ts';
import { type Design, evaluationOf, evaluationsOf } from '../design.ts';
import type { Revision } from '../project/revision.ts';
import { type Reading, readRevision } from './readings.ts';
import type { WorkerLink } from './worker-link.ts';

/** An evaluation may take this long without being felt. */
const QUICK_MS = 20;
/** The thread is started when evaluations have overrun by this much in all. The first ones are slow on any design. */
const PATIENCE_MS = 150;
/** For larger files, a second copy of the design could use up the memory of the page. */
const MAX_INPUT_BYTES = 128 * 2 ** 20;

/** What runs on the second thread. */
export class EvaluatorThread {
  private design?: Design;

  async read(domain: string, revision: Revision): Promise<void> {
    this.design = (await readRevision(domain, revision)).design;
  }

  evaluate(solution: unknown): Evaluation | undefined {
    return this.design && evaluationOf(this.design, solution);
  }
}

export type SpawnEvaluator = () => WorkerLink<EvaluatorThread>;

/** Evaluates the solutions of one revision of a design. */
export class Evaluator {
  private overrunMs = 0;
  private thread?: WorkerLink<EvaluatorThread>;
  private reading?: Promise<void>;

  constructor(
    readonly source: Reading,
    private readonly spawn?: SpawnEvaluator,
  ) {}

  /** Whether the thread is still reading the design, so that an answer would be long in coming. */
  get isStarting(): boolean {
    return this.reading !== undefined;
  }

  /** Lets `evaluationOf` answer at once for a solution. If the thread fails, that function does the work after all. */
  async prepare(solution: unknown): Promise<void> {
    const { design } = this.source;
    const known = evaluationsOf(design);
    if (known.has(solution as object)) return;
    if (this.thread && !this.thread.closed) {
      await this.reading;
      const evaluation = await this.thread.call((thread) => thread.evaluate(solution)).catch(() => this.close());
      if (evaluation) known.set(solution as object, evaluation);
      return;
    }
    const began = performance.now();
    evaluationOf(design, solution);
    this.overrunMs = Math.max(this.overrunMs + performance.now() - began - QUICK_MS, 0);
    if (this.overrunMs > PATIENCE_MS && !this.thread) this.start();
  }

  close(): void {
    this.thread?.cancel();
  }

  private start(): void {
    const { design, revision } = this.source;
    if (revision.inputs.reduce((sum, { bytes }) => sum + bytes.length, 0) > MAX_INPUT_BYTES) return;
    this.thread = this.spawn?.();
    this.reading = this.thread
      ?.call((thread) => thread.read(design.manifest.id, revision))
      .catch(() => this.close())
      .finally(() => {
        this.reading = undefined;
      });
  }
}
