import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { readSource } from '../../src/runner/node/files.ts';
import { CLI, cli, folder, read, write } from './support.ts';

test('run writes what score reads, and prints nothing but one object with --json', () => {
  const run = cli('run counter.blif island.arch --seed 7 --out a.place --out a.svg --out a.net --json');
  expect([run.status, run.stderr]).toEqual([0, 'warning: counter.blif, line 3: 1 unused input dropped: "spare"\n']);
  const result = JSON.parse(run.stdout);
  const metrics = { bbCost: expect.any(Number), hpwl: expect.any(Number) };
  expect(result).toEqual({
    domain: 'fpga',
    engine: 'anneal',
    seed: 7,
    legal: true,
    violations: [],
    unchecked: [],
    metrics,
    seconds: expect.any(Number),
  });
  expect(JSON.parse(cli('score a.net island.arch --from a.place --json').stdout)).toMatchObject({
    legal: true,
    metrics: result.metrics,
  });
  expect(read('a.svg')).toMatch(/^<svg.*out:late.*<\/svg>\n$/s);
});

test('an illegal result exits with 1', () => {
  writeFileSync(join(folder, 'bad.place'), read('counter.place').replace('late      2 2', 'late 1 1'));
  const { status, stdout } = cli('score counter.net --from bad.place --json');
  expect([status, JSON.parse(stdout)]).toMatchObject([
    1,
    { legal: false, violations: [expect.stringContaining('(1, 1)')] },
  ]);
});

test.each([
  ['run missing.blif', /missing.blif: cannot be read: no such file/],
  ['run counter.net --set width=1', /line 12: the design is too large/],
  ['run counter.net --set colour=red', /unknown setting "colour"; expected one of .*width, .*sweeps/],
  ['run counter.net --set width', /KEY=VALUE/],
  ['run counter.net --effort heroic', /fast, default, best/],
  ['run counter.net --seed -1', /whole number/],
  ['run counter.net --lock q*', /--lock needs --from/],
  ['run counter.net --from counter.place --lock Late --out counter.place', /the nearest name is "late"/],
  ['run counter.net --shake 0.5', /--shake needs --from/],
  ['run counter.net --from counter.place --shake 2', /from 0 to 1/],
  ['run counter.net --from counter.place --afresh --around-edits', /cannot be used with/],
  [
    'run counter.net --constraints counter.blif',
    /counter.blif, line \d+: expected lock, pin, release, region or keepout/,
  ],
  ['compare counter.net', /--engines/],
  ['compare counter.net --engines anneal,magic', /unknown engine "magic"/],
  ['compare counter.net --engines anneal:heroic', /expected fast, default, best or KEY=VALUE after anneal/],
  ['compare counter.net --engines spa:sweeps=3', /unknown setting "sweeps"/],
  ['compare counter.net --engines anneal --out a.pdf', /a.pdf: .*\.csv or \.html/],
  ['compare counter.net --engines anneal --region q*=1,1,1,1 --out a.csv', /region "q\*" has no room/],
  ['run counter.net --engine spa --region q*=1,1', /GLOB=X,Y,WIDTH,HEIGHT/],
  ['run counter.net --engine spa --region q*=1,1,1,1', /region "q\*" has no room for its 2 logic blocks/],
  ['run counter.net --engine spa --set backend=webgpu', /webgpu back end cannot be used: it needs a browser/],
  ['run counter.net --out a.pdf', /a.pdf: .*\.place/],
  ['run counter.net --out nowhere/a.place', /cannot be written/],
  ['run counter.net --out counter.net', /cannot be written/],
  ['score counter.net', /--from/],
  ['rum counter.net', /"rum" is no file and no command; the commands are run/],
])('"%s" exits with 2 and writes nothing', (line, message) => {
  const { status, stdout, stderr } = cli(line);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(message);
  expect(readdirSync(folder)).toEqual(readdirSync('test/fixtures'));
});

test('--from and --lock keep blocks, also when the result replaces the start', () => {
  expect(cli('run counter.net --from counter.place --lock out:* --out counter.place').status).toBe(0);
  expect(read('counter.place')).toMatch(/out:q0\t1\t0\t0\nout:q1\t3\t1\t0\nout:carry\t1\t3\t0\nout:late\t2\t3\t0/);
});

test('constraints need no start, and outlast a project, which run and score take as their design', () => {
  writeFileSync(join(folder, 'a.constraints'), 'pin q0 3 3\nkeepout hole 1 1 1 3\nregion right 2 0 3 5 late\n');
  const first = cli(
    'run counter.net --set width=3 --engine classic --constraints a.constraints --out a.floorwright --json',
  );
  expect([first.status, first.stderr]).toEqual([0, '']);
  expect(JSON.parse(cli('score a.floorwright --json').stdout).metrics).toEqual(JSON.parse(first.stdout).metrics);
  const again = cli('run a.floorwright --afresh --seed 4 --out b.place --out b.constraints --json');
  expect(JSON.parse(again.stdout)).toMatchObject({ engine: 'classic', seed: 4, legal: true });
  expect(read('b.place')).toContain('\nq0\t3\t3\t0');
  expect(read('b.place')).not.toMatch(/\t1\t[123]\t/);
  expect(read('b.constraints')).toMatch(/keepout hole 1 1 1 3\nregion right 2 0 3 5 \\\n +late\npin q0 3 3\n$/);
});

