import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { file, open, place } from '../../support.ts';
import { crashOf, damaged, written } from './support.ts';

const cell = (name, ...pins) => `CELL ${name}\n${pins.map((pin) => `  PIN ${pin}\n`).join('')}END CELL\n`;
const lut = (size) => cell(`LUT${size}`, 'O OUTPUT', ...Array.from({ length: size }, (_, pin) => `I${pin} INPUT`));
const net = (name, ...pins) => `net ${name} ${pins.length}\n${pins.map((pin) => `\t${pin}\n`).join('')}endnet\n`;
const SITES = ['IO', 'SLICE', 'DSP', 'SLICE'].flatMap((type, x) => [0, 1].map((y) => `${x} ${y} ${type}\n`));

const FILES = {
  aux: 'design : d.nodes d.nets d.pl d.scl d.lib\n',
  lib: [
    cell('FDRE', 'Q OUTPUT', 'D INPUT', 'C INPUT CLOCK', 'R INPUT CTRL', 'CE INPUT CTRL'),
    lut(2),
    lut(4),
    lut(6),
    cell('DSP48E2', 'P OUTPUT', 'A INPUT'),
    cell('IBUF', 'O OUTPUT', 'I INPUT'),
    cell('OBUF', 'O OUTPUT', 'I INPUT'),
  ].join(''),
  scl: `SITE SLICE\n LUT 16\n FF 16\nEND SITE\nSITE DSP\n DSP48E2 1\nEND SITE\nSITE IO\n IO 8\nEND SITE
RESOURCES\n LUT LUT2 LUT4 LUT6\n FF FDRE\n DSP48E2 DSP48E2\n IO IBUF OBUF\nEND RESOURCES
SITEMAP 4 2\n${SITES.join('')}END SITEMAP\n`,
  nodes: 'a IBUF\nb IBUF\nc IBUF\nk IBUF\ny OBUF\nwide LUT4\nnarrow LUT2\nother LUT2\nf FDRE\ng FDRE\nmac DSP48E2\n',
  nets: [
    net('a', 'a O', 'wide I0', 'other I0'),
    net('b', 'b O', 'wide I1', 'other I1'),
    net('c', 'c O', 'wide I2', 'g C'),
    net('k', 'k O', 'f C'),
    net('w', 'wide O', 'f D'),
    net('o', 'other O', 'narrow I0', 'g D'),
    net('f', 'f Q', 'narrow I1'),
    net('g', 'g Q', 'wide I3'),
    net('n', 'narrow O', 'mac A'),
    net('p', 'mac P', 'y I'),
  ].join(''),
  pl: 'a 0 0 3 FIXED\nb 0 0 0 FIXED\nc 0 1 0 FIXED\nk 0 1 1 FIXED\ny 0 1 7 FIXED\n',
};
const files = (changes = {}) =>
  Object.entries({ ...FILES, ...changes }).flatMap(([ending, text]) => (text ? file(`d.${ending}`, text) : []));
const RESULT = `${FILES.pl}wide 1 0 0\nother 1 0 1\nnarrow 1 0 2\nf 1 0 0\ng 1 0 8\nmac 2 1 0\n`;

describe('an ISPD 2016 design', () => {
  test.each(['anneal', 'classic', 'spa'])('is placed by %s round its fixed cells, and reads back', async (engine) => {
    const design = await open(files());
    const placement = await place(design, { engine });
    const text = written(design, 'r.pl', placement);
    expect(text).toContain(FILES.pl);
    const again = await open([...files(), file('r.pl', text)]);
    expect(again.evaluate(again.draft.solution)).toEqual({ ...design.evaluate(placement), violations: [] });
  });

  test("takes a result's packing", async () => {
    const design = await open([...files(), file('r.pl', RESULT)]);
    expect(design.evaluate(design.draft.solution).violations).toEqual([]);
    expect(written(design, 'r.pl').split('\n').sort()).toEqual(RESULT.split('\n').sort());
  });

  test.each([
    ['two clocks in half a slice', 'g 1 0 8', 'g 1 0 2', /"g" cannot be at BEL 2/],
    ['six inputs in a pair of LUTs', 'other 1 0 1\nnarrow 1 0 2', 'other 1 0 2\nnarrow 1 0 1', /"narrow" cannot be/],
    ['a cell without a place', 'mac 2 1 0\n', '', /found none for "mac"/],
  ])('refuses a result with %s', async (_, old, changed, message) => {
    await expect(open([...files(), file('r.pl', RESULT.replace(old, changed))])).rejects.toThrow(message);
  });

  test.each([
    [{ scl: '' }, /lacks d.scl/],
    [{ nodes: FILES.nodes.replace('LUT4', 'LUT5') }, /d.nodes, line 6: the library has no cell "LUT5"/],
    [{ nodes: '# none\n' }, /d.nodes: expected instances, found none/],
    [{ scl: '# none\n' }, /d.scl: expected a SITEMAP, found none/],
    [{ pl: 'a 1 0 0 FIXED\n' }, /"a" needs a \w+ site/],
    [{ nets: FILES.nets.slice(0, -8) }, /may be cut off/],
  ])('names its fault: %#', async (changes, message) => {
    await expect(open(files(changes))).rejects.toThrow(message);
  });

  test('is refused without nets', async () => {
    await expect(open(files({ nets: '# none\n' }))).rejects.toThrow(/d.nets: expected nets, found none/);
  });

  test.each([
    [{ pl: `${FILES.pl}a 0 0 4 FIXED\n` }, /^d.pl, line 6: .*"a" .* last/],
    [{ wts: 'n1 1\nn2 3\n' }, /^d.wts, line 2: net weights are not used/],
    [{ nets: `${FILES.nets}net extra 1\n a stranger\nendnet\n` }, /^d.nets, line \d+: passed over 1 pin/],
  ])('is not legal with what could not be used: %#', async (changes, entry) => {
    const design = await open(files(changes));
    expect(design.evaluate(design.draft.solution).unchecked[0]).toMatch(entry);
  });

  test('cut or garbled gives a design or an error', () =>
    fc.assert(
      fc.asyncProperty(
        fc.oneof(...Object.entries(FILES).map(([ending, text]) => fc.record({ [ending]: damaged(text, ' \n019aI') }))),
        async (changes) => (await crashOf(files(changes))) === undefined,
      ),
      { numRuns: 200, endOnFailure: true },
    ));
});
