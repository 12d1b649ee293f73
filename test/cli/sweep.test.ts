// These run the built command line. Those with a queue start a Redis of their own on 127.0.0.1, and are skipped without one.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Redis } from 'ioredis';
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { releaseOf } from '../../scripts/release.ts';
import { fromDisk, open } from '../support.ts';

const CLI = resolve('dist/cli.js');
const hasRedis = spawnSync('redis-server', ['--version']).status === 0;
let folder = '';
let children = [];

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'floorwright-'));
  cpSync('test/fixtures/counter.net', join(folder, '=counter.net'));
});
afterEach(async () => {
  for (const { child } of children) child.kill('SIGKILL');
  await Promise.all(children.map(({ ended }) => ended));
  children = [];
  rmSync(folder, { recursive: true });
});

function start(command, args) {
  const child = spawn(command, args, { cwd: folder });
  const started = { child, stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) child[stream].on('data', (text) => (started[stream] += text));
  started.ended = once(child, 'close').then(([status]) => ({ ...started, status }));
  children.push(started);
  return started;
}
const cli = (line) => start(process.execPath, [CLI, ...line.split(' ')]);
const until = (holds) => vi.waitUntil(holds, { timeout: 100_000, interval: 20 });
const state = (sweep) => writeFileSync(join(folder, 's.json'), JSON.stringify(sweep, undefined, 1));
const stored = (out = 's.results') =>
  existsSync(join(folder, out, 'runs'))
    ? readdirSync(join(folder, out, 'runs')).filter((name) => name.endsWith('.json'))
    : [];
/** Each run's result file and metrics, which leaves out its times. */
const outcomes = (out) =>
  stored(out).map((name) => {
    const { file, metrics, run } = JSON.parse(readFileSync(join(folder, out, 'runs', name), 'utf8')).result;
    return [name, run.seed, file.text, metrics];
  });

const SLOW = { designs: ['example:crc-24', '=counter.net'], engines: ['classic:innerNum=12', 'anneal:fast'], seeds: 3 };

test('a sweep runs designs by engines by settings by seeds, each as `run` does, into projects and a table', async () => {
  state({
    designs: ['=counter.net', ['example:soc-9']],
    engines: ['anneal', 'classic', 'btree'],
    settings: { padsPerSite: [2, 3], innerNum: [0.1, 0.2] },
    seeds: 2,
    effort: 'fast',
  });
  const { status, stdout, stderr } = await cli('sweep s.json --json').ended;
  const { runs, projects, planned } = JSON.parse(stdout);
  const ofCounter = runs.filter(({ design }) => design.startsWith('=counter'));
  expect([status, planned, ofCounter.length], stderr).toEqual([0, runs.length, 2 * 3 * 2]);
  const alone = await cli(
    'run =counter.net --engine classic --effort fast --seed 2 --set padsPerSite=3 --set innerNum=0.2 --json',
  ).ended;
  expect(ofCounter.at(-1)).toMatchObject({
    design: '=counter:padsPerSite=3',
    contender: 'classic:fast:innerNum=0.2',
    metrics: JSON.parse(alone.stdout).metrics,
  });
  const { project, settings } = await open(fromDisk(join(folder, projects[1])));
  expect([settings, project.comparison.contenders.map(({ results }) => results.length)]).toEqual([
    { padsPerSite: 3 },
    [2, 2, 2],
  ]);
  expect(readFileSync(join(folder, 's.results/results.csv'), 'utf8')).toMatch(
    /^design,contender,seed,legal,seconds,bbCost.*\n'=counter:padsPerSite=2,anneal:fast,1,true,/,
  );
});

test('a sweep goes on after a kill, and redoes only what is missing, damaged or changed', async () => {
  state(SLOW);
  const first = cli('sweep s.json --threads 1');
  await until(() => stored().length >= 2);
  first.child.kill('SIGKILL');
  await first.ended;
  const [damaged, ...whole] = stored();
  writeFileSync(join(folder, 's.results/runs', damaged), '{"format"');
  const second = await cli('sweep s.json --json').ended;
  expect(JSON.parse(second.stdout)).toMatchObject({ planned: 12, earlier: whole.length, failures: [] });
  expect([second.status, stored().length, second.stderr]).toEqual([
    0,
    12,
    expect.stringMatching(/this run is damaged/),
  ]);
  writeFileSync(join(folder, '=counter.net'), '# changed\n', { flag: 'a' });
  expect(JSON.parse((await cli('sweep s.json --json').ended).stdout).earlier).toBe(6);
});

