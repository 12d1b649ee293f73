import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { TrialPool } from '../../src/runner/node/trial-pool.ts';

test('a thread that exits fails its own trial, and the next trial gets a new thread', async () => {
  const script = join(mkdtempSync(join(tmpdir(), 'floorwright-')), 'trial.cjs');
  writeFileSync(script, 'module.exports = ([, { seed }]) => (seed === 2 ? process.exit(0) : { seed });');
  const pool = new TrialPool(1, script);
  const outcomes = await Promise.all([1, 2, 3].map((seed) => pool.run({}, { seed }).catch(({ message }) => message)));
  await pool.close();
  expect(outcomes).toEqual([{ seed: 1 }, expect.stringContaining('exited'), { seed: 3 }]);
});
