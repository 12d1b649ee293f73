import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../src/core/errors.ts';
import { forEachEdge } from '../../../src/domains/mapping/topology/graph.ts';
import { file, open } from '../../support.ts';
import { arbitraryMapping, arbitraryTasks, openGraph, openMtx, PATH_GRAPH, RING_MTX } from './support.ts';

function edgesOf({ problem }) {
  const edges = [];
  forEachEdge(problem.graph, (...edge) => edges.push(edge.join(' ')));
  return edges.sort();
}
const weightsOf = ({ problem }) => [...problem.graph.weights];
const warningsOf = ({ warnings }) => warnings.map(({ message }) => message);

describe('Matrix Market', () => {
  test('a row is a task that weighs its degree, and the diagonal and the values play no part', async () => {
    const design = await openMtx(RING_MTX);
    expect(edgesOf(design)).toEqual(['0 1 1', '0 3 1', '0 5 1', '1 2 1', '2 3 1', '3 4 1', '4 5 1']);
    expect([weightsOf(design), design.warnings]).toEqual([[3, 2, 2, 3, 2, 2], []]);
  });

  test('an edge counts once, whichever way round and however often it is listed', () =>
    fc.assert(
      fc.asyncProperty(arbitraryTasks(), async ({ weights: { length }, edges }) => {
        const entries = edges.flatMap(([one, other, volume]) =>
          [`${one + 1} ${other + 1} 1 0`, `${other + 1} ${one + 1} 0 2`].slice(
            volume % 2,
            volume % 3 === 0 ? 2 : 1 + (volume % 2),
          ),
        );
        const design = await openMtx(
          `%%matrixmarket MATRIX coordinate complex general\n${length} ${length} ${entries.length}\n${entries.join('\n')}`,
        );
        expect(edgesOf(design)).toEqual(edges.map(([one, other]) => `${one} ${other} 1`).sort());
      }),
    ));

  test.each([
    ['6 6 9', '6 5 9', /line 3: expected 6 columns, since only a square matrix/],
    ['6 6 9', '9999999 9999999 9', /line 3: expected a number of rows from 1 to 2,000,000/],
    ['4 3 -1', '7 3 -1', /line 7: expected a row from 1 to 6, found "7"/],
    ['4 3 -1', '4 0 -1', /line 7: expected a column from 1 to 6, found "0"/],
    ['4 3 -1', '4 3', /line 7: expected a value, found the end of the line/],
    ['coordinate', 'sparse', /line 1: expected "matrix coordinate" or "matrix array"/],
    ['6 6 9', '6 6 10', /line 3: the header states 10 entries, but the file has 9; it may be cut off/],
    ['real', 'constructor', /line 1: expected one of pattern, real/],
  ])('%s as %s is refused', (good, bad, message) =>
    expect(openMtx(RING_MTX.replace(good, bad))).rejects.toThrow(message),
  );

  test.each([
    ['real general', '5 1 0 0 5 0 0 2.5D-1 5'],
    ['integer symmetric', '5 1 0 5 2 5'],
    ['real skew-symmetric', '1 0 -2'],
  ])('an array that is %s has an edge for each value that is not 0', async (kind, values) => {
    const design = await openMtx(`%%MatrixMarket matrix array ${kind}\n3 3\n${values.replaceAll(' ', '\n')}`);
    expect([edgesOf(design), design.warnings]).toEqual([['0 1 1', '1 2 1'], []]);
  });

  test('a wrong count and a missing banner are warnings', async () => {
    const design = await openMtx(RING_MTX.replace('6 6 9', '6 6 8').replace(/.*\n/, ''));
    expect(warningsOf(design)).toEqual([
      expect.stringMatching(/no %%MatrixMarket line/),
      expect.stringMatching(/states 8 entries, but the file has 9/),
    ]);
    expect(edgesOf(design)).toHaveLength(7);
  });
});

describe('METIS', () => {
  test('gives back any graph that is written in it', () =>
    fc.assert(
      fc.asyncProperty(arbitraryMapping(), async (opening) => {
        const design = await opening;
        expect(edgesOf(design)).toEqual(design.edges.map((edge) => edge.join(' ')).sort());
        expect([weightsOf(design), design.warnings]).toEqual([design.weights, []]);
      }),
    ));

  test.each([
    ['a blank line is a vertex without edges', '3 1\n3\n\n1\n', ['0 2 1'], [1, 1, 1], 0],
    ['blank lines beyond the vertices are not', '\n2 1\n\n2\n\n1\n\n', ['0 1 1'], [1, 1], 0],
    ['blank lines at the end may be missing', '4 1\n2\n1', ['0 1 1'], [1, 1, 1, 1], 1],
    ['edge weights alone', '2 1 1\n2 8\n1 8\n', ['0 1 8'], [1, 1], 0],
    ['sizes and further weights are skipped', '2 1 110 2\n9 3 7 2\n9 4 7 1\n', ['0 1 1'], [3, 4], 2],
    ['a loop is skipped', '2 1\n1 2\n1\n', ['0 1 1'], [1, 1], 1],
  ])('%s', async (_, text, edges, weights, warnings) => {
    const design = await openGraph(text);
    expect([edgesOf(design), weightsOf(design), design.warnings.length]).toEqual([edges, weights, warnings]);
  });

  test.each([
    ['2 2 7\n', '2 2 6\n', /line 4: vertex 2 gives its edge to 1 the weight 7, but that gives it 6/],
    ['2 3 5\n', '2\n', /line 5: vertex 3 lists 4, which does not list it in turn/],
    ['2 2 7\n', '2 2 7 2 7\n', /line 3: vertex 1 lists 2 twice/],
    ['2 2 7\n', '2 0 7\n', /line 3: expected a neighbour from 1 to 5, found "0"/],
    ['2 2 7\n', '2 2\n', /line 3: expected an edge weight, found the end/],
    ['2 2 7\n', '-2 2 7\n', /line 3: expected a vertex weight from 0/],
    ['5\n4\n', '5\n', /line 2: expected lines for 5 vertices, found 4/],
    ['5\n4\n', '5\n4\n4\n', /line 8: expected the end of the file after 5 vertices/],
    ['011', '012', /line 2: expected a format of up to three digits/],
  ])('%j as %j is refused', (good, bad, message) =>
    expect(openGraph(PATH_GRAPH.replace(good, bad))).rejects.toThrow(message),
  );
});

