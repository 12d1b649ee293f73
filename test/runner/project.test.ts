import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { InputError } from '../../src/core/errors.ts';
import { revisionOf } from '../../src/runner/project/history.ts';
import { MANIFEST } from '../../src/runner/project/project.ts';
import { packProject } from '../../src/runner/project/write.ts';
import { resultOf } from '../../src/runner/results.ts';
import { file, fromDisk, open } from '../support.ts';

// Written by the release that introduced version 1. It must never be written again.
const VERSION_1 = new Uint8Array(readFileSync(new URL('../fixtures/version-1.floorwright', import.meta.url)));
const openBytes = (bytes) => open(file('p.floorwright', bytes));

function withManifest(change) {
  const entries = unzipSync(VERSION_1);
  return zipSync({ ...entries, [MANIFEST]: strToU8(change(strFromU8(entries[MANIFEST]))) });
}

test('a project of version 1 opens whole', async () => {
  const { draft, project, names, evaluate, read, warnings, problem } = await openBytes(VERSION_1);
  const named = (blocks) => Array.from(blocks, (block) => names[block]);
  const { locked, pinned, regions, keepOuts } = draft.constraints;
  expect([named(locked), named(pinned), named(regions[0].blocks), named(draft.edited)]).toEqual([
    ['out:q0'],
    ['q0'],
    ['late'],
    expect.arrayContaining(['q0']),
  ]);
  expect(keepOuts).toMatchObject([{ name: 'the hole', box: { x: 1, y: 1, width: 1, height: 3 } }]);
  expect([
    problem.device.width,
    problem.architecture.lutBlock.lutSize,
    warnings,
    evaluate(draft.solution).violations,
  ]).toEqual([6, 4, [], []]);
  expect(project.config).toEqual({
    engine: 'classic',
    effort: 'fast',
    seed: 7,
    settings: { classic: { innerNum: '2' } },
  });
  expect(project.results).toMatchObject([{ run: { engine: 'classic', seed: 7, settings: { innerNum: '2' } } }]);
  expect(project.comparison.contenders.map(({ results }) => results.length)).toEqual([2, 2, 1]);
  for (const result of [project, ...project.comparison.contenders].flatMap(({ results }) => results))
    expect(evaluate(read(result.file.bytes)).metrics).toMatchObject(result.metrics);
});

test('it is the same after being written again, unpacked into a folder, or renamed', async () => {
  const { project } = await openBytes(VERSION_1);
  const folder = Object.entries(unzipSync(VERSION_1)).map(([name, bytes]) => ({
    name: `work/${name}`,
    bytes,
    bundled: true,
  }));
  for (const files of [file('q.floorwright', packProject(project)), folder, file('download', VERSION_1)])
    expect((await open(files)).project).toEqual(project);
});

test.each([
  [
    'is newer',
    withManifest((text) => text.replace('"version":1', '"version":3')),
    /p.floorwright: .*version 3, from a newer Floorwright/,
  ],
  [
    'is of an unknown domain',
    withManifest((text) => text.replace('"fpga"', '"tardis"')),
    /"tardis", which needs a newer/,
  ],
  ['has half a manifest', withManifest((text) => text.slice(0, 200)), /damaged: floorwright.json is no JSON/],
  [
    'has a wrong field',
    withManifest((text) => text.replace('"seed":7', '"seed":-1')),
    /damaged: "config.seed" .* missing or wrong/,
  ],
  [
    'lacks a part',
    withManifest((text) => text.replace('working.place', 'gone.place')),
    /damaged: "gone.place" is missing/,
  ],
  ['lacks its manifest', zipSync({ 'a.txt': strToU8('a') }), /damaged: floorwright.json is missing/],
  ['is cut off', VERSION_1.slice(0, -300), /p.floorwright: this zip file is damaged or cut off/],
  ['is text', strToU8('hello'), /damaged: it is not a zip archive/],
  ['is empty', new Uint8Array(), /damaged/],
])('a project that %s says so', (_, bytes, message) => expect(openBytes(bytes)).rejects.toThrow(message));

test('a flipped bit gives a clear error or changes nothing', async () => {
  const { project } = await openBytes(VERSION_1);
  await fc.assert(
    fc.asyncProperty(fc.noBias(fc.nat(8 * VERSION_1.length - 1)), async (bit) => {
      const outcome = await openBytes(VERSION_1.with(bit >> 3, VERSION_1[bit >> 3] ^ (1 << (bit & 7)))).catch(
        (error) => error,
      );
      if (outcome instanceof Error) expect(outcome).toBeInstanceOf(InputError);
      else expect(outcome.project).toEqual(project);
    }),
    { numRuns: 400 },
  );
});

test.each([
  ['chiplet', { dies: '7nm,28nm' }],
  ['cgrra', { side: 4 }],
])(
  'a %s project of release 0.1.0 keeps the %j that it assumed, also once it is saved again',
  async (domain, settings) => {
    const design = await open(fromDisk(`test/fixtures/release-0.1-${domain}.floorwright`));
    const again = await open(file('a.floorwright', packProject(design.project)));
    for (const each of [design, again]) {
      expect(each.settings).toEqual(settings);
      const { metrics, violationCount } = resultOf(each, each.draft);
      expect([metrics, violationCount]).toEqual([design.project.results[0].metrics, 0]);
    }
  },
);

test('a mistake that is refused in new files leaves a stored project open, but unchecked', async () => {
  const design = await open(fromDisk('test/fixtures/release-0.1-chiplet.floorwright'));
  const mistake = /nets.csv, line 1: the column "wieght" is unknown/;
  expect(design.evaluate(design.draft.solution).unchecked).toEqual([expect.stringMatching(mistake)]);
  await expect(open(revisionOf(design.project.history).inputs)).rejects.toThrow(mistake);
});

test('a project of release 0.1.0 marks a placeholder by its words alone', async () => {
  const named = (origin) => withManifest((text) => text.replace(/("working":\{"origin":)"[^"]*"/, `$1"${origin}"`));
  for (const [origin, isPlaceholder] of [
    ['Not yet optimized, edited', true],
    ['anneal', false],
  ])
    expect((await openBytes(named(origin))).draft).toMatchObject({ origin, isPlaceholder });
});

test("a setting that another domain's engine left in a project is dropped", async () => {
  const { project } = await openBytes(
    withManifest((text) => text.replace('{"classic":{', '{"kl":{"a":1},"classic":{"passes":3,')),
  );
  expect(project.config.settings).toEqual({ classic: { innerNum: '2' } });
});

test('a project that is opened under other settings has its work carried over, as a step of its history', async () => {
  const [before, after] = [await openBytes(VERSION_1), await open(file('p.floorwright', VERSION_1), { width: 9 })];
  expect([after.problem.device.width, after.draft.constraints]).toEqual([11, before.draft.constraints]);
  expect(after.project.history.steps.map(({ revision }) => revision.settings.width)).toEqual([
    before.settings.width,
    9,
  ]);
});
