import { gzipSync, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { findIncluded } from '../../src/formats/text/includes.ts';
import { selectFiles } from '../../src/runner/open/selection.ts';
import { cli, read, write } from '../cli/support.ts';
import { file, fixture } from '../support.ts';

const FIXTURES = {
  blif: 'counter.blif',
  net: 'counter.net',
  arch: 'island.arch',
  place: 'counter.place',
  blocks: 'floorplan/trio.blocks',
  nets: 'floorplan/trio.nets',
  pl: 'floorplan/trio.pl',
  def: 'macro/tiny.def',
  lef: 'macro/tiny.lef',
  dot: 'cgrra/mac.dot',
};
const inFolder = (names) =>
  names.split(' ').map((name) => ({ ...file(name, fixture(FIXTURES[name.split('.').at(-1)])), bundled: true }));
const chosen = async (files, choice) => (await selectFiles({ files, choice })).files.map(({ name }) => name).join(' ');

test.each([
  ['a.blif a.place b.blif b.net k.arch other.place', ['a.blif a.place k.arch', 'b.blif b.net k.arch']],
  ['n10.blocks n10.nets n100.blocks n100.nets n100.pl', ['n10.blocks n10.nets', 'n100.blocks n100.nets n100.pl']],
  ['one/a.def one/own.lef pdk/t.lef two/a.def', ['one/a.def one/own.lef pdk/t.lef', 'two/a.def pdk/t.lef']],
  ['a.blif g.dot k.arch', ['a.blif k.arch', 'g.dot']],
])('%s offers its designs, each with its own files and the shared ones', async (names, designs) => {
  const files = inFolder(names);
  const { choices } = await selectFiles({ files }).catch((error) => error);
  const sorted = (list) => list.split(' ').sort();
  expect(await Promise.all(choices.map(async (choice) => sorted(await chosen(files, choice))))).toEqual(
    designs.map(sorted),
  );
});

test.each(['a.blif a.net k.arch', 'a.def a_placed.def t.lef'])('%s is one design', async (names) => {
  expect(await chosen(inFolder(names))).toBe(names);
});

test('backups, copies and damaged logs in a folder are skipped, and a result that is named apart is no design', () => {
  const def = read('macro/tiny.def');
  write({
    'p/t.lef': read('macro/tiny.lef'),
    'p/t.def': def,
    'p/t.def~': def,
    'p/t.def.monday': def,
    'p/t.illegal.def': def,
  });
  write({ 'p/run.log.gz': gzipSync(Buffer.from(def)).subarray(0, 50) });
  expect(cli('run p --effort fast --out p/placed.def')).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/skipped 4 files/),
  });
  expect(cli('run p --from p/placed.def --effort fast --out p/placed.def').status).toBe(0);
});

test('a DEF that is singled out from a folder is placed, though a netlist and its SDC lie beside it', async () => {
  const others = ['v', 'sdc'].map((kind) => ({ ...file(`a.${kind}`, fixture(`sizing/pipe.${kind}`)), bundled: true }));
  const files = [{ ...inFolder('a.def')[0], bundled: false }, ...inFolder('a.lef'), ...others];
  expect(await chosen(files)).toBe('a.def a.lef');
});

test('the command line lists the designs of a folder or an archive, and takes the name of one', () => {
  const texts = { 'a.blif': read('counter.blif'), 'b.net': read('counter.net'), 'k.arch': read('island.arch') };
  const members = Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, Buffer.from(text)]));
  write({ 'all.zip': zipSync(members), 'all/a.blif.gz': gzipSync(members['a.blif']) });
  write({ 'all/b.net': texts['b.net'], 'all/k.arch': texts['k.arch'] });
  const expected = JSON.parse(cli('run all/b.net all/k.arch --json').stdout).metrics;
  for (const bundle of ['all', 'all.zip']) {
    const { status, stderr } = cli(`run ${bundle}`);
    expect([status, stderr]).toEqual([2, expect.stringContaining(`\n  ${bundle}/a.blif\n  ${bundle}/b.net\n`)]);
    expect(JSON.parse(cli(`run ${bundle} ${bundle}/b.net --json`).stdout).metrics).toEqual(expected);
    expect(cli(`run ${bundle} ${bundle}/a.blif`).status).toBe(0);
  }
  expect(cli('run all.zip/c.blif').stderr).toMatch(/all.zip\/c.blif: there is no such design/);
});

test.each([
  ['defs.vh', 'p/rtl/top.v', 'p/defs.vh p/rtl/defs.vh', 'p/rtl/defs.vh'],
  ['../inc/defs.vh', './p/rtl/top.v', 'p/inc/defs.vh p/rtl/inc/defs.vh', 'p/inc/defs.vh'],
  ['mem/rom.txt', 'p/rtl/top.v', 'p/mem/rom.txt q/mem/rom.txt', 'p/mem/rom.txt'],
  ['C:\\work\\mem\\ROM.txt', 'top.v', 'old/rom.txt mem/rom.txt', 'mem/rom.txt'],
  ['inc/defs.vh', 'top.v', 'defs.vh', 'defs.vh'],
  ['defs.vh', 'top.v', 'mydefs.vh', undefined],
])('the path %s in %s, among %s, means %s', (path, from, names, expected) => {
  const files = names.split(' ').map((name) => ({ name }));
  expect(findIncluded(path, from, files)?.name).toBe(expected);
});

test('a path that could mean two files is refused', () => {
  expect(() => findIncluded('d.vh', 'top.v', [{ name: 'a/d.vh' }, { name: 'b/d.vh' }])).toThrow(/a\/d.vh or b\/d.vh/);
});
