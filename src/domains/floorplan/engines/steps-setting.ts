import * as z from 'zod/mini';
import type { Effort, RunRequest } from '../../../core/contracts/engine.ts';
import { described } from '../../../core/settings/schema.ts';
import { formatCount } from '../../../core/text.ts';

/** A smaller design gets the steps of one with this many blocks, unless its engine says otherwise. */
const FEWEST_BLOCKS_PAID_FOR = 40;

export function stepsSetting(stepsABlock: Readonly<Record<Effort, number>>): z.ZodMiniOptional<z.ZodMiniNumberFormat> {
  const unset = Object.entries(stepsABlock).map(([effort, steps]) => `${formatCount(steps)} at ${effort}`);
  return described(
    z.optional(z.int().check(z.gte(1), z.lte(1e10))),
    'Steps',
    `Moves in the whole run. Unset, for each block: ${unset.join(', ')}.`,
  );
}

/** The setting, or else what the effort gives that many blocks. */
export function stepsFor(
  { effort, settings }: Pick<RunRequest<unknown, { readonly steps?: number }>, 'effort' | 'settings'>,
  stepsABlock: Readonly<Record<Effort, number>>,
  blocks: number,
  fewestBlocks = FEWEST_BLOCKS_PAID_FOR,
): number {
  return settings.steps ?? stepsABlock[effort] * Math.max(blocks, fewestBlocks);
}
