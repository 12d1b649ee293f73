import { InputError, quote } from '../../core/errors.ts';
import type { Cell, CellArc, CellPin, Direction } from '../../core/gates/library.ts';
import { indexByName } from '../../core/lists.ts';
import { caveatOf, readArcs } from './arcs.ts';
import { bitsOf, membersOf } from './buses.ts';
import { canonical, logicOf } from './logic.ts';
import { attributeOf, type Group, groupsOf, keywordOf, numberOf, numbersIn, textOf } from './syntax.ts';
import type { Context } from './tables.ts';

const DIRECTIONS: readonly string[] = ['input', 'output', 'inout', 'internal'];
const STATE_GROUPS = ['ff', 'latch', 'ff_bank', 'latch_bank', 'statetable'];
const STATE_FUNCTIONS = /^(next_state|clocked_on|clear$|preset$|data_in|enable)/;

/**
 * Returns a group for each pin, merged with that of its bus, and the pins behind each name that a netlist can connect.
 */
function declaredPins(cell: Group, context: Context): [Map<string, Group>, Map<string, readonly string[]>] {
  const pins = new Map<string, Group>();
  const ports = new Map<string, readonly string[]>();
  const declare = (name: string, group: Group): void => {
    const earlier = pins.get(name);
    const attributes = [...(earlier?.attributes ?? []), ...group.attributes];
    pins.set(name, { ...group, attributes, groups: [...(earlier?.groups ?? []), ...group.groups] });
  };
  for (const group of groupsOf(cell, 'pin', 'bus', 'bundle')) {
    const names = group.name === 'pin' ? group.values : membersOf(group, cell, context.library);
    for (const name of names) declare(name, group);
    for (const member of groupsOf(group, 'pin'))
      for (const name of member.values.flatMap((value) => bitsOf(value, member))) declare(name, member);
    if (group.name === 'bus') ports.set(group.values[0], names);
    else for (const name of names) ports.set(name, [name]);
  }
  for (const { values } of groupsOf(cell, 'pg_pin')) ports.set(values[0], []);
  return [pins, ports];
}

function directionOf(name: string, pin: Group): string {
  const direction = keywordOf(pin, 'direction') ?? '';
  if (DIRECTIONS.includes(direction)) return direction;
  throw new InputError(`expected the direction of pin ${quote(name)}, found ${quote(direction)}`, pin);
}

function readPin(name: string, pin: Group, { library, units }: Context): CellPin {
  const direction = directionOf(name, pin) as Direction;
  const plain = numberOf(pin, 'capacitance') ?? numberOf(library, `default_${direction}_pin_cap`) ?? 0;
  const limit = (attribute: string): number =>
    numberOf(pin, attribute) ?? (numberOf(library, `default_${attribute}`) || Number.POSITIVE_INFINITY);
  const ranges = ['rise', 'fall'].map((edge) => {
    const range = attributeOf(pin, `${edge}_capacitance_range`);
    const bounds = range ? numbersIn(range).slice(0, 2) : [numberOf(pin, `${edge}_capacitance`) ?? plain];
    return bounds.map((bound) => bound * units.capacitance);
  });
  const [stated, floating] = ['function', 'three_state'].map((attribute) => attributeOf(pin, attribute));
  const logic = stated && logicOf(stated);
  return {
    name,
    direction,
    capacitance: ranges.map((bounds) => Math.max(...bounds)),
    capacitanceRange: ranges.map((bounds) => Math.max(...bounds) - Math.min(...bounds)),
    maxLoad: direction === 'input' ? Number.POSITIVE_INFINITY : limit('max_capacitance') * units.capacitance,
    maxSlew: limit('max_transition') * units.time,
    // An output that can float is no function of its data input alone.
    logic: floating ? undefined : logic,
    threeState: floating && { data: logic, floats: logicOf(floating) },
  };
}

/**
 * Takes the leakage of the whole cell if it is given, then the unconditional one, then the mean over the conditions.
 */
