// Reads a result that a user drops on an open design. It will replace their work, so only a whole result will do.

import { withoutBlocks } from '../../core/block-set.ts';
import type { Reading, TextFile } from '../../core/contracts/format.ts';
import { InputError, type Warn } from '../../core/errors.ts';
import type { GivenSettings } from '../../core/settings/info.ts';
import type { Design } from '../design.ts';
import { readResult } from './read.ts';

/**
 * The design settings under which a result opens as it was saved, if they are not the present ones. A result may have
 * other tiers, dies or halos, or another size of array. Open the design under them before calling `importResult`.
 */
export function settingsForResult(design: Design, file: TextFile, present?: unknown): GivenSettings | undefined {
  const { settings } = readResult(design, file, () => {}, present);
  return Object.keys(settings).length > 0 ? { ...design.settings, ...settings } : undefined;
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
  if (misfits.length === 0) return { solution, locked: withoutBlocks(locked, design.fixed), released };
  const message = `this is not a whole result of ${design.name}, so it may be cut off or be another design's`;
  throw new InputError(`${message}: ${misfits.join('; ')}`, { file: file.name });
}