test('score and compare take a result as it is, and count a broken lock against it', () => {
  writeFileSync(join(folder, 'a.constraints'), 'lock late 1 1');
  const { metrics } = JSON.parse(cli('score counter.net counter.place --json').stdout);
  expect(JSON.parse(cli('score counter.net counter.place a.constraints --json').stdout)).toMatchObject({
    legal: false,
    metrics,
  });
  const compared = cli('compare counter.net a.constraints --engines anneal --seeds 1 --with counter.place --json');
  expect(JSON.parse(compared.stdout).contenders.map(({ runs }) => runs[0].legal)).toEqual([true, false]);
});

test("a project's pins hold against a result that is named with it", () => {
  write({ 'a.constraints': 'pin late 1 1' });
  expect(cli('run counter.net a.constraints --out a.floorwright').status).toBe(0);
  expect(cli('score a.floorwright --from counter.place').stdout).toMatch(/"late" is not where a lock or pin says/);
  expect(cli('run a.floorwright --from counter.place --out b.place').status).toBe(0);
  expect(read('b.place')).toContain('\nlate\t1\t1\t');
});

test('unchecked input makes no result legal, in any command', () => {
  write({
    'a.graph': '2 1 10 2\n1 9 2\n1 1 1\n',
    's.json': '{"designs": ["a.graph"], "settings": {"imbalance": 5, "target": "hcub1"}, "seeds": 1}',
  });
  const design = 'a.graph --set target=hcub1 --set imbalance=5';
  const unchecked = [expect.stringMatching(/^a.graph: each vertex has 2 weights/)];
  for (const [line, printed] of [
    [`run ${design} --out a.map`, { legal: false, violations: [], unchecked }],
    [`score ${design} --from a.map`, { legal: false, violations: [], unchecked }],
    [`compare ${design} --engines kl --seeds 1`, { unchecked, contenders: [{ runs: [{ legal: false }] }] }],
    ['sweep s.json', { runs: [{ legal: false }] }],
  ]) {
    const { status, stdout } = cli(`${line} --json`);
    expect([status, JSON.parse(stdout)], line).toMatchObject([1, printed]);
  }
  expect(cli(`run ${design}`).stdout).toMatch(/no, 1 unchecked input\nunchecked +a.graph/);
});

test("included files are found on disk, but outside the design's folders only if they are a design's kind", () => {
  const includes = [
    'inc/a.txt',
    '../common/b.vh',
    '../private.txt',
    '../keys.json',
    'link.vh',
    '.hidden/c.txt',
    join(folder, 'private.txt'),
  ];
  write({
    'rtl/top.v': includes.map((path) => `\`include "${path}"\n`).join(''),
    'rtl/inc/a.txt': '`include "d.txt"',
    'rtl/inc/d.txt': '',
  });
  write({ 'common/b.vh': '', 'private.txt': '', 'keys.json': '', 'rtl/.hidden/c.txt': '' });
  symlinkSync('../private.txt', join(folder, 'rtl/link.vh'));
  const { files } = readSource([join(folder, 'rtl/top.v')]);
  expect(files.map(({ name }) => basename(name))).toEqual(['top.v', 'a.txt', 'b.vh', 'd.txt']);
});

