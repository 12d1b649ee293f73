import type { Reading, TextFile } from '../../core/contracts/format.ts';
import { quote, unlessFaulty, type Warn } from '../../core/errors.ts';
import type { GivenSettings } from '../../core/settings/info.ts';
import type { Design } from '../design.ts';
import { type Recognized, readDesign, readResult } from './read.ts';

interface Opened {
  readonly design: Design;
  readonly reading: Reading<unknown>;
}

/**
 * Reads a design together with a result. If the result was saved with other tiers, dies or the like, the design is read
 * again with those. The settings that the user gives now go first.
 */
export function readWithResult(recognized: Recognized, given: GivenSettings, file: TextFile, warn: Warn): Opened {
  // Warnings are held back, because only those of the reading that is kept are true.
  const readUnder = (saved: GivenSettings): Opened & { warnings: Parameters<Warn>[] } => {
    const warnings: Parameters<Warn>[] = [];
    const hold: Warn = (...warning) => void warnings.push(warning);
    const design = readDesign(recognized, { ...recognized.settings, ...saved, ...given }, hold);
    return { design, reading: readResult(design, file, hold), warnings };
  };
  const first = readUnder({});
  const saved = Object.entries(first.reading.settings).filter(([key]) => !Object.hasOwn(given, key));
  const second = saved.length > 0 ? unlessFaulty(() => readUnder(Object.fromEntries(saved))) : undefined;
  const taken = saved.map(([key, value]) => `${key}=${typeof value === 'string' ? quote(value) : value}`);
  if (second) warn(`opened the design as this result was saved, with ${taken.join(', ')}`, { file: file.name });
  for (const warning of (second ?? first).warnings) warn(...warning);
  return second ?? first;
}
