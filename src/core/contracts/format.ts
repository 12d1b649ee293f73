import type { Warn } from '../errors.ts';
import type { GivenSettings } from '../settings/info.ts';

/** A decoded input file. Its lines end in `\n`. */
export interface TextFile {
  readonly name: string;
  readonly text: string;
}

/** A `bundled` file was found in a folder or an archive, and may be there by chance. Any other was named by the user. */
export interface GivenFile extends TextFile {
  readonly bundled: boolean;
}

export interface Format {
  readonly id: string;
  readonly title: string;
  /** They are in lower case, with the dot. The first is used for writing. */
  readonly extensions: readonly string[];
}

export interface ReadableFormat extends Format {
  /** Whether the start of a file looks like this format. */
  sniff(head: string): boolean;
}

/** Reads one or more of the parts that a domain assembles into a problem. */
export interface DesignFormat<Parts> extends ReadableFormat {
  /**
   * A design usually has at most one file of a format. If the format `repeats`, it may have many, and their parts are
   * lists that are joined. If it `completes`, a result in this format stands in for the design's file when that is missing.
   */
  readonly role?: 'repeats' | 'completes';
  /** `files` are all the files of the design, for a format whose files include others. */
  read(file: TextFile, warn: Warn, files?: readonly TextFile[]): Partial<Parts>;
}

/** What a file can say of the user's locks. Both lists are sorted. Pins are a working aid, and are not among them. */
export interface Locks {
  /** The blocks that are marked as fixed. */
  readonly locked: Int32Array;
  /** The blocks that the design's own files preplace, and that the user has since released or moved. */
  readonly released: Int32Array;
}

/** What a result file says. `core/reading.ts` helps to make one. */
export interface Reading<Solution> extends Locks {
  readonly solution: Solution;
  /** The design settings that must change for the solution to be as it was saved, such as the number of tiers. */
  readonly settings: GivenSettings;
  /** Why the file is not a whole result of this design. It can still be scored, and a run can start from it. */
  readonly misfits: readonly string[];
}

export interface SolutionFormat<Problem, Solution> extends ReadableFormat {
  /** `present` is the working solution, for a file that only adds to one, as a file of routes does. */
  read(file: TextFile, problem: Problem, warn: Warn, present?: Solution): Reading<Solution>;
}

export interface OutputFormat<Problem, Solution> extends Format {
  /** Says why this problem cannot be written in this format. */
  refuses?(problem: Problem): string | undefined;
  write(problem: Problem, solution: Solution, locks: Locks): string;
}
