import type { DomainInfo } from '../catalog.ts';
import type { RunConfig } from '../recipe.ts';

/**
 * Chooses the engine and the settings with which a run uses these models. No default engine uses one, so weights would
 * otherwise be loaded to no effect. Entries that name none of the domain's models are passed over.
 */
export function usingModels(config: RunConfig, domain: DomainInfo, models: readonly (string | undefined)[]): RunConfig {
  const user = domain.trainers.find(({ model, usedBy }) => usedBy !== 'reader' && models.includes(model))?.usedBy;
  if (typeof user !== 'object') return config;
  const { engine, settings } = user;
  const own = { ...config.settings[engine], ...settings };
  // Results are labelled with their settings, so one that is back at its default is dropped.
  for (const { key, default: usual } of domain.engines.find(({ id }) => id === engine)?.settings ?? [])
    if (key in settings && own[key] === usual) delete own[key];
  return { ...config, engine, settings: { ...config.settings, [engine]: own } };
}
