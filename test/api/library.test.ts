import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { documentedProgram } from '../../scripts/documented.ts';
import { fixture } from '../support.ts';

const { evaluate, open, run, write, ...others } = await import(resolve('dist/index.js'));
const COUNTER = { name: 'counter.net', content: fixture('counter.net') };

test("the manual's example has its types and runs", () => {
  const folder = mkdtempSync(join(tmpdir(), 'floorwright-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(resolve('.'), join(folder, 'node_modules/floorwright'));
  for (const name of ['a.mjs', 'a.mts']) writeFileSync(join(folder, name), documentedProgram());
  const node = (...args) => execFileSync(process.execPath, args, { cwd: folder, encoding: 'utf8' });
  const types = ['--types', 'node', '--typeRoots', resolve('node_modules/@types'), '--skipLibCheck'];
  expect(
    node(resolve('node_modules/typescript/bin/tsc'), '--strict', '--noEmit', '--module', 'nodenext', ...types, 'a.mts'),
  ).toBe('');
  expect(node('a.mjs')).toMatch(/^legal: true, tracks: \d+\n$/);
  expect(others).toEqual({});
});

test('run gives what the command line gives, on any number of threads', async () => {
  const flags = ['dist/cli.js', 'run', 'example:multiplier-20', '--seed', '3', '--threads', '1', '--json'];
  const { metrics } = JSON.parse(execFileSync(process.execPath, flags, { encoding: 'utf8' }));
  expect(await run(await open('example:multiplier-20'), { seed: 3, threads: 2 })).toEqual({
    legal: true,
    violations: [],
    unchecked: [],
    warnings: [],
    metrics,
  });
});

test('files in memory open, with their constraints, and a signal ends a run early', async () => {
  const design = await open([COUNTER, { name: 'a.constraints', content: 'lock clk 0 1\n' }], {
    width: 9,
  });
  expect(design).toMatchObject({ domain: 'fpga', warnings: [] });
  const stop = new AbortController();
  const result = await run(design, {
    engine: 'classic',
    settings: { innerNum: 1000 },
    signal: stop.signal,
    onProgress: () => stop.abort(),
  });
  const text = write(design, result, '.place');
  expect(text).toMatch(/^clk\t0\t1\t/m);
  expect(evaluate(design, { name: 'b.place', content: text.replace(/^clk\t0\t1/m, 'clk\t0\t9') }).legal).toBe(false);
});

test('bad input and misuse are InputErrors', async () => {
  const [design, other] = [await open(COUNTER), await open(COUNTER)];
  const result = await run(design, { effort: 'fast' });
  for (const [misuse, message] of [
    [() => open('lost.blif'), /lost.blif: cannot be read/],
    [() => open(COUNTER, { sweeps: 3 }), /unknown setting "sweeps"/],
    [() => run(design, { effort: 'heroic' }), /expected effort/],
    [() => run({ ...design }), /a design that `open` returned/],
    [async () => write(other, result, '.svg'), /for this design/],
    [async () => write(design, result, '.pdf'), /cannot write this kind of file/],
  ])
    await expect(misuse()).rejects.toMatchObject({ name: 'InputError', message: expect.stringMatching(message) });
});

test('a run with helper threads works in a program that Node is given as text', () => {
  const program = `import { open, run } from ${JSON.stringify(pathToFileURL(resolve('dist/index.js')))};
    console.log((await run(await open('example:sorter-16'), { threads: 2, seconds: 1 })).legal);`;
  expect(String(execFileSync(process.execPath, ['--input-type=module', '--eval', program]))).toBe('true\n');
});
