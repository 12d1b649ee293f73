import { zipSync } from 'fflate';
import { expect, test, vi } from 'vitest';
import { fpga } from '../../src/domains/fpga/index.ts';
import { recognize } from '../../src/runner/open/read.ts';
import { PIPE } from '../domains/sizing/support.ts';
import { file, fixture, open } from '../support.ts';

// Which domain it is, is settled before any synthesis.
vi.spyOn(fpga, 'prepare').mockImplementation(async (formats) => [...formats.keys()]);

const TEXTS = {
  'a.v': PIPE.v,
  'a.lib': PIPE.lib,
  'a.sdc': PIPE.sdc,
  'a.spef': PIPE.spef,
  'a.def': fixture('sizing/pipe.def'),
  'a.lef': 'VERSION 5.8 ;\nMACRO inv1\n  SIZE 1 BY 2 ;\nEND inv1\n',
  'a.blif': fixture('counter.blif'),
  'a.dot': fixture('cgrra/mac.dot'),
  'notes.csv': 'date,remark\n',
  'circuit.txt': fixture('counter.blif'),
  'a.arch': fixture('island.arch'),
  'cells.txt': PIPE.lib,
  'empty.lib': '',
  'a.aux': 'design : a.nodes a.nets a.wts a.pl a.scl empty.lib\n',
  'bookshelf.lib': 'CELL LUT1\n  PIN O OUTPUT\n  PIN I0 INPUT\nEND CELL\n',
};
const named = (names) => names.split(' ').map((name) => file(name, TEXTS[name]));
const zipped = (names) => [file('all.zip', zipSync(Object.fromEntries(named(names).map((f) => [f.name, f.bytes]))))];
const domainOf = async (files) => (await recognize({ files }, () => {})).manifest.id;

test.each([
  ['a.v', 'fpga'],
  ['bookshelf.lib', 'fpga'],
  ['a.v bookshelf.lib', 'fpga'],
  ['a.aux empty.lib', 'fpga'],
  ['a.def', 'macro'],
  ['a.def a.lef', 'macro'],
  ['a.lib', 'sizing'],
  ['a.v a.lib', 'sizing'],
  ['a.v a.sdc', 'sizing'],
  ['a.v a.spef', 'sizing'],
  ['a.v cells.txt', 'sizing'],
  ['a.v empty.lib', 'sizing'],
  ['a.def a.lef a.v a.lib', 'sizing'],
])('%s is for %s, in any order and in an archive', async (names, domain) => {
  for (const files of [named(names), named(names).reverse(), zipped(names)]) expect(await domainOf(files)).toBe(domain);
});

test("constraints that only lie in another design's folder are skipped, and named ones are not", async () => {
  expect(await domainOf(zipped('a.def a.lef a.sdc'))).toBe('macro');
  expect(await domainOf(zipped('a.blif a.sdc'))).toBe('fpga');
  await expect(domainOf(named('a.def a.lef a.sdc'))).rejects.toThrow('a.sdc: the other files are of the domain macro');
});

test.each([
  ['a.v a.sdc', 'needs a cell library'],
  ['a.lib a.sdc', 'needs a netlist'],
  ['a.blif a.sdc', 'a.sdc: the other files are of the domain fpga'],
])('%s gets told what is amiss', async (names, message) => {
  await expect(open(named(names))).rejects.toThrow(message);
});

test.each([
  ['a.json', 'chiplet'],
  ['a.nodes', 'macro'],
  ['a.nets', 'floorplan'],
])('a %s whose content says nothing goes to %s', async (name, id) => {
  expect((await recognize({ files: [file(name, '{}\n')] }, () => {})).manifest.id).toBe(id);
});

test('a design without its usual ending is found beside a stray table', async () => {
  expect(await domainOf(zipped('circuit.txt a.arch notes.csv'))).toBe('fpga');
});

test('a tie is refused, and naming the domain settles it', async () => {
  await expect(domainOf(named('a.blif a.dot'))).rejects.toThrow(/cgrra or fpga.*--domain/);
  const chosen = (domain, files = zipped('a.blif a.dot')) => recognize({ files, domain }, () => {});
  for (const domain of ['fpga', 'cgrra']) expect((await chosen(domain)).manifest.id).toBe(domain);
  expect((await chosen('macro', zipped('a.def a.lef a.v a.lib'))).manifest.id).toBe('macro');
  await expect(chosen('asic')).rejects.toThrow('unknown domain "asic"; expected one of fpga');
  await expect(recognize({ files: [], example: 'soc-9', domain: 'fpga' }, () => {})).rejects.toThrow(
    'floorplan, not fpga',
  );
});
