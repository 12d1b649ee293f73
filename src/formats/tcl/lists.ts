// Lists and dictionaries.

import { quote } from '../../core/errors.ts';
import { command, ensemble, plainCommand } from './commands.ts';
import { runLoopBody } from './control.ts';
import type { Definitions, Interpreter } from './interpreter.ts';
import { numberOf } from './numbers.ts';
import { matcherOf, tclGlob } from './patterns.ts';
import { type Arguments, flag, isList, itemsOf, textOf, type Value, weightOf } from './values.ts';

/** A quick command is not charged for its arguments, so this charges it when a list must first be parsed from text. */
function listIn(value: Value, { at }: Arguments, tcl: Interpreter): readonly Value[] {
  if (!isList(value)) tcl.spend(weightOf(value) / 4, at);
  return itemsOf(value, at);
}

function search(given: Arguments): Value {
  const list = given.list(0);
  const matches = matcherOf(given, given.word(1, 'a pattern'), 'glob');
  const start = given.index(given.option('start') ?? '0', list.length);
  const found = [...list.keys()].filter((index) => index >= start && matches(textOf(list[index])) !== given.has('not'));
  const results = found.map((index) => (given.has('inline') ? list[index] : String(index)));
  return given.has('all') ? results : (results[0] ?? (given.has('inline') ? '' : '-1'));
}

const SORT_OPTIONS = 'ascii dictionary integer real increasing decreasing unique nocase index=';

function sort(given: Arguments): Value {
  const keyOf = (item: Value): string | number => {
    const fields = given.has('index') ? itemsOf(item, given.at) : [item];
    const text = textOf(fields[given.index(given.option('index') ?? '0', fields.length)] ?? '');
    if (given.has('integer') || given.has('real')) return numberOf(text);
    // Padded digits sort as numbers do.
    if (given.has('dictionary')) return text.toLowerCase().replace(/\d+/g, (digits) => digits.padStart(20, '0'));
    return given.has('nocase') ? text.toLowerCase() : text;
  };
  const direction = given.has('decreasing') ? -1 : 1;
  const sorted = given
    .list(0)
    .map((item) => ({ item, key: keyOf(item) }))
    .sort((a, b) => direction * (Number(a.key > b.key) - Number(a.key < b.key)));
  return sorted.filter(({ key }, at) => !given.has('unique') || key !== sorted[at + 1]?.key).map(({ item }) => item);
}

function split(given: Arguments): Value {
  const text = given.word(0, 'a text');
  const marks = textOf(given.plain[1] ?? ' \t\n');
  if (!text || !marks) return [...text];
  return text.split(new RegExp(`[${marks.replace(/[\\\]^-]/g, '\\$&')}]`));
}

function spliced(list: readonly Value[], [from, to]: readonly number[], items: readonly Value[]): Value {
  return [...list.slice(0, from), ...items, ...list.slice(to)];
}

function pairsOf(value: Value, given: Arguments): Map<string, Value> {
  const items = itemsOf(value, given.at);
  if (items.length % 2 === 1) throw given.error('expected a value after each key');
  const pairs = new Map<string, Value>();
  for (let at = 0; at < items.length; at += 2) pairs.set(textOf(items[at]), items[at + 1]);
  return pairs;
}

function lookUp(given: Arguments): Value | undefined {
  let found: Value | undefined = given.value(0, 'a dictionary');
  for (const key of given.plain.slice(1)) found = found === undefined ? found : pairsOf(found, given).get(textOf(key));
  return found;
}

function withEntry(dictionary: Value, [key, ...rest]: readonly Value[], given: Arguments): Value {
  const pairs = pairsOf(dictionary, given);
  const value = rest.length > 1 ? withEntry(pairs.get(textOf(key)) ?? [], rest, given) : rest[0];
  return [...pairs.set(textOf(key), value)].flat();
}

const dictionaryIn = (given: Arguments): Map<string, Value> => pairsOf(given.value(0, 'a dictionary'), given);
const MAX_KEYS = 20;

