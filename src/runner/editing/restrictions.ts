import { blockFlags, hasBlock, withBlocks, withoutBlocks } from '../../core/block-set.ts';
import type { RestrictionKind, Restrictions } from '../../core/contracts/constraints.ts';
import type { Engine } from '../../core/contracts/engine.ts';
import { InputError, quote, quoteSome, type Warn } from '../../core/errors.ts';
import { isPlaced } from '../../core/layout.ts';
import { LockConflict } from '../../core/restrictions.ts';
import { countOf } from '../../core/text.ts';
import { type Design, layoutOf, namesOf } from '../design.ts';
import { enginesOf } from '../engines.ts';
import { areaViolations } from './assess.ts';
import type { Draft } from './draft.ts';

function checkHonoured({ domain }: Design, engine: Engine, kind: RestrictionKind): void {
  if (engine.honours.includes(kind)) return;
  const able = enginesOf(domain)
    .filter(({ honours }) => honours.includes(kind))
    .map(({ id }) => id);
  throw new InputError(
    `engine ${engine.id} cannot honour ${kind}${able.length > 0 ? `; try ${able.join(' or ')}` : ''}`,
  );
}

/**
 * The restrictions for an engine: a draft's constraints, and `alsoLocked`. It throws if they conflict, or if the
 * engine cannot honour them.
 */
export function restrictionsFor(
  design: Design,
  engine: Engine,
  draft: Draft,
  alsoLocked: Int32Array,
  warn: Warn,
): Restrictions {
  const { netlist } = design;
  const { constraints, solution } = draft;
  const held = withoutBlocks(withBlocks(constraints.locked, constraints.pinned), design.fixed);
  const regions = constraints.regions.filter(({ blocks }) => blocks.length > 0);
  const { keepOuts } = constraints;
  if (regions.length > 0) checkHonoured(design, engine, 'regions');
  if (keepOuts.length > 0) checkHonoured(design, engine, 'keep-outs');
  if (held.length === 0 && alsoLocked.every((block) => hasBlock(design.fixed, block))) return { regions, keepOuts };
  checkHonoured(design, engine, 'locks');

  for (const { area, blocks } of areaViolations(design, solution, constraints)) {
    const conflicting = Int32Array.from(blocks).filter((candidate) => hasBlock(held, candidate));
    const block = conflicting.at(0);
    if (block === undefined) continue;
    const hold = hasBlock(constraints.locked, block) ? 'locked' : 'pinned';
    const where = keepOuts.includes(area) ? 'in the keep-out' : 'outside its region';
    throw new LockConflict(`${quote(netlist.blockNames[block])} is ${hold} ${where} ${quote(area.name)}`, conflicting);
  }
  const layout = layoutOf(design, solution);
  const locked = blockFlags(netlist.blockCount, held, alsoLocked);
  const unplaced = held.filter((block) => !isPlaced(layout, block));
  for (const block of unplaced) locked[block] = 0;
  if (unplaced.length > 0) {
    const names = quoteSome(namesOf(design, unplaced));
    warn(`${countOf(unplaced.length, 'block')} cannot be locked, for want of a place in the start: ${names}`);
  }
  return { locked, regions, keepOuts };
}
