import { expect, test } from 'vitest';
import { search } from '../../src/runner/session/search.ts';

const names = { blockNames: ['tin_pv1', 'pv10', 'PV1', 'other', 'pv1'], netNames: ['in_pv1', 'oth'] };

test('an exact name comes first, then those that begin with the query, then the rest', () => {
  expect(search(names, 'pv1')).toEqual({ blocks: Int32Array.of(4, 2, 1, 0), nets: Int32Array.of(0), netsFirst: false });
  expect(search(names, '*pv1').blocks).toEqual(Int32Array.of(0, 2, 4));
});

test('a net comes before the blocks only if it matches better', () => {
  expect(['oth', 'in_pv1', 'ot', 'none'].map((query) => search(names, query).netsFirst)).toEqual([
    true,
    true,
    false,
    false,
  ]);
});
