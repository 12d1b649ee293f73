import type { Engine, Goal, Stage, Start, Step, Steps } from '../core/contracts/engine.ts';
import type { Warn } from '../core/errors.ts';
import { rank, type Score } from '../core/rank.ts';
import { parseSettings } from '../core/settings/schema.ts';
import type { Design } from './design.ts';
import { assess } from './editing/assess.ts';
import { type Draft, draftOf, NO_BLOCKS } from './editing/draft.ts';
import { restrictionsFor } from './editing/restrictions.ts';
import { outsideScope, type Scope } from './editing/scope.ts';
import { checkAccepted, findEngine, goalOf, stageOf } from './engines.ts';
import { HelperPool, type SpawnHelper } from './helpers.ts';
import { type Recipe, settingWords } from './recipe.ts';
import { RELEASE } from './release.ts';
import { type CurvePoint, type Provenance, solutionDigest, thinned } from './results.ts';
import { Stopwatch } from './stopwatch.ts';

export interface Reoptimization {
  readonly scope: Scope;
  /** It goes from 0, which polishes the draft, to 1, which shakes it up. */
  readonly shake: number;
}

export interface RunOptions extends Omit<Recipe, 'engine'> {
  readonly engine?: string;
  readonly seed: number;
  readonly threads: number;
  readonly timeLimitSeconds?: number;
  /** Asks to go on from the draft's solution. Otherwise only its locked and pinned blocks count. */
  readonly reoptimize?: Reoptimization;
}

function startOf(
  { completes }: Stage,
  { solution, isPlaceholder }: Draft,
  reoptimize?: Reoptimization,
): Start<unknown> {
  // A placeholder is not worth routing, so an engine of a later stage makes its own placement first.
  if (completes && isPlaceholder) return { kind: 'fresh', solution };
  if (!reoptimize) return { kind: completes ? 'complete' : 'fresh', solution };
  return { kind: reoptimize.scope === 'all' ? 'improve' : 'repair', solution, shake: reoptimize.shake };
}

/** One run of an engine. It moves only while `advance` is called, and only that time is counted. */
export class Run {
  readonly engine: Engine;
  /** The engine's last report. */
  step?: Step<unknown>;
  /** It is set when the run ends, unless the run was stopped before its first step. */
  solution?: unknown;
  ending?: 'finished' | 'stopped' | 'out of time';
  private readonly goal: Goal;
  private readonly steps: Steps<unknown>;
  private readonly helpers: HelperPool;
  private readonly curve: CurvePoint[] = [];
  private readonly clock = new Stopwatch();

  constructor(
    private readonly design: Design,
    readonly options: RunOptions & { readonly draft: Draft },
    warn: Warn,
    spawn?: SpawnHelper,
  ) {
    this.clock.start();
    const { seed, effort, draft, reoptimize, timeLimitSeconds: limit } = options;
    this.engine = findEngine(design, options.engine);
    checkAccepted(this.engine, design);
    this.helpers = new HelperPool({ domain: design.manifest.id, engine: this.engine.id }, options.threads, spawn);
    const outside = reoptimize ? outsideScope(design, draft, reoptimize.scope, reoptimize.shake) : NO_BLOCKS;
    const restrictions = restrictionsFor(design, this.engine, draft, outside, warn);
    const settings = parseSettings(this.engine.settings, options.settings);
    this.goal = goalOf(design.domain, this.engine, settings, design.goal);
    this.steps = this.engine.run(design.problem, {
      ...restrictions,
      seed,
      effort,
      start: startOf(stageOf(design.domain, this.engine), draft, reoptimize),
      settings,
      timeUsed: limit === undefined ? undefined : () => this.seconds / limit,
      helpers: this.helpers,
      warn,
    });
    this.clock.stop();
  }

  get seconds(): number {
    return this.clock.seconds;
  }

