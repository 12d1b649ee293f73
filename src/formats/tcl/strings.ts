// Tcl's commands for strings, regular expressions and file names.

import { quote } from '../../core/errors.ts';
import { command, ensemble, plainCommand } from './commands.ts';
import { Unsupported } from './errors.ts';
import type { Definition, Definitions, Interpreter } from './interpreter.ts';
import { isWhole, numberOf } from './numbers.ts';
import { regexOf, tclGlob } from './patterns.ts';
import { type Arguments, booleanOf, flag, textOf, type Value } from './values.ts';

const textIn = (given: Arguments, place = 0): string => given.word(place, 'a text');
const folded = (given: Arguments, text: string): string => (given.has('nocase') ? text.toLowerCase() : text);
const ofText = (change: (text: string) => Value): Definition => ({ run: (given) => change(textIn(given)) });

function order(given: Arguments): number {
  const length = given.has('length') ? given.amount('length', 'a length') : undefined;
  const [one, other] = [0, 1].map((place) => folded(given, textIn(given, place)).slice(0, length));
  return Number(one > other) - Number(one < other);
}

const trim = (atLeft: boolean, atRight: boolean): Definition =>
  plainCommand((given) => {
    const text = textIn(given);
    const marks = new Set(textOf(given.plain[1] ?? ' \t\n'));
    let [start, end] = [0, text.length];
    while (atLeft && start < end && marks.has(text[start])) start++;
    while (atRight && start < end && marks.has(text[end - 1])) end--;
    return text.slice(start, end);
  });

function mapped(given: Arguments, tcl: Interpreter): string {
  const pairs = given.list(0).map((item, place) => (place % 2 ? textOf(item) : folded(given, textOf(item))));
  const text = textIn(given, 1);
  const searched = folded(given, text);
  tcl.spend(text.length * pairs.join('').length, given.at);
  let result = '';
  for (let at = 0; at < text.length; ) {
    const key = pairs.findIndex((each, place) => place % 2 === 0 && each !== '' && searched.startsWith(each, at));
    result += key < 0 ? text[at] : (pairs[key + 1] ?? '');
    at += key < 0 ? 1 : pairs[key].length;
  }
  return result;
}

const CLASSES = new Map<string, (text: string) => boolean>([
  ['integer', isWhole],
  ['double', (text) => !Number.isNaN(numberOf(text))],
  ['boolean', (text) => booleanOf(text) !== undefined],
  ['true', (text) => booleanOf(text) === true],
  ['false', (text) => booleanOf(text) === false],
  ['digit', (text) => /^\d+$/.test(text)],
  ['alpha', (text) => /^\p{L}+$/u.test(text)],
  ['alnum', (text) => /^[\p{L}\d]+$/u.test(text)],
  ['space', (text) => /^\s+$/.test(text)],
]);

const STRING: Definitions = {
  length: ofText((text) => String(text.length)),
  tolower: ofText((text) => text.toLowerCase()),
  toupper: ofText((text) => text.toUpperCase()),
  reverse: ofText((text) => [...text].reverse().join('')),
  cat: plainCommand(({ plain }) => plain.map((value) => textOf(value)).join('')),
  trim: trim(true, true),
  trimleft: trim(true, false),
  trimright: trim(false, true),
  equal: command({ options: 'nocase length=' }, (given) => flag(order(given) === 0)),
  compare: command({ options: 'nocase length=' }, (given) => String(order(given))),
  match: command({ options: 'nocase' }, (given) => flag(tclGlob(textIn(given), given.has('nocase'))(textIn(given, 1)))),
  map: command({ options: 'nocase' }, mapped),
  index: plainCommand((given) => textIn(given)[given.index(given.value(1, 'an index'), textIn(given).length)] ?? ''),
  range: plainCommand((given) => textIn(given).slice(...given.range(1, textIn(given).length))),
  last: plainCommand((given) => String(textIn(given, 1).lastIndexOf(textIn(given)))),
  first: plainCommand((given) => {
    const text = textIn(given, 1);
    return String(text.indexOf(textIn(given), given.index(given.plain[2] ?? '0', text.length)));
  }),
  replace: plainCommand((given) => {
    const text = textIn(given);
    const [from, to] = given.range(1, text.length);
    return from < Math.min(to, text.length)
      ? text.slice(0, from) + textOf(given.plain[3] ?? '') + text.slice(to)
      : text;
  }),
  repeat: plainCommand((given, tcl) => {
    const count = given.amount(1, 'a count');
    tcl.spend(count * textIn(given).length, given.at);
    return textIn(given).repeat(count);
  }),
  is: command({ options: 'strict' }, (given) => {
    const test = CLASSES.get(textIn(given));
    if (!test) throw new Unsupported(`string is ${quote(textIn(given))} is not supported`);
    return flag(textIn(given, 1) === '' ? !given.has('strict') : test(textIn(given, 1)));
  }),
};

