import { expect, test } from 'vitest';
import { open, run } from '../../src/api/index.ts';
import { describeDomains } from '../../src/runner/catalog.ts';
import { DEFAULT_CONFIG } from '../../src/runner/recipe.ts';
import { findTrainer } from '../../src/runner/training/catalog.ts';
import { usingModels } from '../../src/runner/training/use.ts';

test('each model names an engine and settings that its domain has, and choosing it keeps other settings', async () => {
  const configs = {};
  const settings = { rl: { pretrained: false, episodes: 7 }, lr: { filter: 'all' } };
  for (const domain of await describeDomains()) {
    for (const { model } of domain.trainers) {
      const config = usingModels({ ...DEFAULT_CONFIG, settings }, domain, [undefined, model]);
      configs[model] = [config.engine, config.settings[config.engine]];
      if (config.engine) expect(domain.engines.map(({ id }) => id)).toContain(config.engine);
    }
  }
  expect(configs).toEqual({
    rl: ['rl', { episodes: 7 }],
    'mmfp-rl': ['mmfp-rl', {}],
    hgnn: ['lr', { filter: 'hgnn' }],
    ppa: ['', undefined],
  });
});

test('a run uses the weights among its files without being told to', async () => {
  const content = await (await findTrainer('rl')).trainer.model.shipped();
  const design = await open(['example:macros-12', { name: 'own.weights', content }]);
  const metricsOf = async (engine) => (await run(design, { engine, effort: 'fast' })).metrics;
  const unasked = await metricsOf();
  expect(unasked).toEqual(await metricsOf('rl'));
  expect(unasked).not.toEqual(await metricsOf('auto'));
});
