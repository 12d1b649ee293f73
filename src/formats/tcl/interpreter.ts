// Runs Tcl over a table of commands, in bounded time and memory. Nothing here reaches a disk, the network or JavaScript.

import type { TextFile } from '../../core/contracts/format.ts';
import { InputError, type Location, quote } from '../../core/errors.ts';
import { entryOf } from '../../core/lists.ts';
import { oncePer } from '../../core/memo.ts';
import { LIMITS, MAX_NESTING } from '../limits.ts';
import { MissingInput, OverLimit, ScriptError, Unsupported } from './errors.ts';
import { compile, type Formula, truthOf } from './expression.ts';
import { type Command, type Piece, ScriptParser, type Word } from './script.ts';
import { Arguments, isList, itemsOf, textOf, type Value, weightOf } from './values.ts';
import { Variables } from './variables.ts';

export interface CommandTraits {
  /** The options, separated by blanks, with `=` after those that take a value. Without this, no word is an option. */
  readonly options?: string;
  /** The largest number of arguments that are not options. */
  readonly maxWords?: number;
  /** Set if the command's work does not grow with the lists that it is given. */
  readonly isQuick?: boolean;
  /** Set if the command has no effect that matters, so that an error in its words does not matter either. */
  readonly isIdle?: boolean;
  /**
   * Set if the argument is a path. The end of a path is enough to find a file, so a folder may be an unset variable.
   */
  readonly takesPath?: boolean;
}

export type Run<Context extends unknown[]> =
  ((given: Arguments, ...context: Context) => Value) | ((given: Arguments, ...context: Context) => void);

export interface Definition<Context extends unknown[] = [tcl: Interpreter]> extends CommandTraits {
  readonly run: Run<Context>;
}

export type Definitions = Readonly<Record<string, Definition>>;

/** What the program around the interpreter supplies. */
export interface Host {
  /** Supplies a command that is not in the table. */
  fallback(name: string): Definition | undefined;
  /** Reports a command that could not be run. `isMalformed` is set if the command's own text is surely to blame. */
  skipped(message: string, at: Location, isMalformed: boolean): void;
}

/** Thrown by `return`, `break` and `continue`. */
export class Jump {
  constructor(
    readonly kind: 'return' | 'break' | 'continue',
    readonly value: Value = '',
  ) {}
}

/**
 * Work is counted in characters and list items. The limit ends a script that loops for ever or keeps doubling a string.
 */
const MAX_WORK = 100_000_000;
/** However much work a script has earned, no single value may outgrow memory. */
const MAX_WORK_AT_ONCE = LIMITS.bytes;
const WORK_PER_COMMAND = 50;
export const WORK_PER_ERROR = 1000;
/** Each character of a file earns this much work, so that a long file without loops never hits the limit. */
const ALLOWANCE_PER_CHARACTER = 100;
const WORK_PER_CHARACTER = 20;
const MAX_CALL_DEPTH = 4 * MAX_NESTING;
/** Timers take these brackets as part of a bus's name, though Tcl would run a command. */
const BUS_INDEX = /^([\d*?]+|\d+:\d+)$/;

export class Interpreter {
  readonly variables = new Variables();
  readonly definitions: Map<string, Definition>;
  /** The files that are being read, the innermost last. */
  readonly files: TextFile[] = [];
  /** The parsed scripts among the words of each command. */
  private readonly scriptsOf = oncePer((_: Location) => new Map<string, readonly Command[]>());
  private readonly formulas = new Map<string, Formula>();
  private readonly optionLists = new Map<string, string[]>();
  private depth = 0;
  private hasSkipped = false;

  constructor(
    definitions: Definitions,
    private readonly host: Host,
    private allowance = 0,
  ) {
    this.definitions = new Map(Object.entries(definitions));
  }

  /** As in timers, an error ends one command of the file, and the next is read. */
  runFile(file: TextFile, isFirstReading = true): Value {
    if (isFirstReading) this.allowance += ALLOWANCE_PER_CHARACTER * file.text.length;
    this.spend(file.text.length, { file: file.name });
    const commands = new ScriptParser(file.text, { file: file.name }).commands();
    this.files.push(file);
    try {
      for (const command of commands) this.runInFile(command);
      return '';
    } catch (error) {
      if (error instanceof Jump) return error.value;
      throw error;
    } finally {
      this.files.pop();
    }
  }

  /** `at` is the command that has the script as an argument. */
  evaluate(script: Value, at: Location): Value {
    if (isList(script)) return script.length > 0 ? this.call(script, at) : '';
    const text = textOf(script);
    const commands = entryOf(this.scriptsOf(at), text, () => {
      this.spend(WORK_PER_CHARACTER * text.length, at);
      const line = (at as Partial<Command>).bodyLines?.get(text) ?? at.line;
      return new ScriptParser(text, { file: at.file, line }).commands();
    });
    this.spend(WORK_PER_COMMAND, at);
    let result: Value = '';
    for (const command of commands) result = this.runOrSkip(command);
    return result;
  }

  calculate(text: string, at: Location): string {
    this.spend(text.length, at);
    const formula = entryOf(this.formulas, text, () => compile(text, at));
    return formula({ at, substitute: (word) => this.textFor(this.valueOf(word, at), at) });
  }