  get provenance(): Provenance {
    const { effort, settings, seed, reoptimize, draft, timeLimitSeconds } = this.options;
    const { seconds, step, curve, engine, design } = this;
    const completes = stageOf(design.domain, engine).completes && !draft.isPlaceholder;
    const begun = {
      shake: reoptimize?.shake,
      start: completes ? solutionDigest(design, draft) : undefined,
      release: timeLimitSeconds === undefined ? RELEASE : undefined,
    };
    return {
      engine: engine.id,
      effort,
      settings,
      seed,
      ...begun,
      seconds,
      work: step?.work ?? 0,
      curve: thinned(curve),
    };
  }

  /** The draft that this run makes of one of its solutions. `note` is added to its origin. */
  draftWith(solution: unknown, note?: string): Draft {
    const { effort, seed, settings, draft, reoptimize } = this.options;
    const how = [`${effort} effort`, ...settingWords(settings), `seed ${seed}`];
    const parts = [this.engine.id, reoptimize && 're-optimized', ...how, note];
    const made = draftOf(solution, parts.filter(Boolean).join(', '), draft.constraints);
    return reoptimize ? { ...made, before: draft.solution } : made;
  }

  /** Pulls steps for about `sliceMs`, or until `onStep` returns true. Calls must not overlap. */
  async advance(sliceMs: number, onStep?: (step: Step<unknown>) => boolean): Promise<void> {
    this.clock.start();
    try {
      while (!this.ending) {
        const step = await this.pull();
        if (!step || onStep?.(step) || this.clock.sliceMs >= sliceMs) break;
      }
    } catch (error) {
      this.end('stopped', this.step?.best());
      throw error;
    } finally {
      this.clock.stop();
    }
  }

  /** Ends the run with the best legal solution so far, or else the nearest. */
  async stop(ending: 'stopped' | 'out of time' = 'stopped'): Promise<void> {
    if (this.ending) return;
    this.end(ending, this.step?.best() ?? this.step?.nearest());
    await this.steps.return(undefined);
  }

  /** Whether the draft that the run was given ranks above a solution. Any legal draft ranks above a missing one. */
  draftIsBetterThan(solution: unknown): boolean {
    const { draft } = this.options;
    const scoreOf = (candidate: unknown): Score => {
      if (candidate === undefined) return { metrics: {}, violationCount: 1 };
      const { metrics, violations } = assess(this.design, candidate, draft.constraints);
      return { metrics, violationCount: violations.length };
    };
    const [ofDraft, other] = [scoreOf(draft.solution), scoreOf(solution)];
    // A placement without routes must not stand in for a routing that failed, or the run would seem to have succeeded.
    const { goal } = stageOf(this.design.domain, this.engine);
    if (goal.some((id) => id in other.metrics && !(id in ofDraft.metrics))) return false;
    return rank(this.goal, ofDraft, other) < 0;
  }

  private async pull(): Promise<Step<unknown> | undefined> {
    if (this.helpers.failure) throw new Error(`a helper thread failed: ${this.helpers.failure.message}`);
    const next = await this.steps.next();
    if (next.done) {
      this.end('finished', next.value);
      return undefined;
    }
    this.step = next.value;
    const cost = next.value.series?.[this.engine.series[0].id];
    // JSON has no infinity, so one such point would make a project unreadable.
    if (cost !== undefined && Number.isFinite(cost)) this.curve.push([this.seconds, next.value.work, cost]);
    if (this.seconds >= (this.options.timeLimitSeconds ?? Number.POSITIVE_INFINITY)) await this.stop('out of time');
    return this.ending ? undefined : next.value;
  }

  private end(ending: Run['ending'], solution: unknown): void {
    const { draft, reoptimize } = this.options;
    this.ending = ending;
    this.helpers.close();
    // An engine may round its costs or use another model, so the evaluator decides whether the start was really
    // improved.
    this.solution = reoptimize && this.draftIsBetterThan(solution) ? draft.solution : solution;
  }
}
