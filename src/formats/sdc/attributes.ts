// The attributes of objects, under the names of OpenSTA and of the commercial timers, and the filters that test them.

import { deriveClock } from '../../algorithms/timing/generated-clocks.ts';
import { quote } from '../../core/errors.ts';
import { type Cell, isClockPin, isRegisterCell } from '../../core/gates/library.ts';
import { cellOf, cellPinOf, portOf } from '../../core/gates/netlist.ts';
import { globMatcher } from '../../core/text.ts';
import { MAX_NESTING } from '../limits.ts';
import { Unsupported } from '../tcl/errors.ts';
import { compares } from '../tcl/expression.ts';
import { written } from '../tcl/numbers.ts';
import { type Arguments, booleanOf, textOf, type Value } from '../tcl/values.ts';
import type { DesignObject } from './objects.ts';
import type { Session } from './session.ts';

type Getter = (object: DesignObject, session: Session) => Value | boolean | undefined;

function cellBehind({ kind, index, scope }: DesignObject, { circuit }: Session): Cell | undefined {
  if (kind === 'library cell') return circuit.library.cells[index];
  if (scope || (kind !== 'cell' && kind !== 'pin')) return undefined;
  return cellOf(circuit, kind === 'cell' ? index : circuit.blockOfPin[index]);
}

const ofCell =
  (get: (cell: Cell) => Value | boolean): Getter =>
  (object, session) => {
    const cell = cellBehind(object, session);
    return cell ? get(cell) : object.kind === 'cell' ? false : undefined;
  };

const ownName: Getter = ({ kind, name }) =>
  kind === 'port' || kind === 'clock' ? name : name.slice(name.lastIndexOf('/') + 1);

const direction: Getter = (object, { circuit }) => {
  if (object.direction || (object.kind !== 'pin' && object.kind !== 'port')) return object.direction;
  return (portOf(circuit, circuit.blockOfPin[object.index]) ?? cellPinOf(circuit, object.index))?.direction;
};

const isOfClock: Getter = (object, session) => {
  const { firstPin, blockOfPin } = session.circuit;
  const cell = object.kind === 'pin' && cellBehind(object, session);
  return cell ? isClockPin(cell, object.index - firstPin[blockOfPin[object.index]]) : false;
};

const period: Getter = (object, session) => {
  const { circuit, constraints } = session;
  const clock = object.kind === 'clock' && session.clockOf(object);
  if (!clock || !deriveClock(clock, circuit, constraints.clocks)) return undefined;
  return written(Number((clock.period / circuit.library.units.time).toPrecision(15)), false);
};

const ATTRIBUTES: Readonly<Record<string, Getter>> = {
  full_name: ({ name }) => name,
  name: ownName,
  base_name: ownName,
  lib_pin_name: ownName,
  object_class: ({ kind }) => kind.replace('library ', 'lib_'),
  direction,
  pin_direction: direction,
  port_direction: direction,
  ref_name: (object, session) => object.scope?.module.name ?? cellBehind(object, session)?.name,
  is_hierarchical: ({ scope }) => scope !== undefined,
  is_sequential: ofCell(isRegisterCell),
  is_combinational: ofCell((cell) => !isRegisterCell(cell)),
  area: ofCell(({ area }) => written(area, false)),
  is_clock_pin: isOfClock,
  is_register_clock: isOfClock,
  period,
  is_generated: (object, session) => object.kind === 'clock' && session.clockOf(object).derivation !== undefined,
  is_virtual: (object, session) => object.kind === 'clock' && session.clockOf(object).pins.length === 0,
  sources: (object, session) =>
    object.kind === 'clock' ? session.clockOf(object).pins.map((pin) => session.objects.pin(pin)) : undefined,
};

export function attributeOf(object: DesignObject, name: string, session: Session): Value {
  const value = Object.hasOwn(ATTRIBUTES, name) ? ATTRIBUTES[name](object, session) : undefined;
  if (value === undefined) throw new Unsupported(`the attribute ${quote(name)} of a ${object.kind} is not supported`);
  return typeof value === 'boolean' ? String(value) : value;
}

type Test = (object: DesignObject) => boolean;

const DIRECTIONS = new Map(Object.entries({ in: 'input', out: 'output', bidirect: 'inout' }));

function comparison(name: string, operator: string, stated: string, session: Session): Test {
  const wanted = (name.endsWith('direction') ? DIRECTIONS.get(stated) : undefined) ?? stated;
  const matches = globMatcher(wanted);
  return (object) => {
    const text = textOf(attributeOf(object, name, session));
    if (operator.endsWith('~')) return matches(text) === (operator === '=~');
    return compares(operator, text, name.startsWith('is_') ? String(booleanOf(wanted)) : wanted);
  };
}

/** Parses a filter such as `ref_name =~ DFF* && !is_hierarchical`. */
export function filterOf(text: string, given: Arguments, session: Session): Test {
  const tokens = text.match(/[=!][=~]|[<>]=?|&&|\|\||[!()]|"[^"]*"|\{[^}]*\}|[^\s=!<>&|()]+|\S/g) ?? [];
  const error = (): Unsupported => new Unsupported(`${given.command}: the filter ${quote(text)} is not supported`);
  let at = 0;
  const accept = (...marks: readonly string[]): boolean => marks.includes(tokens[at]?.toLowerCase()) && ++at > 0;

  function term(depth: number): Test {
    if (depth > MAX_NESTING || at >= tokens.length) throw error();
    if (accept('!')) {
      const test = term(depth + 1);
      return (object) => !test(object);
    }
    if (accept('(')) {
      const test = either(depth + 1);
      if (!accept(')')) throw error();
      return test;
    }
    const name = tokens[at++].replace(/^@/, '');
    if (!/^([=!][=~]|[<>]=?)$/.test(tokens[at] ?? '')) return comparison(name, '==', 'true', session);
    const [operator, value = ''] = tokens.slice(at, at + 2);
    at += 2;
    return comparison(name, operator, value.replace(/^["{](.*)["}]$/, '$1'), session);
  }
  function both(depth: number): Test {
    const tests = [term(depth)];
    while (accept('&&', 'and')) tests.push(term(depth));
    return (object) => tests.every((test) => test(object));
  }
  function either(depth: number): Test {
    const tests = [both(depth)];
    while (accept('||', 'or')) tests.push(both(depth));
    return (object) => tests.some((test) => test(object));
  }

  const test = either(0);
  if (at !== tokens.length) throw error();
  return test;
}
