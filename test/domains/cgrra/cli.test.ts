import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { CORPUS, corpusTable, hasReferee, referee } from '../../../scripts/corpus.ts';
import { fromDisk, open, place } from '../../support.ts';
import { csvOf, MAC_CSV, MAC_DOT } from './support.ts';

const folder = mkdtempSync(join(tmpdir(), 'floorwright-'));
afterAll(() => rmSync(folder, { recursive: true }));

function write(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

function cli(line) {
  const args = [resolve('dist/cli.js'), ...line.split(' '), '--json'];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8' });
  return { status, stderr, ...(stdout && JSON.parse(stdout)) };
}

test('the built command runs HiGHS, and its binding and project score as it reported', () => {
  write('mac.dot', MAC_DOT);
  const run = cli('run mac.dot --engine milp --out out.csv --out out.floorwright');
  expect(run).toMatchObject({ status: 0, domain: 'cgrra', metrics: { peakStress: 3.14 }, conventions: { side: '4' } });
  expect(cli('score mac.dot --from out.csv').metrics).toEqual(run.metrics);
  expect(cli('score out.floorwright').metrics).toEqual(run.metrics);
});

test("another tool's schedule, given with --from, becomes the baseline", () => {
  write('mac.dot', MAC_DOT);
  write('theirs.csv', MAC_CSV);
  const run = cli('run mac.dot --from theirs.csv --effort fast --set side=3 --out ours.csv');
  expect(run).toMatchObject({ status: 0, metrics: { baselinePeakStress: 9.42, peakStress: 3.14 } });
  expect(run.stderr).toMatch(/theirs.csv, line 2: .* a part of the design/);
  expect(readFileSync(join(folder, 'ours.csv'), 'utf8')).toMatch(/^out,store,3,/m);
  write('slow.csv', MAC_CSV.replace('m1,mul,2,1,1', 'm1,mul,2,2,2'));
  expect(cli('score theirs.csv --from slow.csv --set side=3')).toMatchObject({
    status: 1,
    violations: [expect.stringMatching(/grew/)],
  });
});

test("every public graph has Graphviz's counts and a legal binding that is no slower", { tags: 'corpus' }, async () => {
  const rows = corpusTable('cgrra/counts.tsv');
  expect(rows.length).toBeGreaterThan(50);
  for (const [index, { file, nodes, edges }] of rows.entries()) {
    const design = await open(fromDisk(join(CORPUS, 'cgrra', file)));
    const { graph, baseline, side } = design.problem;
    expect([graph.operations.length, graph.edges.length], file).toEqual([Number(nodes), Number(edges)]);
    // The benchmark runs every engine on all of them, under the referee.
    const result = index % 6 === 0 ? await place(design) : baseline;
    const { metrics, violations } = design.evaluate(result);
    expect(violations, file).toEqual([]);
    if (!hasReferee || index % 6 !== 0) continue;
    const verdict = referee(
      'cgrra',
      write('a.csv', csvOf(design, baseline)),
      write('b.csv', csvOf(design, result)),
      `side=${side}`,
    );
    expect(verdict.legal, file).toBe(true);
    for (const [id, value] of Object.entries(verdict.metrics))
      expect(metrics[id], `${file} ${id}`).toBeCloseTo(value, 9);
  }
});
