import type { Effort, Engine, Step, Steps } from '../core/engine.ts';
import { InputError, quote, type Warn } from '../core/errors.ts';
import type { GivenSettings } from '../core/setting-info.ts';
import { parseSettings } from '../core/settings.ts';
import { type Constraints, resolveConstraints } from './constraints.ts';
import { HelperPool, type SpawnHelper } from './helpers.ts';
import type { Design } from './open.ts';

export interface RunOptions extends Constraints {
  readonly engine?: string;
  readonly effort: Effort;
  readonly seed: number;
  readonly settings: GivenSettings;
  readonly threads: number;
  readonly timeLimitSeconds?: number;
}

export function findEngine({ domain, manifest }: Pick<Design, 'domain' | 'manifest'>, id?: string): Engine {
  const engine = domain.engines.find((candidate) => id === undefined || candidate.id === id);
  if (engine) return engine;
  const known = domain.engines.map((candidate) => candidate.id).join(', ');
  throw new InputError(`unknown engine ${quote(id ?? '')} for ${manifest.id}; expected one of ${known}`);
}

/** Whether one solution is legal, and the other missing, illegal or of higher cost. */
export function isBetter({ domain, problem }: Design, one: unknown, other: unknown): boolean {
  const [first, second] = [one, other].map((solution) => {
    const evaluation = solution === undefined ? undefined : domain.evaluate(problem, solution);
    return evaluation?.violations.length === 0 ? evaluation.metrics[domain.metrics[0].id] : Number.POSITIVE_INFINITY;
  });
  return first < second;
}

/** One run of an engine. It moves only while `advance` is called, and only that time is counted. */
export class Run {
  readonly engine: Engine;
  /** The engine's last report. */
  step?: Step<unknown>;
  /** Set when the run ends, unless it was stopped before it had a legal solution. */
  solution?: unknown;
  ending?: 'finished' | 'stopped' | 'out of time';
  private readonly steps: Steps<unknown>;
  private readonly helpers: HelperPool;
  private spentMs = 0;
  private sliceStart?: number;

  constructor(
    private readonly design: Design,
    private readonly options: RunOptions,
    warn: Warn,
    spawn?: SpawnHelper,
  ) {
    const { seed, effort, start, timeLimitSeconds: limit } = options;
    this.engine = findEngine(design, options.engine);
    this.helpers = new HelperPool({ domain: design.manifest.id, engine: this.engine.id }, options.threads, spawn);
    this.steps = this.engine.run(design.problem, {
      seed,
      effort,
      start,
      settings: parseSettings(this.engine.settings, options.settings),
      ...resolveConstraints(design, this.engine, options, warn),
      timeUsed: limit === undefined ? undefined : () => this.seconds / limit,
      helpers: this.helpers,
      warn,
    });
  }

  get seconds(): number {
    return (this.spentMs + (this.sliceStart === undefined ? 0 : performance.now() - this.sliceStart)) / 1000;
  }

  /** Pulls steps for about `sliceMs`, or until `onStep` returns true. Calls must not overlap. */
  async advance(sliceMs: number, onStep?: (step: Step<unknown>) => boolean): Promise<void> {
    const began = performance.now();
    this.sliceStart = began;
    try {
      while (!this.ending) {
        const step = await this.pull();
        if (!step || onStep?.(step) || performance.now() - began >= sliceMs) break;
      }
    } catch (error) {
      this.end('stopped', this.step?.best());
      throw error;
    } finally {
      this.spentMs += performance.now() - began;
      this.sliceStart = undefined;
    }
  }

  /** Ends the run with the best legal solution so far. */
  async stop(ending: 'stopped' | 'out of time' = 'stopped'): Promise<void> {
    if (this.ending) return;
    this.end(ending, this.step?.best());
    await this.steps.return(undefined);
  }

  private async pull(): Promise<Step<unknown> | undefined> {
    if (this.helpers.failure) throw new Error(`a helper thread failed: ${this.helpers.failure.message}`);
    const next = await this.steps.next();
    if (next.done) {
      this.end('finished', next.value);
      return undefined;
    }
    this.step = next.value;
    if (this.seconds >= (this.options.timeLimitSeconds ?? Number.POSITIVE_INFINITY)) await this.stop('out of time');
    return this.ending ? undefined : next.value;
  }

  private end(ending: Run['ending'], solution: unknown): void {
    this.ending = ending;
    this.helpers.close();
    this.solution = this.startIsBetterThan(solution) ? this.options.start : solution;
  }

  /** Engines may round their costs or work to another model, so the evaluator has the last word. */
  private startIsBetterThan(solution: unknown): boolean {
    const { start, regions = [] } = this.options;
    // The evaluator knows nothing of regions, which the start may break.
    return start !== undefined && regions.length === 0 && isBetter(this.design, start, solution);
  }
}
