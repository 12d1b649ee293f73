import { type Location, quote } from '../../core/errors.ts';
import { entryOf } from '../../core/lists.ts';
import { MissingInput, ScriptError } from './errors.ts';
import { itemsOf, pushTo, type Value } from './values.ts';

/** `upvar` and `global` give one variable several names. */
export interface Variable {
  value?: Value;
  /** Set if the variable is an array. */
  elements?: Map<string, Variable>;
  /** The same list as `value` while nothing else refers to it, so that `lappend` can extend it without a copy. */
  growing?: Value[];
}

type Frame = Map<string, Variable>;

/** The global variables, and those of each procedure that is running. */
export class Variables {
  private frames: Frame[] = [new Map()];

  get level(): number {
    return this.frames.length - 1;
  }

  /** Finds a variable or an array's element, and creates it without a value if there is none. */
  named(name: string, level = this.level): Variable {
    const open = name.endsWith(')') ? name.indexOf('(') : -1;
    if (open > 0) {
      const array = this.named(name.slice(0, open), level);
      array.elements ??= new Map();
      return entryOf(array.elements, name.slice(open + 1, -1), () => ({}));
    }
    const frame = this.frames[name.includes('::') ? 0 : level];
    return entryOf(frame, name.startsWith('::') ? name.slice(2) : name, () => ({}));
  }

  /** The elements of an array that have a value. */
  elementsOf(name: string): [string, Value][] {
    const elements = [...(this.named(name).elements ?? [])];
    return elements.flatMap(([key, { value }]) => (value === undefined ? [] : [[key, value] as [string, Value]]));
  }

  peek(name: string): Value | undefined {
    const variable = this.named(name);
    variable.growing = undefined;
    return variable.value;
  }

  read(name: string, at: Location): Value {
    const value = this.peek(name);
    if (value === undefined) throw new MissingInput(`the variable ${quote(name)} is not set`, at);
    return value;
  }

  write(name: string, value: Value): Value {
    Object.assign(this.named(name), { value, growing: undefined });
    return value;
  }

  unset(name: string): void {
    Object.assign(this.named(name), { value: undefined, elements: undefined, growing: undefined });
  }

  /** Returns how many items had to be copied. */
  extend(name: string, items: readonly Value[], at: Location): number {
    const variable = this.named(name);
    const list = variable.growing ?? [...itemsOf(variable.value ?? [], at)];
    const copied = variable.growing ? 0 : list.length;
    for (const item of items) pushTo(list, item);
    Object.assign(variable, { value: list, growing: list });
    return copied;
  }

  link(own: string, other: string, level: number): void {
    this.frames[this.level].set(own, this.named(other, level));
  }

  /** The level that `1` or `#0` stands for. */
  levelOf(word: string, at: Location): number {
    const level = word.startsWith('#') ? Number(word.slice(1)) : this.level - Number(word);
    if (!this.frames[level]) throw new ScriptError(`there is no level ${quote(word)}`, at);
    return level;
  }

  /** Runs a function with the variables of a caller. One level above the current one, it gets a new frame. */
  atLevel<Result>(level: number, run: () => Result): Result {
    const { frames } = this;
    this.frames = [...frames, new Map()].slice(0, level + 1);
    try {
      return run();
    } finally {
      this.frames = frames;
    }
  }
}
