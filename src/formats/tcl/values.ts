import { type Location, quote } from '../../core/errors.ts';
import { isNumber } from '../../core/text.ts';
import { MAX_NESTING } from '../limits.ts';
import { OverLimit, ScriptError, Unsupported } from './errors.ts';
import { ScriptParser } from './script.ts';

/** An object that a query such as `get_ports` has found. As text it is its name. */
export interface Handle {
  readonly kind: string;
  readonly index: number;
  readonly name: string;
}

/** In Tcl every value is text. Lists are kept as such, so that the objects in them are not looked up by name again. */
export type Value = string | Handle | readonly Value[];

export function isList(value: Value): value is readonly Value[] {
  return Array.isArray(value);
}

const weights = new WeakMap<readonly Value[], number>();

/** Counts characters and items, also in nested lists. The count bounds the work of any command on the value. */
export function weightOf(value: Value): number {
  if (!isList(value)) return typeof value === 'string' ? value.length + 1 : 1;
  const weight = weights.get(value) ?? value.reduce((sum: number, item) => sum + weightOf(item), 1);
  if (value.length > 1) weights.set(value, weight);
  return weight;
}

export function pushTo(list: Value[], item: Value): void {
  weights.set(list, weightOf(list) + weightOf(item));
  list.push(item);
}

export function textOf(value: Value, depth = 0): string {
  if (typeof value === 'string') return value;
  if (!isList(value)) return value.name;
  if (depth > MAX_NESTING) throw new OverLimit(`lists are nested over ${MAX_NESTING} deep`);
  const words = value.map((item) => {
    const text = textOf(item, depth + 1);
    const isPlain = isList(item) ? !/^$|\s/.test(text) : typeof item !== 'string' || !/^$|[\s{}[\]$";\\]/.test(text);
    return isPlain ? text : `{${text}}`;
  });
  return words.join(' ');
}

export function itemsOf(value: Value, at: Location): readonly Value[] {
  if (typeof value !== 'string') return isList(value) ? value : [value];
  if (value && !/[\s{"]/.test(value)) return [value];
  return new ScriptParser(value.replace(/\\[ \t]*\n/g, ' '), at).elements();
}

const BOOLEANS = ['false', 'true', 'no', 'yes', 'off', 'on'];

export function booleanOf(text: string): boolean | undefined {
  if (isNumber(text.trim())) return Number(text) !== 0;
  const place = BOOLEANS.indexOf(text.toLowerCase());
  return place < 0 ? undefined : place % 2 === 1;
}

export function flag(holds: boolean): string {
  return holds ? '1' : '0';
}

/** A command's words, sorted into options and plain arguments. */
export class Arguments {
  readonly plain: Value[] = [];
  /** The options are kept in the order in which they were given. */
  readonly options: { readonly name: string; readonly value: Value }[] = [];

  /** `known` lists the options, with `=` after those that take a value. An option may be cut short, as in timers. */
  constructor(
    readonly command: string,
    words: readonly Value[],
    known: readonly string[] | undefined,
    readonly at: Location,
  ) {
    let options = known;
    for (let index = 0; index < words.length; index++) {
      const word = words[index];
      if (options && word === '--') options = undefined;
      else if (!options || typeof word !== 'string' || !/^-[a-z]\w*$/i.test(word)) this.plain.push(word);
      else {
        const wanted = word.slice(1).toLowerCase();
        const fitting = options.filter((option) => option.startsWith(wanted));
        const option = fitting.length === 1 ? fitting[0] : fitting.find((each) => each.replace('=', '') === wanted);
        if (!option) throw new Unsupported(`${command} ${quote(word)} is not supported`);
        const value = option.endsWith('=') ? words.at(++index) : '';
        if (value === undefined) throw this.error(`expected a value after ${word}`);
        this.options.push({ name: option.replace('=', ''), value });
      }
    }
  }

  has(option: string): boolean {
    return this.options.some(({ name }) => name === option);
  }

  all(option: string): Value[] {
    return this.options.filter(({ name }) => name === option).map(({ value }) => value);
  }

  option(option: string): Value | undefined {
    return this.options.findLast(({ name }) => name === option)?.value;
  }

  text(option: string): string | undefined {
    const value = this.option(option);
    return value === undefined ? undefined : textOf(value);
  }

  /** A plain argument by its place, or an option's value by its name. */
  value(key: number | string, expected: string): Value {
    const value = typeof key === 'number' ? this.plain.at(key) : this.option(key);
    if (value === undefined) throw this.error(`expected ${expected}`);
    return value;
  }

  word(key: number | string, expected: string): string {
    return textOf(this.value(key, expected));
  }

  number(key: number | string, expected: string): number {
    return this.numberIn(this.value(key, expected), expected);
  }

  numbers(key: number | string, expected: string): number[] {
    return this.list(key).map((item) => this.numberIn(item, expected));
  }

  /** A number that cannot be negative. */
  amount(key: number | string, expected: string): number {
    const value = this.number(key, expected);
    if (value < 0) throw this.error(`expected ${expected} of 0 or more, found ${value}`);
    return value;
  }

  list(key: number | string): readonly Value[] {
    return itemsOf(this.value(key, 'a list'), this.at);
  }

  /** Resolves an index such as `3`, `end` or `end-1` for a list or a string of this length. */
  index(value: Value, length: number): number {
    const [, base, offset = 0] = /^\s*(end|[+-]?\d+)([+-]\d+)?\s*$/.exec(textOf(value)) ?? [];
    if (base === undefined) throw this.error(`expected an index, found ${quote(textOf(value))}`);
    return (base === 'end' ? length - 1 : Number(base)) + Number(offset);
  }

  /** Reads two consecutive arguments as the first and last index, and returns them as the bounds of a slice. */
  range(place: number, length: number): [number, number] {
    const [first, last] = [place, place + 1].map((each) => this.index(this.value(each, 'an index'), length));
    return [Math.max(first, 0), Math.max(first, last + 1, 0)];
  }

  error(message: string): ScriptError {
    return new ScriptError(`${this.command}: ${message}`, this.at);
  }

  private numberIn(value: Value, expected: string): number {
    const text = textOf(value).trim();
    if (isNumber(text) && Number.isFinite(Number(text))) return Number(text);
    throw this.error(`expected ${expected} as a number, found ${quote(text)}`);
  }
}
