import { formatCount } from './text.ts';

export interface Location {
  readonly file: string;
  readonly line?: number;
}

/**
 * Reports something that changes neither the verdict nor a figure. Anything that might is refused, or listed as
 * unchecked.
 */
export type Warn = (message: string, at?: Location) => void;

export function locate(message: string, at?: Location): string {
  if (!at) return message;
  return at.line === undefined ? `${at.file}: ${message}` : `${at.file}, line ${at.line}: ${message}`;
}

/** A mistake in what the user gave: a file, a setting or a flag. Its message can be shown as it is. */
export class InputError extends Error {
  override readonly name: string = 'InputError';

  constructor(message: string, at?: Location) {
    super(locate(message, at));
  }
}

/** Returns the `InputError` that `read` throws, in place of its result. Other errors pass through. */
export function attempt<Part>(read: () => Part): Part | InputError {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

/** Returns nothing if `read` throws an `InputError`, for a part that the job can do without. */
export function unlessFaulty<Part>(read: () => Part): Part | undefined {
  const part = attempt(read);
  return part instanceof InputError ? undefined : part;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

const LONGEST_QUOTE = 60;

/** Text from a file, cut short and without control characters, so that it cannot flood or steer a terminal. */
export function quote(text: string): string {
  const short = text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
  return `"${short.replace(/\p{Cc}/gu, '\uFFFD')}"`;
}

/** The first few names of a list, and how many more there are. */
export function quoteSome(names: readonly string[]): string {
  const shown = names.slice(0, 3).map(quote).join(', ');
  return names.length > 3 ? `${shown} and ${formatCount(names.length - 3)} more` : shown;
}

/** Thrown for a result that does not fit the open design, if its file holds a whole design of its own. */
export class OtherDesignError extends InputError {
  override readonly name: string = 'OtherDesignError';
}

/** It goes by the name, because an error loses its class on the way from a worker. */
export function isOtherDesign(error: unknown): boolean {
  return error instanceof Error && error.name === 'OtherDesignError';
}
