// Bookshelf's `.wts`, which weighs nets and nodes by their names.

import type { DesignFormat } from '../../core/contracts/format.ts';
import { InputError, type Location, quoteSome } from '../../core/errors.ts';
import type { Findings } from '../../core/findings.ts';
import { amountAt } from '../text/statements.ts';
import { bookshelfFormat, bookshelfLines } from './syntax.ts';

export interface NetWeightParts {
  readonly netWeights: ReadonlyMap<string, Location & { readonly weight: number }>;
}

const MAX_NET_WEIGHT = 1e9;

export const bookshelfWeights: DesignFormat<NetWeightParts> = {
  ...bookshelfFormat('wts', 'weights'),
  read(file, warn) {
    if (!file.text.trim()) warn('the file is empty, so every net weighs 1', { file: file.name });
    const netWeights = new Map<string, Location & { readonly weight: number }>();
    for (const statement of bookshelfLines(file)) {
      const weight = amountAt(statement, 1, 'a weight');
      netWeights.set(statement.words[0], { file: file.name, line: statement.line, weight });
    }
    return { netWeights };
  },
};

/**
 * Returns the weight of each net that has one. Some benchmarks list the nodes' areas in this file, so a name that
 * belongs to both a node and a net counts as the net's only if the file also names other nets.
 */
export function weightsOf(
  { netWeights = new Map() }: Partial<NetWeightParts>,
  netNames: readonly string[],
  nodes: ReadonlyMap<string, unknown>,
  findings: Findings,
): (number | undefined)[] {
  const others = [...netWeights.keys()].filter((name) => !nodes.has(name));
  if (others.length === 0) return [];
  const known = new Set(netNames);
  const unknown = others.filter((name) => !known.has(name));
  if (unknown.length > 0)
    findings.leaveUnchecked(`no net or node is named ${quoteSome(unknown)}`, netWeights.get(unknown[0]));
  return netNames.map((name) => {
    const given = netWeights.get(name);
    if (given && given.weight > MAX_NET_WEIGHT)
      throw new InputError("expected a net's weight of at most a billion", given);
    return given?.weight;
  });
}
