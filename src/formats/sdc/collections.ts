// Collections are lists of objects here, so Tcl's own list commands work on them too.

import { unescaped } from '../../core/gates/names.ts';
import { globMatcher } from '../../core/text.ts';
import { command } from '../tcl/commands.ts';
import { LIST_COMMANDS } from '../tcl/lists.ts';
import { type Arguments, flag, type Handle, isList, itemsOf, textOf, type Value } from '../tcl/values.ts';
import { attributeOf, filterOf } from './attributes.ts';
import { type DesignObject, OBJECT_KINDS } from './objects.ts';
import type { SdcCommand, SdcCommands, Session } from './session.ts';

export function distinct<Item extends string | Handle>(items: readonly Item[]): Item[] {
  const keyOf = (item: string | Handle): string => (typeof item === 'string' ? item : `${item.kind} ${item.name}`);
  return [...new Map(items.map((item) => [keyOf(item), item])).values()];
}

function membersOf(value: Value, given: Arguments): (string | Handle)[] {
  if (isList(value)) return value.flatMap((item) => membersOf(item, given));
  return itemsOf(value, given.at) as (string | Handle)[];
}

function without(given: Arguments): Value {
  const removed = membersOf(given.value(1, 'objects'), given).map((item) => unescaped(textOf(item)));
  const names = new Set(removed);
  const patterns = removed.filter((name) => /[*?]/.test(name)).map(globMatcher);
  const isNamed = (name: string): boolean =>
    names.has(name) || names.has(name.replace(/\[\d+\]$/, '')) || patterns.some((matches) => matches(name));
  return membersOf(given.value(0, 'objects'), given).filter((item) => isNamed(textOf(item)) === given.has('intersect'));
}

function joined(values: readonly Value[], given: Arguments): Value {
  const members = membersOf(values, given);
  return given.has('unique') ? distinct(members) : members;
}

const objectsIn = (given: Arguments, session: Session): DesignObject[] =>
  session.find(given, given.value(0, 'objects'), OBJECT_KINDS);

const attribute = (fixed?: string): SdcCommand =>
  command({ options: 'quiet object_type= class=', maxWords: fixed ? 1 : 2 }, (given, session) => {
    const read = (object: DesignObject): Value => attributeOf(object, fixed ?? given.word(1, 'an attribute'), session);
    const values = objectsIn(given, session).map(read);
    return values.length === 1 ? values[0] : values;
  });

const { llength, lindex } = LIST_COMMANDS;

/** A script that counts the matches of a pattern is prepared for there to be none. */
const count: SdcCommand = command(llength, (given, session, tcl) => {
  session.ignoreUnmatched(given);
  return llength.run(given, tcl);
});

export const COLLECTION_COMMANDS: SdcCommands = {
  llength: count,
  sizeof_collection: count,
  index_collection: command(lindex, (given, _, tcl) => lindex.run(given, tcl)),
  copy_collection: command({ maxWords: 1 }, (given) => given.value(0, 'objects')),
  add_to_collection: command({ options: 'unique' }, (given) => joined(given.plain, given)),
  append_to_collection: command({ options: 'unique' }, (given, _, { variables }) => {
    const name = given.word(0, "a variable's name");
    return variables.write(name, joined([variables.peek(name) ?? [], ...given.plain.slice(1)], given));
  }),
  remove_from_collection: command({ options: 'intersect', maxWords: 2 }, without),
  delete_from_list: command({ options: 'intersect', maxWords: 2 }, without),
  compare_collections: command({ maxWords: 2 }, (given) => {
    const namesAt = (place: number): string[] =>
      membersOf(given.value(place, 'objects'), given).map((item) => textOf(item));
    return flag(namesAt(0).sort().join() !== namesAt(1).sort().join());
  }),
  filter_collection: command({ options: '', maxWords: 2 }, (given, session) =>
    objectsIn(given, session).filter(filterOf(given.word(1, 'a filter'), given, session)),
  ),
  sort_collection: command({ options: 'descending', maxWords: 2 }, (given, session) => {
    const keyOf = (object: DesignObject): string => textOf(attributeOf(object, given.word(1, 'an attribute'), session));
    const sorted = objectsIn(given, session).sort((a, b) => Number(keyOf(a) > keyOf(b)) - Number(keyOf(a) < keyOf(b)));
    return given.has('descending') ? sorted.reverse() : sorted;
  }),
  get_attribute: attribute(),
  get_property: attribute(),
  get_object_name: attribute('full_name'),
  get_full_name: attribute('full_name'),
  get_name: attribute('name'),
};
