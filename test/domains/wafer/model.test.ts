import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../src/core/errors.ts';
import { paint } from '../../../src/domains/wafer/formats/paint.ts';
import { convolutionMemory, convolutionTime, memoryOf, timeOf } from '../../../src/domains/wafer/model.ts';
import { minK, optimalShapes } from '../../../src/domains/wafer/placement/shapes.ts';
import { enginesOf } from '../../../src/runner/engines.ts';
import { file, open, place } from '../../support.ts';
import { arbitraryGraph, arbitraryNode, header, openGraph, openTrio, TRIO, TRIO_PLACED } from './support.ts';

const upTo = (count) => Array.from({ length: count }, (_, index) => index + 1);

describe('the model', () => {
  test('gives the figures that were worked out from the formulas', async () => {
    const { problem, draft, evaluate, warnings } = await openTrio();
    expect(warnings).toEqual([]);
    expect(draft.solution.map(({ width, height }) => `${width}x${height}`)).toEqual(['9x12', '18x20', '10x12']);
    // 3·4·2·3·3, then 4·4·4·4 in the first convolution, and 4·2·2·16 in the last.
    expect(problem.kernels.map((kernel, at) => timeOf(kernel, draft.solution[at].execution))).toEqual([216, 256, 288]);
    // Centres (4.5, 6), (18, 10) and (32, 6). The links differ in nothing, in h and c, and in h and c.
    expect(evaluate(draft.solution)).toMatchObject({
      violations: [],
      metrics: { maxTime: 288, wirelength: 17.5 + 18 + 27.5, adapters: 4, score: 288 + 2 * 63 + 40 },
    });
  });

  test.each([
    ['place(9 0 R0)', 'place(8 0 R0)', {}, '"second" overlaps "first"'],
    ['place(27 0 R90)', 'place(51 0 R90)', {}, '"third" leaves the fabric'],
    ['place(0 0 R0)', 'place(0 -1 R0)', {}, '"first" leaves the fabric'],
    ['k3 : place(27 0 R90)', '', {}, '"third" is not placed'],
    ['', '', { memlimit: 140 }, '"third" needs 160 of memory, over the limit of 140'],
  ])('names the kernel that breaks a rule: %s to %s', async (from, to, settings, message) => {
    const design = await openTrio(settings);
    const { violations } = design.evaluate(design.read(TRIO_PLACED.replace(from, to), 'a.paint'));
    expect(violations.map((each) => each.message)).toContain(message);
  });
});

/** Every size that some execution has within the limits, each convolution with its own c and k, and no shortcut. */
function allSizes({ convolutions }, { width, height, memoryLimit }, target) {
  const longest = Math.max(width, height);
  const sizes = new Set();
  for (const h of upTo(longest >> 1)) {
    for (const w of upTo(Math.floor(longest / 2 / h))) {
      let partial = [[0, 0]];
      for (const each of convolutions) {
        const own = upTo(Math.floor(longest / h / w) - 1)
          .flatMap((c) => upTo(Math.floor(longest / 3)).map((k) => [c, k]))
          .filter(
            ([c, k]) =>
              convolutionTime(each, h, w, c, k) <= target && convolutionMemory(each, h, w, c, k) <= memoryLimit,
          );
        const joined = partial.flatMap(([across, up]) =>
          own.map(([c, k]) => [across + 3 * k, Math.max(up, h * w * (c + 1))]),
        );
        partial = [
          ...new Map(
            joined.filter(([across]) => across <= longest).map((size) => [size[0] * 100 + size[1], size]),
          ).values(),
        ];
      }
      for (const [across, up] of partial) sizes.add(`${across} ${up}`).add(`${up} ${across}`);
    }
  }
  return [...sizes]
    .map((size) => size.split(' ').map(Number))
    .filter(([across, up]) => across <= width && up <= height);
}

