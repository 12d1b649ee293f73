import type { Netlist } from '../../core/netlist.ts';
import { globMatcher } from '../../core/text.ts';

/** Each list has its best matches first. */
export interface Matches {
  readonly blocks: Int32Array;
  readonly nets: Int32Array;
  /** Whether the best net matches better than any block. */
  readonly netsFirst: boolean;
}

/** The kinds of match, from the best to the worst. */
const [EXACT, OTHER_CASE, PREFIX, OTHER] = [0, 1, 2, 3];

/** Finds the names that contain the query or, if it has `*` or `?`, that match it whole. Case only decides the order. */
export function search({ blockNames, netNames }: Pick<Netlist, 'blockNames' | 'netNames'>, query: string): Matches {
  const wanted = query.toLowerCase();
  const matches = /[*?]/.test(wanted) ? globMatcher(wanted) : (name: string): boolean => name.includes(wanted);
  const among = (names: readonly string[]): { found: Int32Array; best: number } => {
    const byKind: number[][] = [[], [], [], []];
    names.forEach((name, index) => {
      const lower = name.toLowerCase();
      if (lower === wanted) byKind[name === query ? EXACT : OTHER_CASE].push(index);
      else if (matches(lower)) byKind[lower.startsWith(wanted) ? PREFIX : OTHER].push(index);
    });
    const best = byKind.findIndex(({ length }) => length > 0);
    return { found: Int32Array.from(byKind.flat()), best: best < 0 ? byKind.length : best };
  };
  const [blocks, nets] = [among(blockNames), among(netNames)];
  return { blocks: blocks.found, nets: nets.found, netsFirst: nets.best < blocks.best };
}
