import { type Location, quoteSome, type Warn } from '../../core/errors.ts';
import { entryOf } from '../../core/lists.ts';
import { countOf } from '../../core/text.ts';

interface Entry {
  readonly at?: Location;
  readonly names: Set<string>;
  readonly lines: Set<string>;
}

/** Folds the repeats of each message into one, which has the first place and some of the names. */
export class Tally {
  private readonly entries = new Map<string, Entry>();

  add(message: string, at?: Location, name?: string): void {
    const entry = entryOf(this.entries, message, (): Entry => ({ at, names: new Set(), lines: new Set() }));
    if (name !== undefined) entry.names.add(name);
    else entry.lines.add(`${at?.line} ${at?.file}`);
  }

  report(tell: Warn): void {
    for (const [message, { at, names, lines }] of this.entries) {
      const more = lines.size > 1 ? ` (also on ${countOf(lines.size - 1, 'more line')})` : '';
      tell(
        names.size > 0 ? `${message}: ${quoteSome([...names])}` : message + more,
        at && { file: at.file, line: at.line },
      );
    }
  }
}
