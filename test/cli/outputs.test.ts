// What `--out` may replace, and what it must keep.
import { chmodSync, linkSync, lstatSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, folder, read, write } from './support.ts';

const refusal = (message) => ({ status: 2, stderr: expect.stringMatching(message) });

test('no input is replaced, by whatever name it is reached', () => {
  write({ 'a.constraints': '# Mine.\npin q0 1 1\n' });
  linkSync(join(folder, 'counter.place'), join(folder, 'same.place'));
  for (const line of [
    'run counter.net --constraints a.constraints --out a.constraints',
    'run counter.net counter.place --out same.place',
    'run counter.net counter.place --out ./counter.place',
  ])
    expect(cli(line), line).toMatchObject(refusal(/it is an input of this run/));
  expect(read('a.constraints')).toContain('# Mine.');
});

test('a file that only lies in a named folder is no input', () => {
  write({ 'own/a.net': read('counter.net') });
  for (const _ of [1, 2]) expect(cli('run own --out own/a.svg').status).toBe(0);
});

test('a project is replaced only by one of the same design', () => {
  for (const seed of [1, 2]) expect(cli(`run counter.net --seed ${seed} --out a.floorwright`).status).toBe(0);
  write({ 'b.floorwright': 'PK\x03\x04 from a later release, perhaps' });
  const before = read('a.floorwright');
  for (const command of ['run', 'compare --engines anneal'])
    expect(cli(`${command} example:mesh-3 --out a.floorwright`)).toMatchObject(refusal(/project of another design/));
  expect(cli('run counter.net --out b.floorwright')).toMatchObject(
    refusal(/not a project that this Floorwright can read/),
  );
  expect(read('a.floorwright')).toBe(before);
});

test("a project's constraints and results are not lost to a run without them", () => {
  const locked = 'run counter.net --from counter.place --lock q* --out a.floorwright';
  for (const line of [locked, locked, 'run counter.net --out b.floorwright']) expect(cli(line).status, line).toBe(0);
  for (const line of [
    'run counter.net --out a.floorwright',
    'compare counter.net --engines anneal --out b.floorwright',
  ])
    expect(cli(line), line).toMatchObject(refusal(/it has edits, constraints or results that would be lost/));
});

test('a result that is not legal goes beside the file that is there', () => {
  expect(cli('run floorplan/trio.blocks --set whitespace=1 --effort fast --out a.pl').status).toBe(0);
  const legal = read('a.pl');
  const { status, stderr } = cli('run floorplan/trio.blocks --set width=28 --set height=200 --from a.pl --out a.pl');
  expect([status, stderr, read('a.pl')]).toEqual([1, expect.stringMatching(/a.pl is kept.*a.illegal.pl/), legal]);
  expect(read('a.illegal.pl').match(/DIMS/g)).toHaveLength(3);
});

test('a file that is replaced keeps its mode, and a link to it stays a link', () => {
  chmodSync(join(folder, 'counter.place'), 0o640);
  symlinkSync('counter.place', join(folder, 'link.place'));
  const before = read('counter.place');
  expect(cli('run counter.net --out link.place').status).toBe(0);
  expect(read('counter.place')).not.toBe(before);
  expect(statSync(join(folder, 'counter.place')).mode & 0o777).toBe(0o640);
  expect(lstatSync(join(folder, 'link.place')).isSymbolicLink()).toBe(true);
});
