import { gzipSync, zipSync } from 'fflate';
import { packTar } from 'modern-tar';
import { describe, expect, test } from 'vitest';
import { InputBudget } from '../../src/formats/text/budget.ts';
import { decode } from '../../src/formats/text/decode.ts';
import { unpack } from '../../src/formats/text/unpack.ts';
import { file, fixture, open, wiring } from '../support.ts';

const utf8 = (text) => new TextEncoder().encode(text);
const utf16 = (text) => Buffer.from(text, 'utf16le');

const tar = (text, name = 'design') => packTar([{ header: { name, size: utf8(text).length }, body: text }]);

const SAVINGS = {
  'a byte-order mark': (text) => utf8(`\uFEFF${text}`),
  'UTF-16': (text) => utf16(`\uFEFF${text}`),
  'UTF-16 without a mark': utf16,
  'big-endian UTF-16': (text) => utf16(`\uFEFF${text}`).swap16(),
  'Latin-1': (text) => Buffer.from(`# Zähler\n${text}`, 'latin1'),
  CRLF: (text) => utf8(text.replaceAll('\n', '\r\n')),
  CR: (text) => utf8(text.replaceAll('\n', '\r')),
  tabs: (text) => utf8(text.replaceAll(' ', '\t')),
  'trailing spaces': (text) => utf8(text.replaceAll('\n', '  \n')),
  'no last newline': (text) => utf8(text.trimEnd()),
  'upper-case keywords': (text) => utf8(text.replace(/^(\.\w+|\w+:)/gm, (keyword) => keyword.toUpperCase())),
  gzip: (text) => gzipSync(utf8(text)),
  zip: (text) => zipSync({ 'folder/design': utf8(text), '__MACOSX/._design': Uint8Array.of(0, 5) }),
  'gzip in two members': (text) =>
    Buffer.concat([text.slice(0, 90), text.slice(90)].map((part) => gzipSync(utf8(part)))),
  'tar in gzip': async (text) => gzipSync(await tar(text)),
  // Node reads a small file into a slice of a larger buffer.
  'tar, in a slice of a buffer': async (text) => Buffer.concat([Buffer.alloc(8), await tar(text)]).subarray(8),
};

describe.each(['counter.blif', 'counter.net'])('%s', (name) => {
  test.each(Object.keys(SAVINGS))('reads the same with %s, and without its name', async (saving) => {
    const plain = wiring(await open(file(name, fixture(name))));
    const bytes = await SAVINGS[saving](fixture(name));
    expect(wiring(await open(file(name, bytes)))).toEqual(plain);
    expect(wiring(await open(file('download', bytes)))).toEqual(plain);
  });
});

test('content wins over a misleading extension', async () => {
  expect((await open(file('counter.net', fixture('counter.blif')))).names).toContain('out:late');
});

test('an unknown file is named, with its first line and where to find the known kinds', async () => {
  await expect(open(file('notes.txt', '\n\nDear colleague'))).rejects.toThrow(
    /notes.txt, line 3: unknown kind of file; found "Dear colleague". `floorwright engines`/,
  );
  await expect(open(file('photo.png', Uint8Array.of(137, 80, 78, 71, 0, 0, 1, 2, 3, 4, 5, 6)))).rejects.toThrow(
    /photo.png.*binary/,
  );
  await expect(open(file('empty.blif', ''))).rejects.toThrow(/empty.blif.*no blocks/);
});

test('strangers in an archive are skipped, but not in silence', async () => {
  const design = await open(
    file('all.zip', zipSync({ 'a.blif': utf8(fixture('counter.blif')), README: utf8('hello') })),
  );
  expect(design.warnings[0].message).toMatch(/skipped 1 file.*README/);
});

test('two netlists, or none, are refused by name', async () => {
  const netlists = ['one.blif', 'other.blif'].map((name) => file(name, fixture('counter.blif')));
  await expect(open(netlists)).rejects.toThrow(/one.blif and other.blif both/);
  const { warnings } = await open([netlists[0], file('counter.net', fixture('counter.net'))]);
  expect(warnings[0].message).toMatch(/counter.net is placed as it is packed, so one.blif plays no part/);
  await expect(open(file('island.arch', fixture('island.arch')))).rejects.toThrow(/netlist is missing/);
});

test.each(['gzip', 'zip', 'tar in gzip'])('a cut-off %s file is reported as such', async (saving) => {
  const bytes = await SAVINGS[saving](fixture('counter.blif'));
  await expect(open(file('a', bytes.subarray(0, bytes.length - 40)))).rejects.toThrow(/damaged or cut off/);
});

test('a tar file that ends between two members is cut off too', async () => {
  const bytes = await tar(fixture('counter.blif'));
  await expect(open(file('a.tar', bytes.subarray(0, bytes.length - 1024)))).rejects.toThrow(/damaged or cut off/);
});

test.each([
  ['gzip', (text) => gzipSync(utf8(text), { level: 0 })],
  ['zip', (text) => zipSync({ 'a.blif': utf8(text) }, { level: 0 })],
])('a changed byte in a %s file is found by its checksum', async (_, pack) => {
  const bytes = Buffer.from(pack(fixture('counter.blif')));
  bytes[bytes.indexOf('spare')] ^= 1;
  await expect(open(file('a', bytes))).rejects.toThrow(/damaged or cut off/);
});

test.each([
  ['utf8', `${'The rest of this line is prose, as in a licence. '.repeat(3000)}µ–Zähler`],
  ['utf8', 'µC and then the prose that one finds in the head of a file, in which the letters are those of English'],
  ['latin1', `${'a b\n'.repeat(100_000)}µC`],
  ['latin1', 'name\nµC ½'],
  ['utf16le', 'block Zähler 数'],
])('a name in %s keeps its letters, wherever in the file it is', (encoding, text) => {
  expect(decode(file('a', Buffer.from(text, encoding))).text).toBe(text);
});

test("Windows's letters beyond Latin-1 are read", () => {
  expect(decode(file('a', Buffer.from('c\x9cur \x96 5 \x80 each', 'latin1'))).text).toBe('cœur – 5 € each');
});

test('the limit on bytes counts what is unpacked, and that on nesting holds', async () => {
  const zeros = new Uint8Array(2 ** 23);
  for (const bomb of [gzipSync(zeros), zipSync({ zeros })]) {
    await expect(unpack([file('bomb', bomb)], new InputBudget(2 ** 20))).rejects.toThrow(/over the limit of 1 MiB/);
  }
  await expect(unpack([file('deep', gzipSync(gzipSync(gzipSync(gzipSync(utf8('x'))))))])).rejects.toThrow(/nested/);
});

test('a zip file that understates a size is refused', async () => {
  const bytes = Buffer.from(zipSync({ zeros: new Uint8Array(2 ** 23) }));
  bytes.writeUInt32LE(10, 22);
  bytes.writeUInt32LE(10, bytes.lastIndexOf('PK\x01\x02') + 24);
  await expect(unpack([file('a.zip', bytes)])).rejects.toThrow(/damaged/);
});