describe('sizing', () => {
  test('finds just the optimal shapes that brute force does', async () => {
    const side = fc.integer({ min: 10, max: 27 });
    const counts = [];
    await fc.assert(
      fc.asyncProperty(
        arbitraryNode,
        side,
        side,
        fc.integer({ min: 40, max: 500 }),
        fc.tuple(fc.nat(2), fc.nat(2), fc.nat(3), fc.nat(3)),
        async (node, width, height, memlimit, [h, w, c, k]) => {
          const { problem } = await openGraph(header({ width, height, memlimit }) + node.replace('#', 1));
          const [kernel] = problem.kernels;
          // A time that some execution takes exactly, and one a hair under it.
          const exact = timeOf(kernel, { h: h + 1, w: w + 1, c: Array(4).fill(c + 1), k: Array(4).fill(k + 1) });
          for (const target of [exact, exact * (1 - 1e-12)]) {
            const sizes = allSizes(kernel, problem.fabric, target);
            const optimal = sizes.filter(
              (own) => !sizes.some((other) => other !== own && other[0] <= own[0] && other[1] <= own[1]),
            );
            const shapes = optimalShapes(kernel, problem.fabric, target);
            expect(shapes.map((shape) => [shape.width, shape.height])).toEqual(optimal.sort((a, b) => a[1] - b[1]));
            for (const { execution } of shapes) {
              expect(timeOf(kernel, execution)).toBeLessThanOrEqual(target);
              expect(memoryOf(kernel, execution)).toBeLessThanOrEqual(memlimit);
            }
            counts.push(shapes.length);
          }
        },
      ),
      { numRuns: 120 },
    );
    expect(counts.filter((count) => count >= 3).length).toBeGreaterThan(60);
  });

  test("rounds the passes, which the paper's equation 5 does not", () => {
    // It gives ceil(10 × 10 / 25) = 4, at which three passes take 30.
    expect(minK({ H: 10, W: 1, R: 1, S: 1, C: 1, K: 10, T: 1 }, 1, 1, 1, 25, 1000)).toBe(5);
  });
});

describe('a .kgraph', () => {
  test('may be typed otherwise, and have a note above its header', async () => {
    const typed = `(* From a colleague. *)\n${TRIO.replaceAll('conv', 'CONV')
      .replace('f=16 h=8', 'F = 16  H=8')
      .replaceAll(/, shape.*/g, '')}`;
    const [plain, other] = await Promise.all([openGraph(TRIO), open(file('unnamed', typed.replaceAll('\n', '\r\n')))]);
    expect(other.problem).toEqual(plain.problem);
    expect(other.warnings).toEqual([]);
  });

  test.each([
    [
      'cblock[2] f',
      'lstm[2] f',
      /line 12: node 2 is of the unknown kernel type "lstm"; expected one of conv, dblock, cblock/,
    ],
    [
      'conv[1]:y -> dblock[3]:x',
      'dblock[3]:y -> conv[1]:x',
      /line 19: this edge closes a cycle: "first" -> "second" -> "third" -> "first"/,
    ],
    ['conv[1]:y -> dblock[3]:x', 'conv[1]:y -> conv[1]:x', /line 19: this edge closes a cycle: "first" -> "first"/],
    ['-> dblock[3]', '-> dblock[7]', /line 18: the edge names "dblock\[7\]", which is not defined/],
    ['-> dblock[3]', '-> conv[3]', /line 18: .* but node 3 is of type dblock/],
    ['dblock[3] f', 'dblock[2] f', /line 13: node 2 is defined twice: here and on line 12/],
    [' K=8', '', /line 11: expected K of conv\[1\] as a whole number .* found none/],
    ['K=8', 'K=0', /line 11: expected K .* found "0"/],
    ['K=8', 'K=8 K=9', /line 11: "K" is given twice/],
    ['width=60', 'width=wide', /line 3: setting width: expected .* found "wide"/],
    ['Connectivity *)', 'Connectivity', /line 15: this comment is never closed/],
    ['-> dblock[3]:x', '->', /line 18: expected an edge/],
  ])('is refused with the cause: %s to %s', (from, to, message) =>
    expect(openGraph(TRIO.replace(from, to))).rejects.toThrow(message),
  );

  test.each([
    ['wlength=2\n', '', 'took wlength=1, which the header does not give'],
    ['wlength=2', 'wlength=2 wpower=3', 'skipped the unknown header key "wpower"'],
    ['U=1', 'U=2', 'the strides of conv[1] differ, and its time follows T alone'],
    ['U=1', 'U=1 pad=1', 'skipped the unknown attribute "pad"'],
    ["'third'", "'first'", 'several kernels are named "first", so all go by their numbers'],
  ])('warns: %s to %s', async (from, to, message) => {
    expect((await openGraph(TRIO.replace(from, to))).warnings.map((each) => each.message)).toEqual([message]);
  });

  test('is limited in size, and a chain of the full size opens', async () => {
    const chain = (count) =>
      header({ width: 300, height: 300 }) +
      upTo(count)
        .map((id) => `dblock[${id}] f=4 h=1 w=1${id > 1 ? `\ndblock[${id - 1}] -> dblock[${id}]` : ''}`)
        .join('\n');
    expect((await openGraph(chain(2000))).problem.order).toEqual(upTo(2000).map((id) => id - 1));
    await expect(openGraph(chain(2001))).rejects.toThrow('over the limit of 2,000 nodes');
  });
});

