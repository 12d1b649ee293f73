import { sort } from 'd3-array';
import { distinctName } from '../../core/text.ts';
import { differingSettings } from '../project/revision.ts';
import { type Recipe, recipeLabel } from '../recipe.ts';
import { RELEASE } from '../release.ts';
import type { Conditions, Result } from '../results.ts';
import { sameConditions, withConditions } from './conditions.ts';

/** An engine with its settings and a result for each seed so far, or else one given result. */
export interface Contender {
  readonly recipe?: Recipe;
  readonly results: readonly Result[];
}

export interface Comparison {
  /** Each engine runs with the seeds from 1 to this. */
  readonly seeds: number;
  readonly contenders: readonly Contender[];
  /** Finished runs that no contender shows now. They are used again when one asks for the same run. */
  readonly spare: readonly Result[];
}

/** One run of a comparison. */
export interface Trial {
  readonly contender: number;
  readonly recipe: Recipe;
  readonly seed: number;
}

export function letterOf(contender: number): string {
  return String.fromCharCode('A'.charCodeAt(0) + contender);
}

/** What decides the result of a run, besides its recipe and seed. */
export interface TrialConditions extends Conditions {
  /** The digest of the working solution, for the engines that complete it. */
  readonly starts: Readonly<Record<string, string | undefined>>;
}

export function contenderName({ recipe, results }: Contender): string {
  return recipe ? recipeLabel(recipe) : (results[0]?.origin ?? '');
}

/** A label for each contender. It tells what sets its conditions apart from those of the others, and from `present`. */
export function labelsOf({ contenders }: Comparison, present?: Conditions): string[] {
  const all = [...contenders.flatMap(({ results }) => results.slice(0, 1)), ...(present ? [present] : [])];
  const labels: string[] = [];
  for (const contender of contenders) {
    const [name, own] = [contenderName(contender), contender.results.at(0)];
    labels.push(distinctName(own ? withConditions(name, own, all) : name, labels));
  }
  return labels;
}

function isRunOf({ run }: Result, recipe: Recipe): boolean {
  return (
    run?.engine === recipe.engine &&
    run.effort === recipe.effort &&
    differingSettings(run.settings, recipe.settings).length === 0
  );
}

function isUnder(result: Result, conditions: TrialConditions): boolean {
  const { run } = result;
  return run?.release === RELEASE && run.start === conditions.starts[run.engine] && sameConditions(result, conditions);
}

const seedOf = ({ run }: Result): number => run?.seed ?? 0;

/**
 * The runs that are still to do, ordered by seed, so that a drift in the machine's speed, or an early stop, affects all
 * contenders alike. Runs under other conditions do not count.
 */
export function trialsOf({ seeds, contenders }: Comparison, conditions?: TrialConditions): Trial[] {
  const done = contenders.map(
    ({ results }) => new Set(results.filter((result) => !conditions || isUnder(result, conditions)).map(seedOf)),
  );
  return Array.from({ length: seeds }, (_, index) =>
    contenders.flatMap(({ recipe }, contender) =>
      recipe && !done[contender].has(index + 1) ? [{ contender, recipe, seed: index + 1 }] : [],
    ),
  ).flat();
}

function runsOf({ contenders, spare }: Comparison): Result[] {
  return [...new Set([...contenders.flatMap(({ recipe, results }) => (recipe ? results : [])), ...spare])];
}

/** Replaces the contenders. The runs that they no longer show become spare, so that none is ever lost. */
export function withContenders(comparison: Comparison, contenders: readonly Contender[]): Comparison {
  const shown = new Set(contenders.flatMap(({ results }) => results));
  return { ...comparison, contenders, spare: runsOf(comparison).filter((result) => !shown.has(result)) };
}

/** Gives each engine the finished runs that it asks for under these conditions. If there are none, it keeps what it shows. */
export function withKnownRuns(comparison: Comparison, conditions: TrialConditions): Comparison {
  const known = runsOf(comparison).filter(
    (result) => seedOf(result) <= comparison.seeds && isUnder(result, conditions),
  );
  const contenders = comparison.contenders.map((contender) => {
    const { recipe } = contender;
    const bySeed = new Map(
      known.filter((result) => recipe && isRunOf(result, recipe)).map((result) => [seedOf(result), result]),
    );
    return bySeed.size > 0 ? { recipe, results: sort(bySeed.values(), seedOf) } : contender;
  });
  return withContenders(comparison, contenders);
}

/** Adds a run. A contender's runs are all made under one set of conditions, so any under others become spare. */
export function withResult(comparison: Comparison, contender: number, result: Result): Comparison {
  const { recipe, results } = comparison.contenders[contender];
  const alike = results.filter(
    (other) =>
      sameConditions(other, result) &&
      other.run?.start === result.run?.start &&
      other.run?.release === result.run?.release,
  );
  return withContenders(
    comparison,
    comparison.contenders.with(contender, { recipe, results: sort([...alike, result], seedOf) }),
  );
}
