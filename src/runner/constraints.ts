import type { Engine, RunRequest } from '../core/engine.ts';
import { InputError, quote, type Warn } from '../core/errors.ts';
import type { Box } from '../core/geometry.ts';
import { indicesWhere } from '../core/netlist.ts';
import { globMatcher } from '../core/text.ts';
import type { Design } from './open.ts';

export interface RegionRule {
  readonly pattern: string;
  readonly box: Box;
}

/** Constraints as a user states them, by patterns for the names of blocks. */
export interface Constraints {
  readonly start?: unknown;
  /** These blocks stay where `start` has them. */
  readonly locks?: readonly string[];
  readonly regions?: readonly RegionRule[];
}

/** Finds the blocks that the patterns name. Throws if the engine cannot honour the constraints. */
export function resolveConstraints(
  design: Design,
  engine: Engine,
  { start, locks = [], regions = [] }: Constraints,
  warn: Warn,
): Pick<RunRequest<unknown, unknown>, 'locked' | 'regions'> {
  for (const [kind, rules] of [
    ['locks', locks],
    ['regions', regions],
  ] as const) {
    if (rules.length === 0 || engine.honours.includes(kind)) continue;
    const able = design.domain.engines.filter(({ honours }) => honours.includes(kind)).map(({ id }) => id);
    throw new InputError(
      `engine ${engine.id} cannot honour ${kind}${able.length > 0 ? `; try ${able.join(' or ')}` : ''}`,
    );
  }
  if (locks.length > 0 && start === undefined)
    throw new InputError('a lock needs a start that says where the blocks are');

  const { blockNames } = design.domain.outline(design.problem).netlist;
  const named = (kind: string, pattern: string): Int32Array => {
    const matches = globMatcher(pattern);
    const blocks = indicesWhere(blockNames.length, (block) => matches(blockNames[block]));
    if (blocks.length === 0) warn(`the ${kind} ${quote(pattern)} matches no block`);
    return blocks;
  };
  const locked = new Uint8Array(blockNames.length);
  for (const pattern of locks) for (const block of named('lock', pattern)) locked[block] = 1;

  const patternOfBlock = new Map<number, string>();
  const resolved = regions.map(({ pattern, box }) => {
    const blocks = named('region', pattern);
    for (const block of blocks) {
      const rival = patternOfBlock.get(block);
      if (rival !== undefined) {
        throw new InputError(`${quote(blockNames[block])} is in two regions: ${quote(rival)} and ${quote(pattern)}`);
      }
      patternOfBlock.set(block, pattern);
    }
    return { name: pattern, box, blocks };
  });
  return { locked, regions: resolved };
}
