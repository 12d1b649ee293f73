// The default placer on designs that have several levels of clusters and many regions.
import { expect, test } from 'vitest';
import { leastMeshCost, shuffledMesh } from '../../../bench/large-netlists.ts';
import { file, open, place } from '../../support.ts';

test.each([1, 2, 3])('a shuffled mesh ends within 10%% of its optimum, with seed %i', async (seed) => {
  const design = await open(file('mesh.blif', shuffledMesh(90)));
  const { metrics, violations } = design.evaluate(await place(design, { effort: 'default', seed }));
  expect(violations).toEqual([]);
  expect(metrics.bbCost / leastMeshCost(90)).toBeLessThan(1.1);
});

test('a net on all blocks, which no region reads whole, does not spoil the other nets', async () => {
  const plain = shuffledMesh(160);
  const enabled = plain
    .replace('.inputs clk', '.inputs clk enable')
    .replaceAll('.names ', '.names enable ')
    .replaceAll('\n10 1\n01 1', '\n110 1\n101 1');
  const [without, withNet] = await Promise.all([plain, enabled].map((text) => open(file('mesh.blif', text))));
  const [one, other] = await Promise.all(
    [without, withNet].map(async (design) => design.evaluate(await place(design))),
  );
  expect(other.violations).toEqual([]);
  expect(other.metrics.hpwl).toBeLessThan(1.15 * one.metrics.hpwl);
});
