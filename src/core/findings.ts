import { InputError, type Location, locate, quoteSome, type Warn } from './errors.ts';
import { entryOf } from './lists.ts';
import { countOf } from './text.ts';

/** Something that a reader found, for the domain to judge once it has all the files. */
export interface Finding extends Location {
  readonly message: string;
}

/** Any of a design's files may give this part, and the runner joins the lists. */
export interface MistakeParts {
  /** These are passed to `Findings.refuse`. */
  readonly mistakes: readonly Finding[];
}

/** Reports a mistake in a file that is never stored in a project, and so need not open with mistakes in it. */
export function refuseAtOnce(message: string, at?: Location): never {
  throw new InputError(message, at);
}

/** Runs a reader that reports mistakes to a callback, and returns them with the parts that it read. */
export function withMistakes<Parts>(file: string, read: (onMistake: Warn) => Parts): Parts & MistakeParts {
  const mistakes: Finding[] = [];
  return { ...read((message, at) => void mistakes.push({ message, file, line: at?.line })), mistakes };
}

/** Sorts what is wrong with a design's files by whether it can change the verdict. */
export class Findings {
  /** For `Evaluation.unchecked`. */
  readonly unchecked: string[] = [];

  /** `isStored` says that the files come from a project. */
  constructor(
    readonly warn: Warn,
    private readonly isStored = false,
    mistakes: readonly Finding[] = [],
  ) {
    for (const mistake of mistakes) this.refuse(mistake.message, mistake);
  }

  /** Reports input that bears on the verdict or on a figure, but cannot be used as it was meant. */
  readonly leaveUnchecked: Warn = (message, at) => {
    this.unchecked.push(locate(message, at));
  };

  /** Refuses a mistake in the files. A project that was saved with it still opens, so that its work is not lost. */
  refuse(message: string, at?: Location): void {
    if (!this.isStored) throw new InputError(message, at);
    this.leaveUnchecked(message, at);
  }
}

export type Named = Location & { readonly name: string };

/** Reports all the items, if there are any, in one message at the place of the first. */
export function reportNames(report: Warn, items: readonly Named[], message: (names: string) => string): void {
  if (items.length > 0) report(message(quoteSome([...new Set(items.map(({ name }) => name))])), items[0]);
}

/** Collects messages and reports each once, with its first place and some of the names that it was given. */
export class Tally {
  private readonly entries = new Map<string, { at?: Location; names: Set<string>; lines: Set<string> }>();

  add(message: string, at?: Location, name?: string): void {
    const entry = entryOf(this.entries, message, () => ({ at, names: new Set<string>(), lines: new Set<string>() }));
    if (name !== undefined) entry.names.add(name);
    else entry.lines.add(`${at?.line} ${at?.file}`);
  }

  report(tell: Warn): void {
    for (const [message, { at, names, lines }] of this.entries) {
      const more = lines.size > 1 ? ` (also on ${countOf(lines.size - 1, 'more line')})` : '';
      const text = names.size > 0 ? `${message}: ${quoteSome([...names])}` : message + more;
      tell(text, at && { file: at.file, line: at.line });
    }
  }
}
