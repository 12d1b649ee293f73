import fc from 'fast-check';
import { file, open } from '../../support.ts';

/** A ring of six with one chord, with the diagonal and values of a real matrix. */
export const RING_MTX = `%%MatrixMarket matrix coordinate real symmetric
% a comment
6 6 9
1 1 4.5
2 1 -1
3 2 -1
4 3 -1
5 4 -1e-3
6 5 -1
6 1 -1
4 1 2
6 6 1
`;

/** A path of four with weights, and a fifth vertex on its own. */
export const PATH_GRAPH = `% a comment
5 3 011
2 2 7
1 1 7 3 1
3 2 1 4 5
2 3 5
4
`;

export const openMtx = (text, settings = {}) => open(file('a.mtx', text), settings);
export const openGraph = (text, settings = {}) => open(file('a.graph', text), settings);

export const arbitraryTarget = fc.constantFrom(
  ...'mesh1x1 mesh2x1 mesh3x2 mesh1x4 mesh4x4 mesh2x3x2 torus4x3 ring5 hcub1 hcub3 hcub4'.split(' '),
);

/** Weights, and edges as [one, other, volume]. Some tasks weigh nothing, some have no edge, and one is a hub. */
export const arbitraryTasks = (most = 40) =>
  fc
    .array(
      fc.record({
        weight: fc.nat(5),
        links: fc.array(fc.tuple(fc.nat(), fc.integer({ min: 1, max: 9 })), { maxLength: 3 }),
      }),
      {
        minLength: 1,
        maxLength: most,
        size: 'max',
      },
    )
    .map((tasks) => {
      const edges = tasks.flatMap(({ links }, task) => {
        const volumeTo = new Map(links.map(([pick, volume]) => [pick % 4 === 0 ? 0 : pick % (task || 1), volume]));
        return task === 0 ? [] : [...volumeTo].map(([other, volume]) => [other, task, volume]);
      });
      return { weights: tasks.map(({ weight }) => weight), edges };
    });

export function asMetis({ weights, edges }) {
  const lines = weights.map(String);
  for (const [one, other, volume] of edges) {
    lines[one] += ` ${other + 1} ${volume}`;
    lines[other] += ` ${one + 1} ${volume}`;
  }
  return `${weights.length} ${edges.length} 11\n${lines.join('\n')}\n`;
}

/** A design with the tasks that it was written from, as a promise. */
export const arbitraryMapping = (most = 40) =>
  fc
    .record({ tasks: arbitraryTasks(most), target: arbitraryTarget })
    .map(async ({ tasks, target }) => ({ ...(await openGraph(asMetis(tasks), { target })), ...tasks, target }));

/** The hops between two processors from a target's name, with none of the product's code. */
export function hopsOn(target, from, to) {
  const numbers = target.match(/\d+/g).map(Number);
  const sizes = target.startsWith('hcub') ? Array(numbers[0]).fill(2) : numbers;
  let [one, other, sum] = [from, to, 0];
  for (const size of sizes) {
    const apart = Math.abs((one % size) - (other % size));
    sum += /^(torus|ring)/.test(target) ? Math.min(apart, size - apart) : apart;
    [one, other] = [Math.floor(one / size), Math.floor(other / size)];
  }
  return sum;
}
