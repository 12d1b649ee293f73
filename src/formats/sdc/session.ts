import { type Location, quote } from '../../core/errors.ts';
import { Tally } from '../../core/findings.ts';
import { type Clock, Constraints, caseOf, EARLY, type Figures, LATE, MAX, MIN } from '../../core/gates/constraints.ts';
import { type Cell, FALL, pinNamed, RISE, type Units } from '../../core/gates/library.ts';
import type { Names } from '../../core/gates/names.ts';
import type { Circuit } from '../../core/gates/netlist.ts';
import { Unsupported } from '../tcl/errors.ts';
import type { Definition, Interpreter } from '../tcl/interpreter.ts';
import { type Arguments, isList, itemsOf, type Value } from '../tcl/values.ts';
import { type DesignObject, type ObjectKind, Objects } from './objects.ts';
import { Segments } from './segments.ts';

/** Picks the value of whichever of two opposite options is given. With neither or both, both values apply. */
function sides(given: Arguments, options: readonly [string, string], values: readonly number[]): readonly number[] {
  const [one, other] = options.map((option) => given.has(option));
  return one === other ? values : [values[Number(other)]];
}

export function edgesOf(given: Arguments): readonly number[] {
  return sides(given, ['rise', 'fall'], [RISE, FALL]);
}

/** Stores a value for each edge, corner and side that the command's options select. */
export function setFigures(figures: Figures, given: Arguments, value: number): void {
  for (const edge of edgesOf(given))
    for (const corner of sides(given, ['min', 'max'], [MIN, MAX]))
      for (const side of sides(given, ['early', 'late'], [EARLY, LATE])) figures[caseOf(edge, corner, side)] = value;
}

/** Whether a command affects only early arrivals, which no setup check depends on. */
export function isForHold(given: Arguments): boolean {
  return (given.has('min') && !given.has('max')) || (given.has('hold') && !given.has('setup'));
}

/** Returns the pin of a cell that an option names, or undefined if the option is not given. */
export function pinOption(given: Arguments, option: string, cell: Cell): number | undefined {
  const name = given.text(option);
  if (name === undefined) return undefined;
  if (pinNamed(cell, name) < 0) throw given.error(`${quote(cell.name)} has no pin ${quote(name)}`);
  return pinNamed(cell, name);
}

/** A pattern that matched nothing. It is harmless if its result was only counted, or given to commands without effect. */
interface Unmatched {
  readonly kind: string;
  readonly pattern: string;
  readonly at: Location;
  isHarmless?: boolean;
}

export type SdcCommand = Definition<[session: Session, tcl: Interpreter]>;
export type SdcCommands = Readonly<Record<string, SdcCommand>>;

/** The state of reading one design's constraints, with the methods that resolve a command's arguments. */
export class Session {
  readonly circuit: Circuit;
  readonly constraints = new Constraints();
  readonly objects: Objects;
  readonly segments: Segments;
  readonly warnings = new Tally();
  readonly unchecked = new Tally();
  /** The hierarchy separator in names. */
  separator = '/';
  /** The pins of `set_case_analysis`, which overrides `set_logic_zero` and `set_logic_one` in either order. */
  readonly casePins = new Set<number>();
  /** Where `set_units` gives a unit other than the library's. */
  readonly foreignUnits = new Map<keyof Units, Location>();
  private readonly usedUnits = new Set<keyof Units>(['time']);
  private readonly unmatched: Unmatched[] = [];
  private readonly unmatchedOfResult = new WeakMap<readonly Value[], readonly Unmatched[]>();

  constructor(names: Names) {
    this.circuit = names.circuit;
    this.objects = new Objects(names);
    this.segments = new Segments(names.circuit);
  }

  time(given: Arguments, key: number | string, expected = 'a time'): number {
    return given.number(key, expected) * this.circuit.library.units.time;
  }

  /** Reads the first argument, which must not be negative, and converts it to the timer's units. */
  amount(given: Arguments, unit: keyof Units, expected: string): number {
    const amount = given.amount(0, expected);
    if (amount > 0) this.usedUnits.add(unit);
    return amount * this.circuit.library.units[unit];
  }

  /** The objects in a value. A bare name is looked for among each kind in turn. */
  find(given: Arguments, value: Value, kinds: readonly ObjectKind[]): DesignObject[] {
    const found: DesignObject[] = [];
    const before = this.unmatched.length;
    this.collect(given, value, kinds, found);
    if (this.unmatched.length > before) this.unmatchedOfResult.set(found, this.unmatched.slice(before));
    return found;
  }