describe('a .paint', () => {
  test('loses nothing on the way out and in', () =>
    fc.assert(
      fc.asyncProperty(arbitraryGraph, fc.nat(12), async (text, missing) => {
        const design = await openGraph(text);
        const placement = design.draft.solution.map((placed, kernel) => (kernel === missing ? undefined : placed));
        expect(design.read(paint.write(design.problem, placement), 'a.paint')).toEqual(placement);
      }),
      { numRuns: 30 },
    ));

  test.each([
    ['k3 = dblock', 'k9 = dblock', /line 7: the graph has no kernel "k9"/],
    ['k3 = dblock', 'k3 = cblock', /line 7: k3 is a dblock in the graph, found "cblock"/],
    ['( 4 4 16', '( 4 4 32', /line 7: k3 has the formal arguments 4 4 16 in the graph, found 4 4 32/],
    ['1 2 1 )', '1 2 )', /line 7: expected 11 arguments of a dblock, found 10/],
    ['R90', 'R45', /line 8: expected x, y and R0 or R90/],
    ['k3 : place', 'k2 : place', /line 8: k2 is placed twice/],
    ['k2 k3 )', 'k2', /line 9: this bracket is never closed/],
  ])('is refused with the cause: %s to %s', async (from, to, message) => {
    const design = await openGraph(TRIO);
    expect(() => design.read(TRIO_PLACED.replace(from, to), 'a.paint')).toThrow(message);
  });

  test.each(['', '(* Nothing yet. *)\n'])('is refused if it says nothing: %j', async (text) => {
    const design = await openGraph(TRIO);
    expect(() => design.read(text, 'a.paint')).toThrow('found no statement');
  });

  test('asks for its graph', () => expect(open(file('a.paint', TRIO_PLACED))).rejects.toThrow('expected a .kgraph'));
});

test('damaged files are read or refused, and never crash', () =>
  fc.assert(
    fc.asyncProperty(
      fc.boolean(),
      fc.nat(700),
      fc.nat(12),
      fc.constantFrom('', '(', '*)', '(*', '=', '\n', '-1', '9999999999', '[', "'"),
      async (inGraph, at, cut, insert) => {
        const damaged = (text) => text.slice(0, at % text.length) + insert + text.slice((at % text.length) + cut);
        const files = [
          file('a.kgraph', inGraph ? damaged(TRIO) : TRIO),
          file('a.paint', inGraph ? TRIO_PLACED : damaged(TRIO_PLACED)),
        ];
        const outcome = await open(files).catch((error) => error);
        if (outcome instanceof Error) expect(outcome).toBeInstanceOf(InputError);
        else expect(Object.values(outcome.evaluate(outcome.draft.solution).metrics).every(Number.isFinite)).toBe(true);
      },
    ),
    { numRuns: 300 },
  ));

test.each([
  [
    { memlimit: 1, width: 30, height: 30 },
    /^"first", "second", "third" cannot meet the memory limit of 1 in any shape that fits 30 × 30 tiles/,
  ],
  [{ width: 11, height: 11 }, /^no shape of "second" fits 11 × 11 tiles/],
  [{ width: 15, height: 3, memlimit: 9000 }, /the kernels need at least 48 tiles, and the fabric has 15 × 3 tiles/],
])('a design that cannot be placed opens, and every engine says why: %o', async (settings, message) => {
  const design = await openGraph(TRIO, settings);
  for (const { id } of enginesOf(design.domain)) await expect(place(design, { engine: id })).rejects.toThrow(message);
});

test.each([
  ['residual-16', 19],
  ['residual-16fine', 54],
  ['unet-5', 23],
])('the example %s has %d kernels, and opens with a legal layout', async (name, count) => {
  const design = await open(name);
  expect([design.names.length, design.warnings, design.evaluate(design.draft.solution).violations]).toEqual([
    count,
    [],
    [],
  ]);
});

test('a graph that is cut off is refused where that shows, and else gets a warning', async () => {
  const cutAfter = (end) => openGraph(TRIO.slice(0, TRIO.lastIndexOf(end) + end.length));
  await expect(cutAfter("name='th")).rejects.toThrow(/line 13: "'th" is never closed/);
  await expect(cutAfter('shape:[4][4')).rejects.toThrow(/"\[4" is never closed/);
  expect((await cutAfter("name='third'")).warnings[0].message).toMatch(/no edges and no output/);
});

test('a limit in the header may follow a colon, and a misspelt one is refused', async () => {
  expect((await openGraph(TRIO.replace('width=60', 'Note: small\nwidth: 70'))).problem.fabric.width).toBe(70);
  await expect(openGraph(TRIO.replace('memlimit', 'memory_limit'))).rejects.toThrow(/sounds like a limit/);
  await expect(openGraph(TRIO.replace('memlimit', 'memlimt'))).rejects.toThrow(
    /"memlimt" is unknown; if it is "memlimit"/,
  );
});
