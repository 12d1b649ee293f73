import type { Effort } from '../core/contracts/engine.ts';
import type { GivenSettings } from '../core/settings/info.ts';

/** An engine with everything that decides its result, except the seed. */
export interface Recipe {
  readonly engine: string;
  readonly effort: Effort;
  readonly settings: GivenSettings;
}

/** What the engine panel is set to. */
export interface RunConfig {
  readonly engine: string;
  readonly effort: Effort;
  readonly seed: number;
  /** The settings are kept for each engine, so that switching back and forth loses nothing. */
  readonly settings: Readonly<Record<string, GivenSettings>>;
}

export const DEFAULT_CONFIG: RunConfig = { engine: '', effort: 'default', seed: 1, settings: {} };

export function settingWords(settings: GivenSettings): string[] {
  return Object.entries(settings).map(([key, value]) => `${key}=${value}`);
}

/** Writes a recipe as `compare --engines` takes it, such as `spa:fast:costModel=star+`. */
export function recipeLabel({ engine, effort, settings }: Recipe): string {
  return [engine, ...(effort === 'default' ? [] : [effort]), ...settingWords(settings)].join(':');
}
