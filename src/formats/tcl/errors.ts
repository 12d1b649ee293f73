import { InputError, type Location } from '../../core/errors.ts';

/** What Tcl itself would call an error. `catch` catches it. */
export class ScriptError extends InputError {
  constructor(
    readonly reason: string,
    readonly at: Location,
  ) {
    super(reason, at);
  }
}

/** Something that may be valid, but is not understood here. Its command is skipped and reported, even inside `catch`. */
export class Unsupported extends Error {}

/** A script has exceeded one of the interpreter's limits. `catch` does not catch this. */
export class OverLimit extends InputError {}

/** A variable or a file is missing, which the script may expect the surrounding flow to provide. */
export class MissingInput extends ScriptError {}
