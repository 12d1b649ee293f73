// The public library. Its types must not import others, because the build makes the declarations from this file alone.

import { setImmediate } from 'node:timers/promises';
import type { Evaluation } from '../core/contracts/domain.ts';
import { EFFORTS } from '../core/contracts/engine.ts';
import { InputError, locate, type Warn } from '../core/errors.ts';
import { isLegal } from '../core/evaluation.ts';
import { parseSettings } from '../core/settings/schema.ts';
import { encode } from '../formats/text/decode.ts';
import { textOf } from '../formats/text/unpack.ts';
import { assess } from '../runner/editing/assess.ts';
import { type Draft, draftOf } from '../runner/editing/draft.ts';
import { assessUnder, underHolds } from '../runner/editing/holds.ts';
import { underLocksOf } from '../runner/editing/preplaced.ts';
import { enginesOf, findEngine } from '../runner/engines.ts';
import { MAX_SEED } from '../runner/limits.ts';
import { readInput, readSource } from '../runner/node/files.ts';
import { spawnHelper, threadsAtHand } from '../runner/node/threads.ts';
import { configOfFiles } from '../runner/open/config.ts';
import { readResult, recognize } from '../runner/open/read.ts';
import { readWorkspace, type Workspace } from '../runner/open/workspace.ts';
import { outputFor } from '../runner/outputs.ts';
import type { RunConfig } from '../runner/recipe.ts';
import { Run } from '../runner/run.ts';

/** A path, `example:NAME`, or a file in memory. */
export type Source = string | { readonly name: string; readonly content: string | Uint8Array };

/** The keys are those that `floorwright engines` lists. */
export type Settings = Readonly<Record<string, string | number | boolean>>;

export interface Design {
  readonly name: string;
  readonly domain: string;
  /** The first engine is the default. */
  readonly engines: readonly string[];
  readonly warnings: readonly string[];
}

export interface Result {
  readonly legal: boolean;
  readonly violations: readonly string[];
  /** Input that bears on the verdict but could not be used. A result with any is not legal. */
  readonly unchecked: readonly string[];
  readonly metrics: Readonly<Record<string, number>>;
  readonly warnings: readonly string[];
}

export interface RunOptions {
  readonly engine?: string;
  readonly effort?: 'fast' | 'default' | 'best';
  readonly seed?: number;
  /** The engine's settings. */
  readonly settings?: Settings;
  /** A result to re-optimize. */
  readonly from?: Result | Source;
  /** How far a re-optimization may stray from its start: 0 polishes it, and 1 shakes it up. */
  readonly shake?: number;
  /** Run for this long, instead of for a set amount of work. */
  readonly seconds?: number;
  readonly threads?: number;
  /** Ends the run with its best result so far. */
  readonly signal?: AbortSignal;
  /** `progress` goes from 0 to 1. */
  readonly onProgress?: (progress: number, phase: string) => void;
}

type Work = Workspace & { readonly config: RunConfig };

/** A solution as it was given, and the draft that it makes once every lock is kept. */
interface Held {
  readonly given: unknown;
  readonly draft: Draft;
}

const SLICE_MS = 20;
const works = new WeakMap<Design, Work>();
const drafts = new WeakMap<object, { readonly work: Workspace } & Held>();

function collector(): { warnings: string[]; warn: Warn } {
  const warnings: string[] = [];
  return { warnings, warn: (message, at) => void warnings.push(locate(message, at)) };
}

function fileOf(source: Source): { name: string; bytes: Uint8Array } {
  if (typeof source === 'string') return readInput(source);
  const { name, content } = source;
  return typeof content === 'string' ? encode({ name, text: content }) : { name, bytes: content };
}

function workOf(design: Design): Work {
  const work = works.get(design);
  if (work) return work;
  throw new InputError('expected a design that `open` returned');
}

function heldFor(work: Workspace, result: Result | Source, warn: Warn): Held {
  if (typeof result === 'string' || 'content' in result) {
    const file = fileOf(result);
    const reading = readResult(work.design, textOf(file), warn);
    const adopt = (held: Draft): Draft => underHolds(work.design, held, draftOf(reading.solution, file.name), warn);
    return { given: reading.solution, draft: underLocksOf(work.design, work.draft, reading, adopt) };
  }
  const known = drafts.get(result);
  if (known?.work === work) return known;
  throw new InputError('expected a result that `run` or `evaluate` returned for this design');
}

