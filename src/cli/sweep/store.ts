// A sweep's folder: a file for each finished run, and the projects and table that are made from those.

import { existsSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { basename, join } from 'node:path';
import { csvFormatRows } from 'd3-dsv';
import * as z from 'zod/mini';
import { InputError } from '../../core/errors.ts';
import { escapeFormula } from '../../core/picture/markup.ts';
import { encode } from '../../formats/text/decode.ts';
import { MAX_CONTENDERS } from '../../runner/limits.ts';
import { storedDraftOf } from '../../runner/project/history.ts';
import { FIRST_RELEASE, PROJECT_EXTENSION } from '../../runner/project/project.ts';
import { resultSchema } from '../../runner/project/read.ts';
import { packProject } from '../../runner/project/write.ts';
import { type Recipe, recipeLabel } from '../../runner/recipe.ts';
import { RELEASE } from '../../runner/release.ts';
import { isLegalResult, type Result } from '../../runner/results.ts';
import { checkWritable, holdsAnything, isAmong, makeFolder, projectAt, writeWhole } from '../support/output-files.ts';
import { warn, warnOnce } from '../support/report.ts';
import type { Job, Plan, Subject } from './plan.ts';

const FORMAT = 'floorwright-run';
const VERSION = 1;
const TABLE = 'results.csv';

const textFile = z.pipe(z.object({ name: z.string(), text: z.string() }), z.transform(encode));
const record = z.object({
  format: z.literal(FORMAT),
  version: z.literal(VERSION),
  // It is used as the name of a folder, so only harmless characters are accepted.
  release: z._default(z.string().check(z.regex(/^\d[\w.+-]{0,40}$/)), FIRST_RELEASE),
  result: resultSchema(textFile),
});
type StoredRun = z.infer<typeof record>;

/** A result as it is stored, and as a worker sends it. */
export function recordOf({ file, ...rest }: Result): string {
  const result = { ...rest, file: { name: file.name, text: new TextDecoder().decode(file.bytes) } };
  return JSON.stringify({ format: FORMAT, version: VERSION, release: RELEASE, result });
}

function parse(text: string): { version?: unknown } | undefined {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export interface Row {
  readonly design: string;
  readonly contender: string;
  readonly seed: number;
  readonly legal: boolean;
  readonly seconds: number;
  readonly metrics: Result['metrics'];
  readonly release: string;
}

export class Store {
  constructor(
    readonly folder: string,
    private readonly plan: Plan,
  ) {
    makeFolder(join(folder, 'runs'));
    checkWritable(join(folder, TABLE), plan.paths);
  }

  /**
   * The jobs that are still to do. A sweep that another release finished is left as it is. In an unfinished sweep, the
   * runs of other releases are moved to folders named after them, so that no statistic mixes releases and nothing is
   * lost.
   */
  async remaining(jobs: readonly Job[]): Promise<Job[]> {
    const releases = jobs.map((job) => this.read(this.pathOf(job))?.release);
    const [first] = releases;
    if (first !== undefined && releases.every((release) => release === first)) {
      if (first !== RELEASE)
        warn(
          `release ${first} made and judged all these runs; to make them with ${RELEASE}, give another --out or remove the folder`,
        );
      return [];
    }
    await this.setAsideOtherReleases();
    return jobs.filter((_, index) => releases[index] !== RELEASE);
  }

  /** It looks at every stored run, because another release may have read a design differently and so used other ids. */
  private async setAsideOtherReleases(): Promise<void> {
    const filesIn = (folder: string, extension: string): string[] =>
      readdirSync(folder).flatMap((name) => (name.endsWith(extension) ? join(folder, name) : []));
    let aside: string | undefined;
    for (const file of filesIn(join(this.folder, 'runs'), '.json')) {
      const release = z.safeParse(record, parse(readFileSync(file, 'utf8'))).data?.release ?? RELEASE;
      if (release === RELEASE) continue;
      aside = join(this.folder, 'runs', release);
      warnOnce(`what release ${release} made is moved to ${aside}, and its runs are made again`);
      makeFolder(aside);
      renameSync(file, join(aside, basename(file)));
    }
    if (aside === undefined) return;
    for (const file of filesIn(this.folder, PROJECT_EXTENSION))
      if (!isAmong(file, this.plan.paths) && (await isReplaceable(file))) renameSync(file, join(aside, basename(file)));
    if (existsSync(join(this.folder, TABLE))) renameSync(join(this.folder, TABLE), join(aside, TABLE));
  }

  /** A damaged file counts as a run that is still to do. */
  private read(file: string): StoredRun | undefined {
    if (!existsSync(file)) return undefined;
    const parsed = parse(readFileSync(file, 'utf8'));
    if (typeof parsed?.version === 'number' && parsed.version > VERSION)
      throw new InputError(`this run has format version ${parsed.version}, from a newer Floorwright`, { file });
    const { data } = z.safeParse(record, parsed);
    if (!data) warn('this run is damaged, and is made again', { file });
    return data;
  }

  write(job: Job, text: string): void {
    if (!z.safeParse(record, parse(text)).success) throw new Error('the worker sent something that is no result');
    writeWhole(this.pathOf(job), text);
  }

  /** Writes the table, and for each design a project whose comparison has its runs. */
  async summarize(): Promise<{ rows: Row[]; projects: string[] }> {
    const { plan } = this;
    const rows: Row[] = [];
    const projects: string[] = [];
    for (const subject of plan.subjects) {
      const contenders = subject.recipes.map((recipe) => {
        const runs = subject.jobs.flatMap((job) => (job.recipe === recipe ? (this.read(this.pathOf(job)) ?? []) : []));
        for (const run of runs) rows.push(rowOf(subject, recipe, run));
        return { recipe, results: runs.map(({ result }) => result) };
      });
      for (let first = 0; first < contenders.length; first += MAX_CONTENDERS) {
        const comparison = {
          seeds: plan.seeds,
          contenders: contenders.slice(first, first + MAX_CONTENDERS),
          spare: [],
        };
        const path = await this.projectPath(subject, projects, plan.paths);
        try {
          // Another release may have read the design differently, so a project that it wrote is kept.
          const isOfOther = rows.some(({ release }) => release !== RELEASE) && holdsAnything(path);
          if (!isOfOther) writeWhole(path, packProject({ ...subject.project, comparison }));
          projects.push(path);
        } catch (error) {
          // The runs and the table are worth having without it.
          if (!(error instanceof InputError)) throw error;
          warn(`no project for ${subject.label}: ${error.message}`);
        }
      }
    }
    writeWhole(join(this.folder, TABLE), tableOf(rows));
    return { rows, projects };
  }

  /** A design's name comes from its files, so only harmless characters of it are kept. */
  private async projectPath(
    { label }: Subject,
    written: readonly string[],
    inputs: readonly string[],
  ): Promise<string> {
    const stem = label.replace(/[^\w=+-]+/g, '_').slice(0, 100) || 'design';
    for (let number = 1; ; number++) {
      const path = join(this.folder, (number === 1 ? stem : `${stem}-${number}`) + PROJECT_EXTENSION);
      const isTaken = written.some((other) => other.toLowerCase() === path.toLowerCase()) || isAmong(path, inputs);
      if (!isTaken && (await isReplaceable(path))) return path;
    }
  }

  private pathOf({ id }: Job): string {
    return join(this.folder, 'runs', `${id}.json`);
  }
}

/**
 * A project that a sweep wrote holds only a comparison, which can be rebuilt from the runs. Any other holds a user's
 * work.
 */
async function isReplaceable(path: string): Promise<boolean> {
  if (!holdsAnything(path)) return true;
  const project = await projectAt(path);
  if (!project?.comparison || project.results.length > 0) return false;
  return project.history.steps.length === 1 && storedDraftOf(project.history).snapshot.edited.length === 0;
}

function rowOf({ label, isChecked }: Subject, recipe: Recipe, { result, release }: StoredRun): Row {
  const { seed = 0, seconds = 0 } = result.run ?? {};
  const { metrics } = result;
  return {
    design: label,
    contender: recipeLabel(recipe),
    seed,
    legal: isChecked && isLegalResult(result),
    seconds,
    metrics,
    release,
  };
}

function tableOf(rows: readonly Row[]): string {
  const ids = [...new Set(rows.flatMap(({ metrics }) => Object.keys(metrics)))];
  const lines = rows.map(({ design, contender, seed, legal, seconds, metrics, release }) =>
    [
      escapeFormula(design),
      escapeFormula(contender),
      seed,
      legal,
      seconds.toFixed(3),
      ...ids.map((id) => metrics[id] ?? ''),
      release,
    ].map(String),
  );
  return `${csvFormatRows([['design', 'contender', 'seed', 'legal', 'seconds', ...ids.map(escapeFormula), 'release'], ...lines])}\n`;
}
