// Turns a sweep's file into designs and jobs.

import { createHash } from 'node:crypto';
import { dirname, isAbsolute, join } from 'node:path';
import * as z from 'zod/mini';
import { EFFORTS } from '../../core/contracts/engine.ts';
import { InputError, type Location, messageOf, quote } from '../../core/errors.ts';
import type { GivenSettings } from '../../core/settings/info.ts';
import { type SettingsOwner, whole } from '../../core/settings/schema.ts';
import { formatCount } from '../../core/text.ts';
import { encode } from '../../formats/text/decode.ts';
import { readJson } from '../../formats/text/json.ts';
import { readRecipe } from '../../runner/compare/recipes.ts';
import { enginesOf, findEngine } from '../../runner/engines.ts';
import { DEFAULT_SEEDS, MAX_SEEDS } from '../../runner/limits.ts';
import { EXAMPLE_PREFIX, readSource, readText } from '../../runner/node/files.ts';
import { type Recognized, recognize } from '../../runner/open/read.ts';
import { readWorkspace } from '../../runner/open/workspace.ts';
import { beginHistory } from '../../runner/project/history.ts';
import type { Project } from '../../runner/project/project.ts';
import { snapshotOf } from '../../runner/project/stored-draft.ts';
import { packProject } from '../../runner/project/write.ts';
import { type Recipe, recipeLabel } from '../../runner/recipe.ts';
import { warn, warnOnce } from '../support/report.ts';
import { projectOf } from '../support/workspace.ts';

const MAX_JOBS = 100_000;

const value = z.union([z.string(), z.number(), z.boolean()]);
const list = <Item extends z.ZodMiniType>(item: Item): z.ZodMiniArray<Item> => z.array(item).check(z.minLength(1));
const schema = z.strictObject({
  designs: list(z.union([z.string(), list(z.string())])),
  engines: z.optional(list(z.string())),
  settings: z.optional(z.record(z.string(), z.union([value, list(value)]))),
  seeds: z.optional(whole(1, MAX_SEEDS)),
  effort: z.optional(z.enum(EFFORTS)),
  time: z.optional(z.number().check(z.gt(0))),
});
type Stated = z.infer<typeof schema>;

/** One run. Its id is a digest of everything that decides its result. */
export interface Job {
  readonly id: string;
  /** The digest of its design. */
  readonly design: string;
  readonly recipe: Recipe;
  readonly seed: number;
  readonly timeLimitSeconds?: number;
}

/** A design with one choice of its own settings. */
export interface Subject {
  readonly key: string;
  readonly label: string;
  /** Whether all of its input could be checked. The runs that earlier releases stored do not say so themselves. */
  readonly isChecked: boolean;
  readonly project: Project;
  /** The project as a file, which is what a worker opens. */
  readonly packed: Uint8Array;
  readonly recipes: readonly Recipe[];
  readonly jobs: readonly Job[];
}

export interface Plan {
  readonly seeds: number;
  readonly subjects: readonly Subject[];
  /** The files that the designs were read from. */
  readonly paths: readonly string[];
}

function digest(parts: readonly (string | Uint8Array)[]): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest('hex').slice(0, 24);
}

const sorted = (settings: GivenSettings): string =>
  JSON.stringify(
    Object.entries(settings)
      .map(([key, own]) => [key, String(own)])
      .sort(),
  );

/** Every combination of the values that the sweep gives for the settings of one design or engine. */
function combinations({ settings = {} }: Stated, owner: SettingsOwner): GivenSettings[] {
  const own = Object.entries(settings).filter(([key]) => Object.hasOwn(owner.settings.shape, key));
  if (own.reduce((count, [, values]) => count * [values].flat().length, 1) > MAX_JOBS) throw tooMany();
  return own.reduce<GivenSettings[]>(
    (choices, [key, values]) => choices.flatMap((choice) => [values].flat().map((one) => ({ ...choice, [key]: one }))),
    [{}],
  );
}

function tooMany(): InputError {
  return new InputError(`the sweep is over the limit of ${formatCount(MAX_JOBS)} runs`);
}

class Planner {
  readonly subjects: Subject[] = [];
  readonly paths: string[] = [];
  /** The engines and settings that some design has. */
  readonly used = new Set<string>();
  private jobCount = 0;

  constructor(private readonly stated: Stated) {}

