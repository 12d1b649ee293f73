// Reads a result that a user drops on an open design. It will replace their work, so only a whole result will do.

import { withBlocks, withoutBlocks } from '../../core/block-set.ts';
import type { Reading, TextFile } from '../../core/contracts/format.ts';
import { InputError, OtherDesignError, type Warn } from '../../core/errors.ts';
import { isPlaced } from '../../core/layout.ts';
import { indicesWhere } from '../../core/netlist.ts';
import type { GivenSettings } from '../../core/settings/info.ts';
import { type Design, layoutOf } from '../design.ts';
import { preplacedBlocks } from '../editing/preplaced.ts';
import { formatOf } from './formats.ts';
import { readResult } from './read.ts';

/**
 * The design settings under which a result opens as it was saved, if they are not the present ones. A result may have
 * other tiers, dies or halos, or, if Floorwright wrote it, another size of array. Open the design under them before calling `importResult`.
 */
export function settingsForResult(design: Design, file: TextFile, present?: unknown): GivenSettings | undefined {
  const { settings } = readResult(design, file, () => {}, present);
  return Object.keys(settings).length > 0 ? { ...design.settings, ...settings } : undefined;
}

/** A design's own files often leave the movable blocks unplaced, or list them all at the origin. */
function placesNothing(design: Design, solution: unknown): boolean {
  if (!design.domain.editing.move) return false;
  const layout = layoutOf(design, solution);
  const all = indicesWhere(design.netlist.blockCount, () => true);
  const movable = withoutBlocks(all, withBlocks(design.fixed, preplacedBlocks(design)));
  const atOrigin = (block: number): boolean =>
    layout.boxes[4 * block] === 0 && layout.boxes[4 * block + 1] === 0 && layout.pages[block] === 0;
  return movable.length > 1 && movable.every((block) => !isPlaced(layout, block) || atOrigin(block));
}

/**
 * Refuses a file that is cut off or is another design's. An `OtherDesignError` says that it can open as a design of its
 * own. The `locked` blocks are to be locked where the solution has them, and the `released` ones unlocked, which `underLocksOf` does.
 */
export function importResult(
  design: Design,
  file: TextFile,
  warn: Warn,
  present?: unknown,
): Pick<Reading<unknown>, 'solution' | 'locked' | 'released'> {
  const { solution, locked, released, misfits } = readResult(design, file, warn, present);
  const at = { file: file.name };
  if (misfits.length > 0)
    throw new InputError(`this is not a whole result of ${design.name} as it is now: ${misfits.join('; ')}`, at);
  if (placesNothing(design, solution)) {
    const Refusal = formatOf(design.domain.mainFormats, file) ? OtherDesignError : InputError;
    throw new Refusal('this is no result, since it gives the blocks no places of their own', at);
  }
  return { solution, locked: withoutBlocks(locked, design.fixed), released };
}
