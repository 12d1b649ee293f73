import { InputError, quote } from '../../core/errors.ts';
import { span } from '../../core/lists.ts';
import { MAX_BUS_BITS, overLimit } from '../limits.ts';
import { attributeOf, type Group, groupsOf, keywordOf, numberOf, textOf } from './syntax.ts';

/** The names that `D[3:0]` stands for. Other brackets may stand in place of the square ones. */
export function bitsOf(name: string, at: Group): string[] {
  const [, bus, from, to, close] = /^(.*\D)(\d+):(\d+)(\D?)$/.exec(name) ?? [];
  if (bus === undefined) return [name];
  if (Math.abs(Number(from) - Number(to)) >= MAX_BUS_BITS) throw overLimit(quote(name), MAX_BUS_BITS, 'bits', at);
  return span(Number(from), Number(to)).map((bit) => `${bus}${bit}${close}`);
}

/** The names of the pins in a bus or a bundle. */
export function membersOf(bus: Group, cell: Group, library: Group): readonly string[] {
  if (bus.name === 'bundle')
    return attributeOf(bus, 'members')?.values.flatMap((value) => value.match(/[^\s,]+/g) ?? []) ?? [];
  const typeName = textOf(bus, 'bus_type') ?? '';
  const type = [...groupsOf(cell, 'type'), ...groupsOf(library, 'type')].find(({ values }) => values[0] === typeName);
  if (!type) throw new InputError(`the bus type ${quote(typeName)} is not defined`, bus);
  const last = (numberOf(type, 'bit_width') ?? 1) - 1;
  const falls = keywordOf(type, 'downto') === 'true';
  const from = numberOf(type, 'bit_from') ?? (falls ? last + (numberOf(type, 'bit_to') ?? 0) : 0);
  const to = numberOf(type, 'bit_to') ?? (falls || from >= last ? from - last : from + last);
  const style = textOf(library, 'bus_naming_style') ?? '%s[%d]';
  const name = style.replace(/%[sd]/g, (field) => (field === '%s' ? bus.values[0] : `${from}:${to}`));
  return bitsOf(name, bus);
}