const DICT: Definitions = {
  create: plainCommand((given) => [...pairsOf(given.plain, given)].flat()),
  merge: plainCommand((given) => [...new Map(given.plain.flatMap((each) => [...pairsOf(each, given)]))].flat()),
  exists: plainCommand((given) => flag(lookUp(given) !== undefined)),
  get: plainCommand((given) => {
    const found = lookUp(given);
    if (found === undefined) throw given.error(`there is no key ${quote(given.word(-1, 'a key'))}`);
    return found;
  }),
  keys: plainCommand((given) => [...dictionaryIn(given).keys()].filter(tclGlob(textOf(given.plain[1] ?? '*')))),
  values: plainCommand((given) => [...dictionaryIn(given).values()]),
  size: plainCommand((given) => String(dictionaryIn(given).size)),
  set: plainCommand((given, tcl) => {
    if (given.plain.length < 3 || given.plain.length > MAX_KEYS) throw given.error('expected a few keys and a value');
    const name = given.word(0, "a variable's name");
    const before = tcl.variables.peek(name) ?? [];
    tcl.spend(weightOf(before), given.at);
    return tcl.variables.write(name, withEntry(before, given.plain.slice(1), given));
  }),
  for: plainCommand((given, tcl) => {
    const [keyName = '', valueName = ''] = given.list(0);
    for (const [key, value] of pairsOf(given.value(1, 'a dictionary'), given)) {
      tcl.variables.write(textOf(keyName), key);
      tcl.variables.write(textOf(valueName), value);
      if (!runLoopBody(tcl, given.value(2, 'a body'), given.at)) break;
    }
  }),
};

export const LIST_COMMANDS: Definitions = {
  list: plainCommand(({ plain }) => plain),
  concat: plainCommand(({ plain, at }) => plain.flatMap((value) => itemsOf(value, at))),
  llength: command({ maxWords: 1, isQuick: true }, (given, tcl) =>
    String(listIn(given.value(0, 'a list'), given, tcl).length),
  ),
  lindex: command({ isQuick: true }, (given, tcl) => {
    const indices = given.plain.slice(1).flatMap((index) => listIn(index, given, tcl));
    let value = given.value(0, 'a list');
    for (const index of indices) {
      const list = listIn(value, given, tcl);
      value = list[given.index(index, list.length)] ?? '';
    }
    return value;
  }),
  lappend: command({ isQuick: true }, (given, tcl) => {
    const name = given.word(0, "a variable's name");
    tcl.spend(weightOf(given.plain), given.at);
    tcl.spend(tcl.variables.extend(name, given.plain.slice(1), given.at), given.at);
    return tcl.variables.named(name).value ?? '';
  }),
  lrange: command({ maxWords: 3 }, (given) => given.list(0).slice(...given.range(1, given.list(0).length))),
  lreplace: plainCommand((given) => spliced(given.list(0), given.range(1, given.list(0).length), given.plain.slice(3))),
  linsert: plainCommand((given) => {
    const place = Math.max(given.index(given.value(1, 'an index'), given.list(0).length + 1), 0);
    return spliced(given.list(0), [place, place], given.plain.slice(2));
  }),
  lset: command({ maxWords: 3 }, (given, { variables }) => {
    const name = given.word(0, "a variable's name");
    const list = itemsOf(variables.read(name, given.at), given.at);
    const place = given.index(given.value(1, 'an index'), list.length);
    if (place < 0 || place > list.length) throw given.error('the index is outside the list');
    return variables.write(name, spliced(list, [place, place + 1], [given.value(2, 'a value')]));
  }),
  lassign: plainCommand((given, { variables }) => {
    const list = given.list(0);
    for (const [place, name] of given.plain.slice(1).entries()) variables.write(textOf(name), list[place] ?? '');
    return list.slice(given.plain.length - 1);
  }),
  lrepeat: plainCommand((given, tcl) => {
    const [count, items] = [given.amount(0, 'a count'), given.plain.slice(1)];
    tcl.spend(10 * count * weightOf(items), given.at);
    return Array.from({ length: count }, () => items).flat();
  }),
  lreverse: command({ maxWords: 1 }, (given) => given.list(0).toReversed()),
  lsearch: command({ options: 'all inline not exact glob regexp nocase ascii start=', maxWords: 2 }, search),
  lsort: command({ options: SORT_OPTIONS, maxWords: 1 }, sort),
  join: command({ maxWords: 2 }, (given, tcl) => {
    const [list, between] = [given.list(0), textOf(given.plain[1] ?? ' ')];
    tcl.spend(list.length * between.length, given.at);
    return list.map((item) => textOf(item)).join(between);
  }),
  split: command({ maxWords: 2 }, split),
  dict: ensemble(DICT),
};
