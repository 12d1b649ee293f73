import { InputError, type Location, locate, type Warn } from './errors.ts';

/** Something that a reader found, for the domain to judge once it has all the files. */
export interface Finding extends Location {
  readonly message: string;
}

/** Any of a design's files may give this part, and the runner joins the lists. */
export interface MistakeParts {
  /** For `Findings.refuse`. */
  readonly mistakes: readonly Finding[];
}

/** Takes the place of a list of mistakes where a file is never part of a project's design. */
export function refuseAtOnce(message: string, at?: Location): never {
  throw new InputError(message, at);
}

/** Reads a file with a function that is told of its mistakes, and adds those to its parts. */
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

  /** For input that bears on the verdict or a figure, but cannot be used as meant. */
  leaveUnchecked(message: string, at?: Location): void {
    this.unchecked.push(locate(message, at));
  }

  /** For a mistake in the files. A project that was saved with it still opens, so that its work is not lost. */
  refuse(message: string, at?: Location): void {
    if (!this.isStored) throw new InputError(message, at);
    this.leaveUnchecked(message, at);
  }
}
