import { type Recipe, recipeLabel } from '../recipe.ts';
import type { Result } from '../results.ts';

/** An engine with its settings and a result for each seed so far, or else one given result. */
export interface Contender {
  readonly recipe?: Recipe;
  readonly results: readonly Result[];
}

export interface Comparison {
  /** Each engine runs with the seeds from 1 to this. */
  readonly seeds: number;
  readonly contenders: readonly Contender[];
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

export function contenderLabel({ recipe, results }: Contender): string {
  return recipe ? recipeLabel(recipe) : (results[0]?.origin ?? '');
}

/**
 * The trials are ordered by seed, so that a drift in the machine's speed, or an early stop, affects all contenders
 * alike.
 */
export function trialsOf({ seeds, contenders }: Comparison): Trial[] {
  return Array.from({ length: seeds }, (_, index) =>
    contenders.flatMap(({ recipe }, contender) => (recipe ? [{ contender, recipe, seed: index + 1 }] : [])),
  ).flat();
}

export function withResult(comparison: Comparison, contender: number, result: Result): Comparison {
  const { recipe, results } = comparison.contenders[contender];
  const sorted = [...results, result].sort((a, b) => (a.run?.seed ?? 0) - (b.run?.seed ?? 0));
  return { ...comparison, contenders: comparison.contenders.with(contender, { recipe, results: sorted }) };
}