function leakageOf(cell: Group, { library }: Context): number {
  const states = groupsOf(cell, 'leakage_power');
  const plain = states.filter((state) => textOf(state, 'when') === undefined);
  const counted = plain.length > 0 ? plain : states;
  const conditions = new Set(counted.map((state) => textOf(state, 'when'))).size;
  const mean = counted.reduce((sum, state) => sum + (numberOf(state, 'value') ?? 0) / conditions, 0);
  const usual = numberOf(library, 'default_cell_leakage_power') ?? 0;
  return numberOf(cell, 'cell_leakage_power') ?? (conditions > 0 ? mean : usual);
}

function behaviourOf(cell: Group, pins: readonly CellPin[], groups: Group[], arcs: CellArc[]): string | undefined {
  const functions = groups.map((group) =>
    ['function', 'three_state', 'state_function'].flatMap((name) => {
      const attribute = attributeOf(group, name);
      return attribute ? `${name} ${canonical(attribute)}` : [];
    }),
  );
  if (pins.some(({ direction }, pin) => direction !== 'input' && functions[pin].length === 0)) return undefined;
  const state = groupsOf(cell, ...STATE_GROUPS).map(({ name, values, attributes }) => [
    name,
    values,
    attributes.map((each) => `${each.name} ${STATE_FUNCTIONS.test(each.name) ? canonical(each) : each.values}`).sort(),
  ]);
  const supplies = groupsOf(cell, 'pg_pin').map(({ values }) => values[0]);
  const directions = pins.map(({ name, direction }) => [name, direction]);
  const ends = arcs.map(({ kind, from, fromEdge, to, toEdge }) => [kind, from, fromEdge, to, toEdge]);
  return JSON.stringify([directions, supplies.sort(), functions, state, ends]);
}

export function readCell(cell: Group, context: Context): Cell {
  const [name] = cell.values;
  if (!name) throw new InputError("expected a cell's name", cell);
  const [declared, portNames] = declaredPins(cell, context);
  const internal = new Set([...declared].filter((pin) => directionOf(...pin) === 'internal').map(([pin]) => pin));
  const outer = [...declared].filter(([pin]) => !internal.has(pin)).sort(([a], [b]) => (a < b ? -1 : 1));
  const pins = outer.map(([pin, group]) => readPin(pin, group, context));
  const groups = outer.map(([, group]) => group);
  const numbers = indexByName(outer.map(([pin]) => pin));
  const outerPorts = [...portNames].filter(([port]) => !internal.has(port));
  const ports = new Map(outerPorts.map(([port, names]) => [port, names.flatMap((pin) => numbers.get(pin) ?? [])]));
  const all = readArcs({ pins, ports, internal, timings: groups.map((pin) => groupsOf(pin, 'timing')) }, context);
  const isLatch = groupsOf(cell, 'latch', 'latch_bank').length > 0 && all.some(({ kind }) => kind === 'launch');
  // Paths end at a latch, or every loop through one would count as combinational.
  const arcs = isLatch ? all.filter(({ kind }) => kind !== 'logic') : all;
  const [caveat] = [...declared].flatMap(([pin, group]) => caveatOf(pin, group, internal, context) ?? []);
  return {
    name,
    area: numberOf(cell, 'area') ?? 0,
    leakage: leakageOf(cell, context) * context.leakageUnit,
    footprint: textOf(cell, 'cell_footprint'),
    threshold: textOf(cell, 'threshold_voltage_group') ?? textOf(context.library, 'default_threshold_voltage_group'),
    dontUse: keywordOf(cell, 'dont_use') === 'true',
    dontTouch: keywordOf(cell, 'dont_touch') === 'true',
    isLatch,
    pins,
    ports,
    arcs,
    behaviour: caveat ? undefined : behaviourOf(cell, pins, groups, arcs),
    caveat: caveat && { ...caveat, message: `cell ${quote(name)}: ${caveat.message}` },
  };
}