  async add(paths: readonly string[]): Promise<void> {
    const { stated } = this;
    const source = readSource(paths);
    this.paths.push(...source.files.map(({ name }) => name));
    const usual = Object.fromEntries(
      Object.entries(stated.settings ?? {}).map(([key, values]) => [key, [values].flat()[0]]),
    );
    const first = await recognize(source, warnOnce, usual);
    const variants = combinations(stated, first.domain);
    for (const [index, settings] of variants.entries()) {
      // Some settings change what a design's files are made into.
      const recognized = index === 0 ? first : await recognize(source, warnOnce, settings);
      const varied = Object.entries(settings).filter(([key]) => [stated.settings?.[key]].flat().length > 1);
      await this.addSubject(recognized, settings, varied.map(([key, own]) => `:${key}=${own}`).join(''));
    }
  }

  private async addSubject(recognized: Recognized, settings: GivenSettings, suffix: string): Promise<void> {
    const { seeds = DEFAULT_SEEDS, time } = this.stated;
    const work = await readWorkspace(recognized, settings, warnOnce);
    // A run needs only the present draft of a project, so its history is left behind.
    const revision = { inputs: recognized.files.map(encode), settings: work.design.settings };
    const working = snapshotOf(work.design, work.draft);
    const history = beginHistory(revision, working);
    const project = projectOf(recognized, work, { results: [], comparison: undefined, history });
    const key = digest([
      sorted(revision.settings),
      working.constraints.bytes,
      work.started ? working.file.bytes : '',
      ...revision.inputs.map(({ bytes }) => bytes),
    ]);
    const label = work.design.name + suffix;
    const { unchecked } = work.design.domain.evaluate(work.design.problem, work.draft.solution);
    for (const message of unchecked) warnOnce(`no run of ${label} can be legal, since this is unchecked: ${message}`);
    for (const name of Object.keys(settings)) this.used.add(name);
    const recipes = this.recipesFor(recognized).filter(({ engine }) => {
      const refusal = findEngine(recognized, engine).refuses?.(work.design.problem);
      if (refusal) warnOnce(`${engine} is left out for ${label}: ${refusal}`);
      return !refusal;
    });
    if (this.subjects.some((other) => other.key === key)) warn(`${label} is listed twice, and runs once`);
    else if (recipes.length === 0) warn(`none of the engines is for ${label}, so it is left out`);
    else {
      this.jobCount += seeds * recipes.length;
      if (this.jobCount > MAX_JOBS) throw tooMany();
      const jobs = Array.from({ length: seeds }, (_, at) => at + 1).flatMap((seed) =>
        recipes.map((recipe) => ({
          id: digest([key, recipe.engine, recipe.effort, sorted(recipe.settings), String(seed), String(time)]),
          design: key,
          recipe,
          seed,
          timeLimitSeconds: time,
        })),
      );
      this.subjects.push({
        key,
        label,
        isChecked: unchecked.length === 0,
        project,
        recipes,
        jobs,
        packed: packProject(project),
      });
    }
  }

  private recipesFor(recognized: Recognized): Recipe[] {
    const { stated, used } = this;
    const engines = enginesOf(recognized.domain);
    const recipes = (stated.engines ?? [engines[0].id]).flatMap((text) => {
      const engine = engines.find(({ id }) => id === text.trim().split(':')[0]);
      if (engine) used.add(text);
      return (engine ? combinations(stated, engine) : []).map((set) => {
        for (const name of Object.keys(set)) used.add(name);
        return readRecipe(text, recognized, { effort: stated.effort, set });
      });
    });
    const identity = ({ engine, effort, settings }: Recipe): string =>
      recipeLabel({ engine, effort, settings: {} }) + sorted(settings);
    return [...new Map(recipes.map((recipe) => [identity(recipe), recipe])).values()];
  }
}

/** Paths are relative to the sweep's file. Every design is opened now, so that bad input shows before the first run. */
export async function readPlan(path: string): Promise<Plan> {
  const { value: stated, locate } = readJson(await readText(path, 'sweep'), schema, warn);
  const planner = new Planner(stated);
  const resolved = (own: string): string =>
    own.startsWith(EXAMPLE_PREFIX) || isAbsolute(own) ? own : join(dirname(path), own);
  for (const [index, design] of stated.designs.entries()) {
    await planner.add([design].flat().map(resolved)).catch((error) => {
      throw error instanceof InputError ? new InputError(messageOf(error), locate('designs', index)) : error;
    });
  }
  const demand = (name: string, noun: string, at: Location): void => {
    if (!planner.used.has(name))
      throw new InputError(
        `none of these designs has the ${noun} ${quote(name)}; \`floorwright engines\` lists them`,
        at,
      );
  };
  for (const [index, engine] of (stated.engines ?? []).entries()) demand(engine, 'engine', locate('engines', index));
  for (const key of Object.keys(stated.settings ?? {})) demand(key, 'setting', locate('settings', key));
  return { seeds: stated.seeds ?? DEFAULT_SEEDS, subjects: planner.subjects, paths: planner.paths };
}