test('a run that an earlier release stored is still read', async () => {
  state({ designs: ['=counter.net'], seeds: 1, effort: 'fast' });
  cpSync('test/fixtures/version-1.results', join(folder, 's.results'), { recursive: true });
  expect(JSON.parse((await cli('sweep s.json --json').ended).stdout)).toMatchObject({
    earlier: 1,
    runs: [{ legal: true, release: '0.1.0' }],
  });
});

test("a sweep that goes on in another release keeps the earlier one's runs apart", async () => {
  state({ designs: ['=counter.net'], seeds: 2, effort: 'fast' });
  cpSync('test/fixtures/version-1.results', join(folder, 's.results'), { recursive: true });
  const [old] = stored();
  writeFileSync(join(folder, 's.results/results.csv'), 'the old table');
  const { earlier, runs } = JSON.parse((await cli('sweep s.json --json').ended).stdout);
  expect([earlier, runs.map(({ release }) => release)]).toEqual([0, [releaseOf(), releaseOf()]]);
  expect(readFileSync(join(folder, 's.results/runs/0.1.0/results.csv'), 'utf8')).toBe('the old table');
  expect(readFileSync(join(folder, 's.results/runs/0.1.0', old))).toEqual(
    readFileSync(join('test/fixtures/version-1.results/runs', old)),
  );
});

test("a sweep replaces its own projects, but not the user's", async () => {
  state({ designs: ['example:mesh-3'], seeds: 1, effort: 'fast' });
  await cli('run =counter.net --out mesh-3.floorwright').ended;
  for (const _ of [1, 2])
    expect(JSON.parse((await cli('sweep s.json --out . --json').ended).stdout).projects).toEqual([
      'mesh-3-2.floorwright',
    ]);
});

test('the table does not replace an input', async () => {
  cpSync('test/fixtures/cgrra/mac.csv', join(folder, 'results.csv'));
  state({ designs: ['results.csv'] });
  expect(await cli('sweep s.json --out .').ended).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/it is an input/),
  });
});

test('a run that fails is reported, and the others are kept', async () => {
  state({ designs: ['=counter.net'], settings: { timing: [0, 0.5] }, seeds: 1, effort: 'fast' });
  const { status, stdout } = await cli('sweep s.json --json').ended;
  expect([status, JSON.parse(stdout)]).toMatchObject([
    1,
    { runs: [{ legal: true }], failures: [{ error: expect.stringMatching(/timing needs delays/) }] },
  ]);
});

test.each([
  [{ designs: ['=counter.net', 'lost.blif'] }, /s.json, line 4: lost.blif: cannot be read/],
  [{ designs: ['=counter.net'], engines: ['btree'] }, /line 6: none of these designs has the engine "btree"/],
  [{ designs: ['=counter.net'], settings: { sweep: [1] } }, /none of these designs has the setting "sweep"/],
  [{ designs: ['=counter.net'], settings: { sweeps: [9, -1] } }, /setting sweeps: expected/],
  [{ designs: [] }, /expected designs/],
])('a fault in the file is named before anything runs: %j', async (sweep, message) => {
  state(sweep);
  expect(await cli('sweep s.json').ended).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  expect(stored()).toEqual([]);
});

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

