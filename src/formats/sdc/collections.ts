// Collections are lists of objects here, so Tcl's own list commands work on them too.

import { unescaped } from '../../core/gates/names.ts';
import { globMatcher } from '../../core/text.ts';
import type { Definition, Definitions } from '../tcl/interpreter.ts';
import { LIST_COMMANDS } from '../tcl/lists.ts';
import { type Arguments, flag, type Handle, isList, itemsOf, textOf, type Value } from '../tcl/values.ts';
import { attributeOf, filterOf } from './attributes.ts';
import type { DesignObject } from './objects.ts';
import type { Session } from './session.ts';

const ANY_KIND = ['clock', 'port', 'cell', 'pin', 'net', 'library cell', 'library pin', 'design', 'library'] as const;

export function distinct<Item extends string | Handle>(items: readonly Item[]): Item[] {
  return [
    ...new Map(items.map((item) => [typeof item === 'string' ? item : `${item.kind} ${item.name}`, item])).values(),
  ];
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

export function collectionCommands(session: Session): Definitions {
  const objectsIn = (given: Arguments): DesignObject[] => session.find(given, given.value(0, 'objects'), ANY_KIND);
  const attribute = (fixed?: string): Definition => ({
    options: 'quiet object_type= class=',
    most: fixed ? 1 : 2,
    run(given) {
      const values = objectsIn(given).map((object) =>
        attributeOf(object, fixed ?? given.word(1, 'an attribute'), session),
      );
      return values.length === 1 ? values[0] : values;
    },
  });
  // A script that counts what a pattern found is ready for it to find nothing.
  const count: Definition = {
    ...LIST_COMMANDS.llength,
    run(given, tcl) {
      session.excuse(given);
      return LIST_COMMANDS.llength.run(given, tcl) ?? '';
    },
  };
  const removal: Definition = { options: 'intersect', most: 2, run: without };
  return {
    llength: count,
    sizeof_collection: count,
    index_collection: LIST_COMMANDS.lindex,
    copy_collection: { most: 1, run: (given) => given.value(0, 'objects') },
    add_to_collection: { options: 'unique', run: (given) => joined(given.plain, given) },
    append_to_collection: {
      options: 'unique',
      run(given, tcl) {
        const name = given.word(0, "a variable's name");
        const members = joined([tcl.variables.peek(name) ?? [], ...given.plain.slice(1)], given);
        return tcl.variables.write(name, members);
      },
    },
    remove_from_collection: removal,
    delete_from_list: removal,
    compare_collections: {
      most: 2,
      run(given) {
        const [one, other] = [0, 1].map((place) =>
          membersOf(given.value(place, 'objects'), given).map((item) => textOf(item)),
        );
        return flag(one.sort().join() !== other.sort().join());
      },
    },
    filter_collection: {
      options: '',
      most: 2,
      run: (given) => objectsIn(given).filter(filterOf(given.word(1, 'a filter'), given, session)),
    },
    sort_collection: {
      options: 'descending',
      most: 2,
      run(given) {
        const keyOf = (object: DesignObject): string =>
          textOf(attributeOf(object, given.word(1, 'an attribute'), session));
        const sorted = objectsIn(given).sort((a, b) => Number(keyOf(a) > keyOf(b)) - Number(keyOf(a) < keyOf(b)));
        return given.has('descending') ? sorted.reverse() : sorted;
      },
    },
    get_attribute: attribute(),
    get_property: attribute(),
    get_object_name: attribute('full_name'),
    get_full_name: attribute('full_name'),
    get_name: attribute('name'),
  };
}
