import { Piscina } from 'piscina';
import { InputError } from '../../core/errors.ts';
import type { GivenSettings } from '../../core/settings/info.ts';
import type { Draft } from '../editing/draft.ts';
import type { Source } from '../open/selection.ts';
import type { Recipe } from '../recipe.ts';
import type { Result } from '../results.ts';

/** The build puts every chunk beside trial.js. */
const ENTRY = './trial.js';

export interface TrialDesign {
  /** It tells a thread whether this is the design that it already has open. */
  readonly key: string;
  readonly source: Source;
  readonly settings: GivenSettings;
  /** Without one, the trial takes the draft that the files give, as a project's do. */
  readonly draft?: Draft;
}

export interface TrialOptions {
  readonly recipe: Recipe;
  readonly seed: number;
  readonly timeLimitSeconds?: number;
}

export interface TrialOutcome {
  readonly result: Result;
  readonly warnings: readonly string[];
}

/** Runs the trials of comparisons and sweeps, each on one thread. A thread that dies fails only its own trial. */
export class TrialPool {
  private readonly threads: Piscina;

  constructor(threads: number, filename = new URL(ENTRY, import.meta.url).href) {
    // A thread that is idle between two jobs of a queue should keep its design open, so it is never retired.
    this.threads = new Piscina({ filename, minThreads: 0, maxThreads: threads, idleTimeout: Number.POSITIVE_INFINITY });
    // A trial's own error rejects its promise. These events are about no trial, such as an answer that comes after `close`.
    this.threads.on('error', () => {});
  }

  async run(design: TrialDesign, options: TrialOptions): Promise<TrialOutcome> {
    const outcome: TrialOutcome | { refusal: string } = await this.threads.run([design, options]);
    if ('refusal' in outcome) throw new InputError(outcome.refusal);
    return outcome;
  }

  /** Abandons the trials that are waiting or under way. */
  async close(): Promise<void> {
    await this.threads.destroy();
  }
}
