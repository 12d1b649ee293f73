// Carries a draft over to another version of its design: other settings, companion files or netlist.

import { blockSet, withBlocks } from '../../core/block-set.ts';
import { InputError, quoteSome } from '../../core/errors.ts';
import { isPlaced, placementOf } from '../../core/layout.ts';
import { indicesWhere } from '../../core/netlist.ts';
import { countOf } from '../../core/text.ts';
import { type Design, layoutOf, namesOf, put } from '../design.ts';
import { Run } from '../run.ts';
import { type Draft, draftOf, isConstrained, NO_BLOCKS } from './draft.ts';

export interface Carried {
  readonly draft: Draft;
  /** Whole sentences on everything that could not be carried as it was. */
  readonly notes: string[];
  /** The names of the blocks that are new, and of those that are gone. */
  readonly came: string[];
  readonly went: string[];
  /** How many blocks kept their places. */
  readonly kept: number;
}

export async function carry(from: { design: Design; draft: Draft }, to: Design): Promise<Carried> {
  const { draft } = from;
  const blockByName = new Map(to.netlist.blockNames.map((name, block) => [name, block]));
  const heirs = from.design.netlist.blockNames.map((name) => blockByName.get(name) ?? -1);
  const known = new Set(from.design.netlist.blockNames);
  const came = to.netlist.blockNames.filter((name) => !known.has(name));
  const went = from.design.netlist.blockNames.filter((name) => !blockByName.has(name));
  const first = to.domain.initial(to.problem).solution();
  const fresh = { ...draftOf(first, draft.origin), isPlaceholder: draft.isPlaceholder };
  if (draft.isPlaceholder && draft.edited.length === 0 && !isConstrained(draft.constraints))
    return { draft: fresh, notes: [], came, went, kept: 0 };

  const layout = layoutOf(from.design, draft.solution);
  const hasPage = ({ page = 0 }: { page?: number }): boolean => page < Math.max(to.pageTitles.length, 1);
  const staying = indicesWhere(
    heirs.length,
    (block) => heirs[block] >= 0 && isPlaced(layout, block) && hasPage({ page: layout.pages[block] }),
  );
  const placements = Array.from(staying, (block) => ({ ...placementOf(layout, block), block: heirs[block] }));
  const renumbered = (blocks: Int32Array): Int32Array =>
    blockSet(blocks.map((block) => heirs[block]).filter((block) => block >= 0));
  const { locked, pinned, regions, keepOuts } = draft.constraints;
  const constraints = {
    locked: renumbered(locked),
    pinned: renumbered(pinned),
    regions: regions.filter(hasPage).map((region) => ({ ...region, blocks: renumbered(region.blocks) })),
    keepOuts: keepOuts.filter(hasPage),
  };
  const carried = { ...fresh, solution: put(to, first, placements), constraints, edited: renumbered(draft.edited) };
  const placed = new Set(renumbered(staying));
  const loose = indicesWhere(to.netlist.blockCount, (block) => !placed.has(block));
  const result = { draft: carried, notes: [], came, went, kept: staying.length };
  if (loose.length === 0) return result;

  const notes = [`Placed ${countOf(loose.length, 'block')} anew: ${quoteSome(namesOf(to, loose))}.`];
  try {
    const reoptimize = { scope: withBlocks(loose, NO_BLOCKS), shake: 0 };
    const run = new Run(
      to,
      { effort: 'fast', seed: 1, threads: 1, settings: {}, draft: carried, reoptimize },
      () => {},
    );
    await run.advance(Number.POSITIVE_INFINITY);
    return { ...result, draft: { ...carried, solution: run.solution }, notes };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { ...result, notes: [`Some blocks have no legal place: ${error.message}.`] };
  }
}