  holds(condition: Value, at: Location): boolean {
    return truthOf(this.calculate(textOf(condition), at), at);
  }

  spend(work: number, at: Location): void {
    this.allowance -= work;
    if (this.allowance < -MAX_WORK || work > MAX_WORK_AT_ONCE)
      throw new OverLimit('the constraints take too many steps to read', at);
  }

  valueOf(word: Word, at: Location): Value {
    if (word.length === 1) return this.valueOfPiece(word[0], at);
    const values = word.map((piece) => this.valueOfPiece(piece, at));
    this.spend(weightOf(values), at);
    // Objects in quotation marks, with blanks between them, are still objects.
    const isBlankOrList = (value: Value, place: number): boolean =>
      typeof value === 'string' ? /^\s+$/.test(value) : place === 0 || typeof values[place - 1] === 'string';
    const hasObjects = values.some((value) => isList(value) && typeof value[0] === 'object' && !isList(value[0]));
    if (hasObjects && values.every(isBlankOrList)) return values.flatMap((value) => itemsOf(value, at));
    return values.map((value) => textOf(value)).join('');
  }

  private textFor(value: Value, at: Location): string {
    this.spend(weightOf(value), at);
    return textOf(value);
  }

  private runInFile(command: Command): void {
    try {
      this.runOrSkip(command);
    } catch (error) {
      if (!(error instanceof InputError) || error instanceof OverLimit) throw error;
      // Once a command has been skipped, a later one may fail for want of its result.
      const isMalformed = !this.hasSkipped && !(error instanceof MissingInput);
      if (error instanceof ScriptError) this.skip(error.reason, error.at, command, isMalformed);
      else this.skip(error.message, command, command, isMalformed);
    }
  }

  /** A command with anything unsupported in it is skipped whole: half of a false path would be another one. */
  private runOrSkip(command: Command): Value {
    try {
      return this.run(command);
    } catch (error) {
      if (!(error instanceof Unsupported)) throw error;
      this.skip(error.message, command, command, false);
      return '';
    }
  }

  private skip(message: string, at: Location, command: Command, isMalformed: boolean): void {
    const [[name], [variable] = []] = command.words;
    if (name === 'set' && typeof variable === 'string') this.variables.unset(variable);
    this.hasSkipped = true;
    this.spend(WORK_PER_ERROR, at);
    this.host.skipped(message, at, isMalformed);
  }

  private run(command: Command): Value {
    const [[name]] = command.words;
    try {
      const takesPath = typeof name === 'string' && this.definitions.get(name)?.takesPath;
      const words = command.words.flatMap((word) => {
        const value = takesPath ? this.pathOf(word, command) : this.valueOf(word, command);
        if (!command.spread?.includes(word)) return [value];
        this.spend(weightOf(value), command);
        return itemsOf(value, command);
      });
      return words.length > 0 ? this.call(words, command) : '';
    } catch (error) {
      const isIdle = typeof name === 'string' && this.definitionOf(name)?.isIdle;
      if (isIdle && (error instanceof Unsupported || error instanceof ScriptError)) return '';
      throw error;
    }
  }

  private pathOf(word: Word, at: Location): Value {
    const pieces = word.map((piece, place) => {
      try {
        return this.textFor(this.valueOfPiece(piece, at), at);
      } catch (error) {
        if (error instanceof MissingInput && String(word[place + 1]).startsWith('/')) return '$';
        throw error;
      }
    });
    return pieces.join('');
  }

  private definitionOf(name: string): Definition | undefined {
    const own = name.startsWith('::') ? name.slice(2) : name;
    return (
      this.definitions.get(own) ?? this.definitions.get(own.toLowerCase()) ?? this.host.fallback(own.toLowerCase())
    );
  }

  private call(words: readonly Value[], at: Location): Value {
    const name = this.textFor(words[0], at);
    const definition = this.definitionOf(name);
    if (!definition && words.length === 1 && BUS_INDEX.test(name)) return `[${name}]`;
    if (!definition) throw new Unsupported(`the command ${quote(name)} is not supported`);
    const { options, maxWords, isQuick } = definition;
    this.spend(WORK_PER_COMMAND + (isQuick ? words.length : weightOf(words)), at);
    const known = options === undefined ? undefined : entryOf(this.optionLists, options, () => options.split(' '));
    const given = new Arguments(name, words.slice(1), known, at);
    const extra = given.plain.at(maxWords ?? given.plain.length);
    if (extra !== undefined) throw given.error(`expected the end of the command, found ${quote(textOf(extra))}`);
    if (this.depth > MAX_CALL_DEPTH) throw new OverLimit(`commands are nested over ${MAX_CALL_DEPTH} deep`, at);
    const result = this.nested(() => definition.run(given, this) ?? '');
    if (!isQuick) this.spend(weightOf(result), at);
    return result;
  }

  private nested(run: () => Value): Value {
    this.depth++;
    try {
      return run();
    } finally {
      this.depth--;
    }
  }

  private valueOfPiece(piece: Piece, at: Location): Value {
    if (typeof piece === 'string') return piece;
    if ('variable' in piece) {
      const element = piece.element ? `(${this.textFor(this.valueOf(piece.element, at), at)})` : '';
      return this.variables.read(piece.variable + element, at);
    }
    return this.nested(() => piece.script.reduce((_: Value, command) => this.run(command), ''));
  }
}
