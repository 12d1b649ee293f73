import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { example } from '../../../src/domains/fpga/examples/index.ts';
import { GALLERY } from '../../../src/runner/gallery.ts';
import { open } from '../../support.ts';

/** Runs generated BLIF, whose LUTs come in order, for one clock on each input vector. Returns the output bits. */
function simulate(name, vectors, initial = 0) {
  const statements = example(name)[0]
    .text.split(/\n(?=\.)/)
    .map((text) => text.split('\n').map((line) => line.trim().split(/ +/)));
  const of = (keyword) =>
    statements.filter(([[first]]) => first === keyword).map(([[, ...words], ...cover]) => ({ words, cover }));
  const values = new Map(of('.latch').map(({ words }) => [words[1], initial]));
  const inputs = of('.inputs')[0].words.filter((net) => net !== 'clk');
  for (const vector of vectors) {
    for (const [bit, net] of inputs.entries()) values.set(net, vector[bit]);
    for (const { words, cover } of of('.names')) {
      const row = words
        .slice(0, -1)
        .map((net) => values.get(net))
        .join('');
      values.set(words.at(-1), Number(cover.some(([on]) => on === row)));
    }
    for (const { words } of of('.latch')) values.set(words[1], values.get(words[0]));
  }
  return of('.outputs')[0].words.map((net) => values.get(net));
}

const bitsOf = (bytes) => [...bytes].flatMap((byte) => [...Array(8).keys()].map((bit) => (byte >> bit) & 1));
const numberOf = (bits) => bits.reduce((sum, bit, place) => sum + bit * 2 ** place, 0);
const bytes = (length) => fc.uint8Array({ minLength: length, maxLength: length });

test('the multiplier multiplies', () =>
  fc.assert(fc.property(bytes(2), ([a, b]) => numberOf(simulate('multiplier-8', [bitsOf([a, b])])) === a * b)));

test.each([1, 4, 8])('the CRC of %i bytes a clock is CRC-32', (width) =>
  fc.assert(
    fc.property(bytes(2 * width), (data) => {
      const vectors = [data.subarray(0, width), data.subarray(width)].map(bitsOf);
      expect(~numberOf(simulate(`crc-${8 * width}`, vectors, 1)) >>> 0).toBe(crc32(data));
    }),
    { numRuns: 10 },
  ),
);

test('the sorter sorts', () =>
  fc.assert(
    fc.property(bytes(8), (keys) => {
      expect(simulate('sorter-8', Array(6).fill(bitsOf(keys)))).toEqual(bitsOf(keys.toSorted()));
    }),
    { numRuns: 10 },
  ));

test('a mesh laid out as drawn costs what the gallery says is best', async () => {
  const side = 32;
  const design = await open(`mesh-${side}`);
  const rows = design.names.map((name) => {
    const [, x, y] = (/x(\d+)y(\d+)/.exec(name) ?? []).map(Number);
    const index = Number(/\d+/.exec(name)) + 1;
    if (name.startsWith('tile')) return `${name} ${x + 1} ${y + 1} 0`;
    if (name.startsWith('out:'))
      return y === side - 1 ? `${name} ${x + 1} ${side + 1} 0` : `${name} ${side + 1} ${y + 1} 0`;
    return { s: `${name} ${index} 0 0`, w: `${name} 0 ${index} 0`, c: 'clk 0 1 1' }[name[0]];
  });
  expect(design.evaluate(design.read(rows.join('\n')))).toMatchObject({
    violations: [],
    metrics: { bbCost: expect.closeTo(41.6, 9) },
  });
});

test.each(GALLERY)('$name opens without a warning, at the size that its card states', async ({ name, description }) => {
  const design = await open(name);
  expect(design.warnings).toEqual([]);
  const stated = Number(/([\d,]+) (?:blocks|operations|kernels|gates|tasks)/.exec(description)[1].replace(',', ''));
  expect((design.names.length - design.fixed.length) / stated).toBeCloseTo(1, 1);
});

test('a size that a family lacks is refused', async () => {
  await expect(open('sorter-12')).rejects.toThrow(/a power of two from 2 to 512/);
  await expect(open('teapot')).rejects.toThrow(/unknown example "teapot"; expected one of crc-32/);
});