function resultFor(work: Workspace, held: Held, evaluation: Evaluation, warnings: string[]): Result {
  const result = {
    legal: isLegal(evaluation),
    violations: evaluation.violations.map(({ message }) => message),
    unchecked: evaluation.unchecked,
    metrics: evaluation.metrics,
    warnings,
  };
  drafts.set(result, { work, ...held });
  return result;
}

function checkOptions({ effort = 'default', seed = 1, shake = 0, seconds = 1, threads = 1 }: RunOptions): void {
  const rules = {
    [`effort as ${EFFORTS.join(', ')}`]: EFFORTS.includes(effort),
    [`seed as a whole number from 0 to ${MAX_SEED}`]: Number.isInteger(seed) && seed >= 0 && seed <= MAX_SEED,
    'shake from 0 to 1': shake >= 0 && shake <= 1,
    'seconds above 0': seconds > 0,
    'threads as a whole number above 0': Number.isInteger(threads) && threads > 0,
  };
  for (const [rule, holds] of Object.entries(rules)) if (!holds) throw new InputError(`expected ${rule}`);
}

/** Reads a design, with any constraints or result among its files. Bad input throws an error whose `name` is `InputError`. */
export async function open(sources: Source | readonly Source[], settings: Settings = {}): Promise<Design> {
  const all = [sources].flat();
  const onDisk = readSource(all.filter((source) => typeof source === 'string'));
  const inMemory = all.filter((source) => typeof source !== 'string').map(fileOf);
  const { warnings, warn } = collector();
  const recognized = await recognize({ ...onDisk, files: [...onDisk.files, ...inMemory] }, warn, settings);
  parseSettings(recognized.domain.settings, settings);
  const work = await readWorkspace(recognized, settings, warn);
  const { name, manifest, domain } = work.design;
  const design = { name, domain: manifest.id, engines: enginesOf(domain).map(({ id }) => id), warnings };
  works.set(design, { ...work, config: configOfFiles(recognized) });
  return design;
}

/** Gives the result that `floorwright run` would give. Other tasks get to run between the engine's steps. */
export async function run(design: Design, options: RunOptions = {}): Promise<Result> {
  checkOptions(options);
  const { effort = 'default', seed = 1, from, shake = 0, signal, onProgress } = options;
  const work = workOf(design);
  const engine = findEngine(work.design, options.engine ?? (work.config.engine || undefined)).id;
  const settings = { ...work.config.settings[engine], ...options.settings };
  const { warnings, warn } = collector();
  const draft = from === undefined ? work.draft : heldFor(work, from, warn).draft;
  const reoptimize = from !== undefined || work.resumes ? ({ scope: 'all', shake } as const) : undefined;
  const limits = { threads: threadsAtHand(options.threads), timeLimitSeconds: options.seconds };
  const running = new Run(
    work.design,
    { engine, effort, seed, settings, draft, reoptimize, ...limits },
    warn,
    spawnHelper,
  );
  try {
    while (!running.ending && !signal?.aborted) {
      await running.advance(SLICE_MS);
      if (running.step) onProgress?.(running.step.progress, running.step.phase);
      await setImmediate();
    }
  } finally {
    await running.stop();
  }
  if (running.solution === undefined) throw new Error('the run ended before it had a result');
  const made = running.draftWith(running.solution);
  return resultFor(
    work,
    { given: made.solution, draft: made },
    assess(work.design, made.solution, made.constraints),
    warnings,
  );
}

/** Checks and measures a result from scratch, as `floorwright score` does. */
export function evaluate(design: Design, result: Result | Source): Result {
  const work = workOf(design);
  const { warnings, warn } = collector();
  const held = heldFor(work, result, warn);
  return resultFor(work, held, assessUnder(work.design, held.draft, held.given), warnings);
}

/** The text of a result, in the format that a file name or an extension such as `.svg` asks for. */
export function write(design: Design, result: Result, name: string): string {
  const work = workOf(design);
  const { given, draft } = heldFor(work, result, () => {});
  return outputFor(work.design, name).write({ ...draft, solution: given });
}