test.each([RING_MTX, PATH_GRAPH])('a file without a known name is told by its content', async (text) => {
  const named = await (text === RING_MTX ? openMtx : openGraph)(text);
  expect(edgesOf(await open(file('download', text)))).toEqual(edgesOf(named));
});

test('a damaged file opens, or gives an error that names it', () =>
  fc.assert(
    fc.asyncProperty(
      fc.boolean(),
      fc.nat(),
      fc.nat(4),
      fc.constantFrom('', ' ', '\n', '-', '9', '%', 'x', '1.5'),
      async (isMatrix, at, cut, put) => {
        const text = isMatrix ? RING_MTX : PATH_GRAPH;
        const damaged = text.slice(0, at % text.length) + put + text.slice((at % text.length) + cut);
        const outcome = await (isMatrix ? openMtx : openGraph)(damaged).catch((error) => error);
        if (outcome instanceof Error)
          expect([outcome instanceof InputError, outcome.message]).toEqual([
            true,
            expect.stringMatching(/^a\.(mtx|graph)/),
          ]);
        else expect(outcome.evaluate(outcome.draft.solution).violations).toEqual([]);
      },
    ),
    { numRuns: 300 },
  ));

describe('a Scotch mapping', () => {
  const MAP = '6\n0\t0\n1\t0\n2\t1\n3\t1\n4\t3\n5\t2\n';
  const ring = (settings = {}) => openMtx(RING_MTX, { target: 'mesh2x2', ...settings });

  test('is written as it was read, and read with either base in any order', async () => {
    const { read, domain, problem } = await ring();
    const mapping = read(MAP, 'a.map');
    expect(domain.storedFormat.write(problem, mapping)).toBe(MAP);
    expect(read('6\n6 2\n5 3\n4 1\n3 1\n2 0\n1 0', 'a.map')).toEqual(mapping);
    const fromOne = domain.storedFormat.write((await ring({ mapBase: 1 })).problem, mapping);
    expect([fromOne.split('\n')[1], read(fromOne, 'a.map')]).toEqual(['1\t0', mapping]);
  });

  test('that lacks tasks is illegal, has no cost, and is stored as it is', async () => {
    const { read, evaluate, domain, problem } = await ring();
    const partial = read('2\n0 1\n3 2\n', 'a.map');
    expect(evaluate(partial)).toMatchObject({ metrics: {}, violations: [{ blocks: [1, 2, 4, 5] }] });
    expect(read(domain.storedFormat.write(problem, partial), 'a.map')).toEqual(partial);
  });

  test.each([
    ['4\t3', '4\t4', /line 6: expected a processor of the target mesh2x2 from 0 to 3/],
    ['4\t3', '9\t3', /line 6: expected a task of the design from 0 to 5/],
    ['4\t3', '1\t3', /line 6: task 1 is mapped twice: here and on line 3/],
  ])('%j as %j is refused', async (good, bad, message) => {
    const { read } = await ring();
    expect(() => read(MAP.replace(good, bad), 'a.map')).toThrow(message);
  });

  test('opens with its graph, and not without', async () => {
    const design = await open([file('a.mtx', RING_MTX), file('a.map', MAP)], { target: 'mesh2x2' });
    expect(design.evaluate(design.draft.solution).metrics).toMatchObject({
      communicationCost: 5,
      imbalancePercent: 300 / 3.5,
    });
    await expect(open(file('a.map', MAP))).rejects.toThrow(/needs its task graph/);
  });
});

test.each(['cube3', 'mesh', 'mesh0x4', 'hcub2x2', 'hcub13', 'hcub999999999', 'mesh100x100'])(
  'the target %s is refused',
  (target) => expect(openMtx(RING_MTX, { target })).rejects.toThrow(/^setting target: expected/),
);

test('the random generator gives the mean degree and the weights that the thesis states', async () => {
  const { graph } = (await open('tasks-2000x4')).problem;
  expect(graph.neighbours.length / 2000).toBeCloseTo(4, 0);
  expect([
    new Set(graph.weights).size,
    Math.max(...graph.weights),
    new Set(graph.volumes).size,
    Math.max(...graph.volumes),
  ]).toEqual([5, 5, 10, 10]);
  await expect(open('tasks-5x9')).rejects.toThrow(/expected tasks-NxD/);
});

test('a limit on imbalance is unchecked for the weights after the first', async () => {
  const uncheckedWith = async (settings) => {
    const design = await open(file('a.graph', '2 1 10 2\n1 9 2\n1 1 1\n'), { target: 'hcub1', ...settings });
    return design.evaluate(design.draft.solution).unchecked;
  };
  expect(await uncheckedWith({})).toEqual([]);
  expect(await uncheckedWith({ imbalance: 5 })).toEqual([expect.stringMatching(/^a.graph: each vertex has 2 weights/)]);
});