  /** The gates' pins and ports in a value. A hierarchical pin or a net stands for the pins that it leads to. */
  pinsIn(given: Arguments, value: Value, kinds: readonly ObjectKind[] = ['port', 'pin']): number[] {
    return this.find(given, value, kinds).flatMap((object) => this.leafPins(object));
  }

  leafPins(object: DesignObject): number[] {
    return object.scope || object.kind === 'net' ? this.segments.loadsBeyond(object) : [object.index];
  }

  /** A hierarchical cell, a design and a library cell each stand for all their gates. */
  gatesOf({ kind, index, scope }: DesignObject): number[] {
    const { cellOfGate } = this.circuit;
    if (scope) return Array.from({ length: scope.endGate - scope.firstGate }, (_, gate) => scope.firstGate + gate);
    this.objects.compared += kind === 'cell' ? 0 : cellOfGate.length;
    return kind === 'cell' ? [index] : [...cellOfGate.keys()].filter((gate) => cellOfGate[gate] === index);
  }

  clockOf({ index }: DesignObject): Clock {
    return this.objects.clocks[index];
  }

  clocksIn(given: Arguments, value: Value): Clock[] {
    return this.find(given, value, ['clock']).map((object) => this.clockOf(object));
  }

  /** Passes the unmatched patterns of one result on to a list that was made from it. */
  derived(result: readonly Value[], from: readonly Value[]): readonly Value[] {
    const unmatched = this.unmatchedOfResult.get(from);
    if (unmatched) this.unmatchedOfResult.set(result, unmatched);
    return result;
  }

  /** Marks the unmatched patterns among a command's arguments as harmless, because the command does not use them. */
  ignoreUnmatched({ plain, options }: Arguments): void {
    for (const value of [...plain, ...options.map((option) => option.value)])
      for (const miss of (isList(value) && this.unmatchedOfResult.get(value)) || []) miss.isHarmless ??= true;
  }

  /** Returns true if a command does not affect setup timing, so that the caller can skip it. */
  skips(given: Arguments, isIdle = isForHold(given)): boolean {
    if (isIdle) this.ignoreUnmatched(given);
    return isIdle;
  }

  /** Call this once, after the last command. */
  finish(): void {
    for (const [unit, at] of this.foreignUnits) {
      const message = `set_units gives another unit of ${unit} than the library's, in which timers read every figure`;
      if (this.usedUnits.has(unit)) this.unchecked.add(`${message}; convert the figures`, at);
    }
    for (const { kind, pattern, at, isHarmless } of this.unmatched)
      if (!isHarmless) this.unchecked.add(`no ${kind} matches, so what is asked of it is not applied`, at, pattern);
  }

  private collect(given: Arguments, value: Value, kinds: readonly ObjectKind[], found: DesignObject[]): void {
    if (isList(value)) {
      for (const miss of this.unmatchedOfResult.get(value) ?? []) miss.isHarmless = false;
      for (const item of value) this.collect(given, item, kinds, found);
    } else if (typeof value !== 'string') {
      if (kinds.some((kind) => kind === value.kind)) found.push(value as DesignObject);
      // Tcl knows objects by name, so `get_pins $cell` and `get_clocks $port` mean those of the same name.
      else if (given.command.startsWith('get_')) this.collect(given, value.name, kinds, found);
      else throw new Unsupported(`${given.command} on a ${value.kind} is not supported`);
    } else {
      const items = itemsOf(value, given.at);
      if (items.length === 1 && items[0] === value)
        for (const object of this.search(given, value, kinds)) found.push(object);
      else if (items.length === 1 && /^\{{9}/.test(value)) throw given.error(`expected a name, found ${quote(value)}`);
      else for (const item of items) this.collect(given, item, kinds, found);
    }
  }

  private search(given: Arguments, written: string, kinds: readonly ObjectKind[]): DesignObject[] {
    const pattern = written.replaceAll(given.text('hsc') ?? this.separator, '/');
    const search = {
      hierarchical: given.has('hierarchical'),
      regexp: given.has('regexp'),
      nocase: given.has('nocase'),
    };
    for (const kind of kinds) {
      const found = this.objects
        .matching(kind, pattern, search)
        .filter((object) => kind !== 'clock' || this.constraints.clocks.includes(this.clockOf(object)));
      if (found.length > 0) return found;
    }
    if (!given.has('quiet')) this.unmatched.push({ kind: kinds.join(' or '), pattern: written, at: given.at });
    return [];
  }
}
