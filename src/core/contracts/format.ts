import type { Warn } from '../errors.ts';

/** A decoded input file. Its lines end in `\n`. */
export interface TextFile {
  readonly name: string;
  readonly text: string;
}

export const SNIFF_CHARACTERS = 65_536;

/** What the sniffers see. Readers split at any space, so no-break ones must not hide a format. */
export function headOf({ text }: TextFile): string {
  return text.slice(0, SNIFF_CHARACTERS).replaceAll('\u00a0', ' ');
}

export interface Format {
  readonly id: string;
  readonly title: string;
  /** Lower case, with the dot. The first is used for writing. */
  readonly extensions: readonly string[];
}

export interface ReadableFormat extends Format {
  /** Whether the start of a file looks like this format. */
  sniff(head: string): boolean;
}

/** Reads one or more of the parts that a domain assembles into a problem. */
export interface DesignFormat<Parts> extends ReadableFormat {
  /** A design may have any number of these files. Their parts are lists, which are joined. */
  readonly repeats?: boolean;
  /** A result in this format also serves as the design's file of it, if the design has none. */
  readonly completes?: boolean;
  /** `files` are all the design's, for a format whose files include others. */
  read(file: TextFile, warn: Warn, files?: readonly TextFile[]): Partial<Parts>;
}

export interface SolutionFormat<Problem, Solution> extends ReadableFormat {
  read(file: TextFile, problem: Problem, warn: Warn): Solution;
}

export interface OutputFormat<Problem, Solution> extends Format {
  /** Why this problem cannot be written in this format, if it cannot. */
  refuses?(problem: Problem): string | undefined;
  write(problem: Problem, solution: Solution): string;
}
