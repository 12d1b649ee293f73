import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compact, levelsOf } from '../../src/algorithms/multilevel/levels.ts';
import { renumbered } from '../../src/algorithms/multilevel/nets.ts';
import { Random } from '../../src/core/random.ts';
import { finished } from '../../src/core/steps.ts';

function netsOf(lists) {
  const netStart = [0];
  for (const list of lists) netStart.push(netStart.at(-1) + list.length);
  return {
    netStart: Int32Array.from(netStart),
    blockOfPin: Int32Array.from(lists.flat()),
    weights: Float64Array.from(lists, (_, net) => 1 + (net % 3)),
  };
}

const listsOf = ({ netStart, blockOfPin, weights }) =>
  Array.from(weights, (_, net) => [...blockOfPin.subarray(netStart[net], netStart[net + 1])]);

/** The total weight on each set of blocks. */
function weightsBySet(lists, weights) {
  const totals = {};
  lists.forEach((list, net) => {
    const key = [...new Set(list)].sort().join();
    if (key.includes(',')) totals[key] = (totals[key] ?? 0) + weights[net];
  });
  return totals;
}

test('renumbering keeps the weight on each set of blocks, in one net, and drops the nets that cannot change', () =>
  fc.assert(
    fc.property(
      fc.array(fc.uniqueArray(fc.nat(19), { minLength: 1, maxLength: 5 }), { maxLength: 60, size: 'max' }),
      fc.array(fc.integer({ min: -1, max: 7 }), { minLength: 20, maxLength: 20 }),
      fc.integer({ min: 1, max: 8 }),
      (lists, numbers, freeCount) => {
        const nets = netsOf(lists);
        const result = finished(renumbered(nets, Int32Array.from(numbers), 8, freeCount));
        const mapped = lists
          .map((list) => list.map((block) => numbers[block]).filter((number) => number >= 0))
          .map((list) => (list.some((number) => number < freeCount) ? list : []));
        const expected = weightsBySet(mapped, nets.weights);
        expect(weightsBySet(listsOf(result), result.weights)).toEqual(expected);
        expect(result.weights).toHaveLength(Object.keys(expected).length);
        expect(result.oldOfPin.map((pin) => numbers[nets.blockOfPin[pin]])).toEqual(result.blockOfPin);
      },
    ),
  ));

test('clustering keeps the total size, and merges neither two groups nor a terminal', () => {
  const [clusters, terminals] = [5000, 40];
  const random = new Random(1);
  const lists = Array.from({ length: clusters }, (_, block) => [
    block,
    (block + 1 + random.below(9)) % clusters,
    ...(block % 50 === 0 ? [clusters + random.below(terminals)] : []),
  ]);
  const finest = {
    nets: compact(netsOf(lists)),
    sizes: new Float64Array(clusters).fill(1),
    groups: Int32Array.from(lists, (_, block) => block >> 10),
    clusterOfChild: new Int32Array(),
  };
  const levels = finished(levelsOf(finest, terminals, random));
  expect(levels.at(-1).sizes.length).toBeLessThan(clusters / 10);
  levels.slice(1).forEach(({ sizes, groups, clusterOfChild }, depth) => {
    const fine = levels[depth];
    expect(sizes.reduce((total, size) => total + size)).toBe(clusters);
    expect(fine.groups.map((_, child) => groups[clusterOfChild[child]])).toEqual(fine.groups);
    expect([...clusterOfChild.subarray(fine.sizes.length)]).toEqual(
      Array.from({ length: terminals }, (_, terminal) => sizes.length + terminal),
    );
  });
});