const RADIX: Readonly<Record<string, number>> = { d: 10, i: 10, u: 10, x: 16, X: 16, o: 8, b: 2 };

function converted(value: number, letter: string, precision = 6): string {
  if (letter in RADIX) return Math.trunc(value).toString(RADIX[letter]);
  if (letter === 'f') return value.toFixed(precision);
  if (letter === 'e') return value.toExponential(precision).replace(/e([+-])(\d)$/, 'e$10$2');
  return String(Number(value.toPrecision(precision || 1)));
}

function format(given: Arguments): string {
  let place = 1;
  const field = /%([-+ 0]*)(\d{0,3})(?:\.(\d{1,2}))?l{0,2}(.?)/g;
  return textIn(given).replace(field, (whole, flags: string, width: string, digits: string | undefined, letter) => {
    if (letter === '%') return '%';
    if (!/^[sdiuxXobfeg]$/.test(letter)) throw new Unsupported(`format ${quote(whole)} is not supported`);
    const word = textIn(given, place++);
    const precision = digits === undefined ? undefined : Number(digits);
    if (letter !== 's' && Number.isNaN(numberOf(word))) throw given.error(`expected a number, found ${quote(word)}`);
    let text = letter === 's' ? word.slice(0, precision) : converted(numberOf(word), letter, precision);
    if (letter === 'X') text = text.toUpperCase();
    if (letter !== 's' && flags.includes('+') && !text.startsWith('-')) text = `+${text}`;
    if (flags.includes('-')) return text.padEnd(Number(width));
    if (!flags.includes('0')) return text.padStart(Number(width));
    return text.replace(/^([+-]?)(.*)/, (_, sign, rest) => sign + rest.padStart(Number(width) - sign.length, '0'));
  });
}

interface Match {
  readonly start: number;
  readonly end: number;
  /** The first group is the whole match. */
  readonly groups: readonly string[];
}

const WORK_PER_MATCHED_CHARACTER = 10;

function matchesIn(given: Arguments, tcl: Interpreter): Match[] {
  const [pattern, text] = [textIn(given), textIn(given, 1)];
  const matcher = regexOf(pattern, given.has('nocase')).matcher(text);
  const matches: Match[] = [];
  tcl.spend(WORK_PER_MATCHED_CHARACTER * (text.length + pattern.length), given.at);
  while ((matches.length === 0 || given.has('all')) && matcher.find()) {
    const groups = Array.from({ length: matcher.groupCount() + 1 }, (_, group) => matcher.group(group) ?? '');
    matches.push({ start: matcher.start(), end: matcher.end(), groups });
    tcl.spend(WORK_PER_MATCHED_CHARACTER * pattern.length, given.at);
  }
  return matches;
}

function regexp(given: Arguments, tcl: Interpreter): Value {
  const matches = matchesIn(given, tcl);
  if (given.has('inline')) return matches.flatMap(({ groups }) => groups);
  const groups = matches.at(-1)?.groups;
  for (const [group, name] of given.plain.slice(2).entries())
    if (groups) tcl.variables.write(textOf(name), groups[group] ?? '');
  return String(matches.length);
}

function regsub(given: Arguments, tcl: Interpreter): Value {
  const [text, template] = [textIn(given, 1), textIn(given, 2)];
  const matches = matchesIn(given, tcl);
  const pieces = matches.map(({ start, groups }, index) => {
    tcl.spend(template.length * (groups[0].length + 1), given.at);
    const filled = template.replace(/\\([\d\\&])|&/g, (_, mark = '0') =>
      /\d/.test(mark) ? (groups[mark] ?? '') : mark,
    );
    return text.slice(matches[index - 1]?.end ?? 0, start) + filled;
  });
  const result = pieces.join('') + text.slice(matches.at(-1)?.end ?? 0);
  if (given.plain.length < 4) return result;
  tcl.variables.write(textIn(given, 3), result);
  return String(matches.length);
}

const joinedPath = (path: string, part: string): string => (!path || part[0] === '/' ? part : `${path}/${part}`);
const extensionOf = (path: string): string => /\.[^./]*$/.exec(path)?.[0] ?? '';

/** The subcommands of `file` that look at a name alone. */
export const PATH_COMMANDS: Definitions = {
  join: plainCommand(({ plain }) => plain.reduce((path: string, part) => joinedPath(path, textOf(part)), '')),
  dirname: ofText((path) => (path.includes('/') ? path.slice(0, path.lastIndexOf('/')) || '/' : '.')),
  tail: ofText((path) => path.slice(path.lastIndexOf('/') + 1)),
  extension: ofText(extensionOf),
  rootname: ofText((path) => path.slice(0, path.length - extensionOf(path).length)),
  normalize: ofText((path) => path),
};

export const STRING_COMMANDS: Definitions = {
  string: ensemble(STRING),
  format: plainCommand(format),
  regexp: command({ options: 'all inline nocase' }, regexp),
  regsub: command({ options: 'all nocase', maxWords: 4 }, regsub),
};