describe.skipIf(!hasRedis)('with a queue', () => {
  /** It keeps nothing on disk, so a restart loses every job. */
  async function startRedis(port, ...flags) {
    const redis = start('redis-server', ['--port', port, '--bind', '127.0.0.1', '--save', '', ...flags].map(String));
    await until(() => redis.stdout.includes('Ready to accept'));
    return redis;
  }
  const isInMidJob = ({ stderr }) => /started \w+: classic[^\n]*\n$/.test(stderr);

  test('a killed worker and a restart of Redis lose no job and count none twice', { timeout: 300_000 }, async () => {
    state(SLOW);
    const port = await freePort();
    const queue = `--queue redis://127.0.0.1:${port}`;
    const redis = await startRedis(port);
    const sweep = cli(`sweep s.json ${queue} --out queued --json`);
    const doomed = cli(`worker ${queue} --threads 1`);
    await until(() => isInMidJob(doomed));
    doomed.child.kill('SIGKILL');
    await doomed.ended;
    const [, orphan] = /started (\w+)/.exec(doomed.stderr);
    expect(stored('queued')).toEqual([]);

    // Redis stays up for this part, so the orphan must come back through the queue.
    const survivor = cli(`worker ${queue} --threads 1`);
    await until(() => stored('queued').includes(`${orphan}.json`));
    expect(JSON.parse((await sweep.ended).stdout).runs).toHaveLength(12);

    state({ ...SLOW, seeds: 6 });
    const longer = cli(`sweep s.json ${queue} --out queued --json`);
    await until(() => stored('queued').length > 12 && isInMidJob(survivor));
    redis.child.kill('SIGKILL');
    await redis.ended;
    expect(stored('queued').length).toBeLessThan(24);
    await startRedis(port);
    const { status, stdout, stderr } = await longer.ended;
    const { runs, failures } = JSON.parse(stdout);
    expect([status, failures, stderr]).toEqual([0, [], expect.stringMatching(/lost Redis/)]);
    expect([
      runs.length,
      new Set(runs.map(({ design, contender, seed }) => `${design} ${contender} ${seed}`)).size,
    ]).toEqual([24, 24]);

    survivor.child.kill('SIGTERM');
    expect((await survivor.ended).status).toBe(0);
    await cli('sweep s.json --out local').ended;
    expect(outcomes('queued')).toEqual(outcomes('local'));
  });

  test('three sweeps that share the queue all end, however they are stopped and resumed', {
    timeout: 300_000,
  }, async () => {
    const port = await freePort();
    const queue = `--queue redis://127.0.0.1:${port}`;
    await startRedis(port);
    const redis = new Redis(port, '127.0.0.1');
    onTestFinished(() => redis.disconnect());
    const count = (command, state) => redis[command](`bull:floorwright-${releaseOf()}:${state}`);
    // The last has jobs in common with both of the others.
    const designs = {
      a: ['example:mesh-3'],
      b: ['example:mesh-4'],
      c: ['example:mesh-4', 'example:mesh-5', 'example:mesh-3'],
    };
    const begin = (name) => cli(`sweep ${name}.json ${queue} --json`);
    for (const [name, own] of Object.entries(designs))
      writeFileSync(join(folder, `${name}.json`), JSON.stringify({ designs: own, seeds: 6, effort: 'fast' }));

    // Two are stopped before any worker is there, so the results of the second are left on top of those of the first.
    for (const [name, signal, waiting] of [
      ['a', 'SIGINT', 6],
      ['b', 'SIGKILL', 12],
    ]) {
      const sweep = begin(name);
      await until(async () => (await count('llen', 'wait')) === waiting);
      sweep.child.kill(signal);
      await sweep.ended;
    }
    cli(`worker ${queue} --threads 1`);
    await until(async () => (await count('zcard', 'completed')) === 12);
    expect((await begin('a').ended).status).toBe(0);

    const stopped = begin('c');
    await until(() => stored('c.results').length > 0);
    stopped.child.kill('SIGKILL');
    await stopped.ended;
    rmSync(join(folder, 'a.results'), { recursive: true });
    const ends = await Promise.all(['a', 'b', 'c'].map((name) => begin(name).ended));
    expect(ends.map(({ status, stdout }) => [status, JSON.parse(stdout).runs.length])).toEqual([
      [0, 6],
      [0, 6],
      [0, 18],
    ]);
  });

  test('a Redis that refuses is named, without its password', async () => {
    state(SLOW);
    const port = await freePort();
    await startRedis(port, '--requirepass', 'right');
    const { status, stderr } = await cli(`sweep s.json --queue redis://:secret@127.0.0.1:${port}`).ended;
    expect([status, stderr.includes('secret'), stderr]).toEqual([
      2,
      false,
      expect.stringMatching(/cannot use Redis at 127.0.0.1:\d+: WRONGPASS/),
    ]);
  });
});