test('compare gives each run the result of run, with a table, a report and a project', () => {
  writeFileSync(join(folder, '=<b>.place'), cli('run example:mesh-8 --out a.place') && read('a.place'));
  const { status, stdout } = cli(
    'compare example:mesh-8 --engines anneal:fast,classic:innerNum=0.01 --seeds 7 --with =<b>.place --out a.csv --out a.html --out a.floorwright --json',
  );
  const { contenders, tests } = JSON.parse(stdout);
  expect([status, ...contenders.map(({ runs }) => runs.length)]).toEqual([0, 7, 7, 1]);
  expect(contenders[0].runs[2].metrics).toEqual(
    JSON.parse(cli('run example:mesh-8 --effort fast --seed 3 --json').stdout).metrics,
  );
  expect(tests[0]).toMatchObject({ first: 'A', second: 'B', test: 'rank-sum', better: 'A' });
  expect(tests[2]).toMatchObject({ first: 'B', second: 'C', test: 'sign', better: 'C' });
  const rows = read('a.csv').trim().split('\n');
  expect([rows.length, rows[0]]).toEqual([
    16,
    expect.stringMatching(/^design,contender,seed,legal,seconds,work,bbCost,hpwl,/),
  ]);
  expect(rows[15]).toMatch(/^mesh-8,'=<b>.place,,true,,,/);
  expect(read('a.html')).toMatch(/A is better than B.*<svg/s);
  expect(read('a.html')).not.toMatch(/<b>|<script|src=|href=|NaN/);
  expect(cli('score a.floorwright --from a.place').status).toBe(0);
});

test('compare ranks routers by what routing changes', () => {
  const { stdout } = cli('compare example:mesh-4 --engines route:channelWidth=9,route:channelWidth=6 --seeds 4 --json');
  expect(JSON.parse(stdout)).toMatchObject({ rankedBy: 'channelWidth', tests: [{ better: 'B' }] });
});

test('files that belong together by their endings are found beside each other', () => {
  writeFileSync(join(folder, 'block_definitions.txt'), 'core 10 5 45nm 0\ncache 10 5 45nm 1\n');
  for (const name of ['block_level_netlist.xml', 'other.xml'])
    writeFileSync(join(folder, name), '<netlist><net block0="core" block1="cache" bandwidth="30"/></netlist>');
  const found = (...names) =>
    readSource(names.map((name) => join(folder, name))).files.map(({ name }) => basename(name));
  expect(found('block_level_netlist.xml')).toEqual(['block_level_netlist.xml', 'block_definitions.txt']);
  expect(found('block_definitions.txt', 'other.xml')).toEqual(['block_definitions.txt', 'other.xml']);
});

test.each(['anneal', 'spa --set innerNum=0.2'])('the number of threads does not change the result: %s', (engine) => {
  for (const threads of [1, 2, 4])
    expect(
      cli(`run example:sorter-64 --effort fast --engine ${engine} --threads ${threads} --out ${threads}.place`).status,
    ).toBe(0);
  expect(read('2.place')).toBe(read('1.place'));
  expect(read('4.place')).toBe(read('1.place'));
});

test('the number of threads does not change a placement of macros and cells', () => {
  for (const threads of [1, 3])
    expect(cli(`run example:die-14 --effort fast --threads ${threads} --out ${threads}.pl`).status).toBe(0);
  expect(read('3.pl')).toBe(read('1.pl'));
});

test.each(['anneal --set sweeps=10000000', 'classic --set innerNum=1000'])(
  '--time ends a run of hours: %s',
  (engine) => {
    expect(JSON.parse(cli(`run example:sorter-16 --time 0.3 --json --engine ${engine}`).stdout).legal).toBe(true);
  },
);

test('Ctrl-C writes the best result so far', async () => {
  const args = 'run example:sorter-16 --set sweeps=10000000 --out a.place'.split(' ');
  const child = spawn(process.execPath, [CLI, ...args], { cwd: folder });
  const [progress] = await once(child.stderr, 'data');
  expect(String(progress)).toMatch(/\d+% /);
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([0, null]);
  expect(cli('score example:sorter-16 --from a.place').status).toBe(0);
});

test('engines lists every setting with its help', () => {
  const [fpga] = JSON.parse(cli('engines --json').stdout).domains;
  expect(fpga.engines[0]).toMatchObject({ id: 'anneal', default: true });
  const text = cli('engines').stdout;
  for (const { key, description } of [fpga, ...fpga.engines].flatMap(({ settings }) => settings)) {
    expect(text).toContain(`${key}: `);
    expect(text).toContain(description);
  }
});

test('a floorplan opens the files beside its blocks, states its conventions, and is written as .pl and .flp', () => {
  const design = 'floorplan/trio.blocks --set whitespace=1 --set pads=scaled';
  const result = JSON.parse(cli(`run ${design} --effort fast --out a.pl --out a.flp --json`).stdout);
  expect(result).toMatchObject({ domain: 'floorplan', legal: true, conventions: { pins: 'centres', pads: 'scaled' } });
  expect(Object.keys(result.metrics)).toEqual(['hpwl', 'deadSpace', 'overflow', 'peakTemperature']);
  expect(JSON.parse(cli(`score ${design} --from a.pl --json`).stdout).metrics).toEqual(result.metrics);
  expect(JSON.parse(cli('score a.flp --json').stdout).metrics.deadSpace).toBeCloseTo(result.metrics.deadSpace, 6);
  expect(cli(`run ${design} --out floorplan/trio.pl`)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('it is an input of this run'),
  });
});

test('blocks that cannot fit are reported, and the nearest result is still written', () => {
  const { status, stdout, stderr } = cli('run floorplan/trio.blocks --set width=28 --set height=200 --out a.pl --json');
  expect([status, stderr]).toEqual([1, expect.stringContaining('"ram" cannot fit')]);
  expect(JSON.parse(stdout).violations).toEqual(['"ram" leaves the outline by 2']);
  expect(read('a.pl').match(/DIMS/g)).toHaveLength(3);
});
