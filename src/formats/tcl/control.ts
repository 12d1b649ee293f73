// Variables, branches, loops and procedures.

import { type Location, quote } from '../../core/errors.ts';
import { command, ensemble, plainCommand } from './commands.ts';
import { ScriptError } from './errors.ts';
import { type Definition, type Definitions, type Interpreter, Jump, WORK_PER_ERROR } from './interpreter.ts';
import { isWhole, numberOf } from './numbers.ts';
import { matcherOf, tclGlob } from './patterns.ts';
import { ScriptParser } from './script.ts';
import { type Arguments, flag, isList, itemsOf, textOf, type Value, weightOf } from './values.ts';

const nameIn = (given: Arguments): string => given.word(0, "a variable's name");
const joinedText = (words: readonly Value[]): string => words.map((word) => textOf(word)).join(' ');

/** Returns whether the loop goes on. */
export function runLoopBody(tcl: Interpreter, body: Value, at: Location, results?: Value[]): boolean {
  try {
    const result = tcl.evaluate(body, at);
    results?.push(result);
    return true;
  } catch (error) {
    if (error instanceof Jump && error.kind !== 'return') return error.kind === 'continue';
    throw error;
  }
}

function runIf(given: Arguments, tcl: Interpreter): Value {
  const words = given.plain.filter((word) => word !== 'then' && word !== 'else' && word !== 'elseif');
  if (words.length < 2) throw given.error('expected a condition and a body');
  let next = 0;
  while (next + 1 < words.length && !tcl.holds(words[next], given.at)) next += 2;
  return tcl.evaluate(words[next + 1] ?? words[next] ?? '', given.at);
}

function runSwitch(given: Arguments, tcl: Interpreter): Value {
  const subject = given.word(0, 'a value');
  const cases = given.plain.length === 2 ? given.list(1) : given.plain.slice(1);
  if (cases.length % 2 === 1) throw given.error('expected a body after each pattern');
  const isChosen = (pattern: Value, place: number): boolean =>
    place % 2 === 0 &&
    ((pattern === 'default' && place + 2 === cases.length) || matcherOf(given, textOf(pattern), 'exact')(subject));
  const chosen = cases.findIndex(isChosen);
  const body = cases.find((each, place) => chosen >= 0 && place > chosen && place % 2 === 1 && each !== '-');
  return tcl.evaluate(body ?? '', given.at);
}

function runForeach(given: Arguments, tcl: Interpreter, results?: Value[]): void {
  if (given.plain.length < 3 || given.plain.length % 2 === 0)
    throw given.error('expected variables, a list and a body');
  const body = given.value(-1, 'a body');
  const walks = Array.from({ length: given.plain.length >> 1 }, (_, walk) => ({
    names: given.list(2 * walk).map((name) => textOf(name)),
    items: given.list(2 * walk + 1),
  }));
  for (let turn = 0; walks.some(({ names, items }) => turn * names.length < items.length); turn++) {
    for (const { names, items } of walks) {
      tcl.spend(names.length, given.at);
      for (const [place, name] of names.entries()) tcl.variables.write(name, items[turn * names.length + place] ?? '');
    }
    if (!runLoopBody(tcl, body, given.at, results)) break;
  }
}

function repeat(tcl: Interpreter, test: Value, body: Value, step: Value, at: Location): void {
  while (tcl.holds(test, at) && runLoopBody(tcl, body, at)) tcl.evaluate(step, at);
}

function defineProcedure(definition: Arguments, tcl: Interpreter): void {
  const parameters = definition.list(1).map((parameter) => itemsOf(parameter, definition.at));
  const body = definition.value(2, 'a body');
  const takesMore = parameters.at(-1)?.[0] === 'args';
  const run = (given: Arguments): Value => {
    parameters.forEach(([name = '', usual], place) => {
      const isRest = takesMore && place === parameters.length - 1;
      const value = isRest ? given.plain.slice(place) : (given.plain[place] ?? usual);
      if (value === undefined) throw given.error(`expected a value for ${quote(textOf(name))}`);
      tcl.variables.write(textOf(name), value);
    });
    try {
      return tcl.evaluate(body, definition.at);
    } catch (error) {
      if (error instanceof Jump && error.kind === 'return') return error.value;
      throw error;
    }
  };
  tcl.definitions.set(definition.word(0, 'a name').replace(/^::/, ''), {
    isQuick: true,
    maxWords: takesMore ? undefined : parameters.length,
    run: (given) => tcl.variables.atLevel(tcl.variables.level + 1, () => run(given)),
  });
}

function runReturn(given: Arguments): never {
  const { plain } = given;
  const value = plain.length % 2 === 1 ? given.value(-1, 'a value') : '';
  if (plain[0] === '-code' && plain[1] === 'error') throw new ScriptError(quote(textOf(value)), given.at);
  throw new Jump('return', value);
}

function runCatch(given: Arguments, tcl: Interpreter): Value {
  let outcome: [code: number, result: Value];
  try {
    outcome = [0, tcl.evaluate(given.value(0, 'a script'), given.at)];
  } catch (error) {
    tcl.spend(WORK_PER_ERROR, given.at);
    if (error instanceof Jump) outcome = [2 + ['return', 'break', 'continue'].indexOf(error.kind), error.value];
    else if (error instanceof ScriptError) outcome = [1, error.reason];
    else throw error;
  }
  if (given.plain.length > 1) tcl.variables.write(given.word(1, "a variable's name"), outcome[1]);
  return String(outcome[0]);
}

/** Joins words into a command. Design objects among them stay objects, unless the text must be substituted again. */
function scriptOf(words: readonly Value[], at: Location): Value {
  if (words.length === 1) return words[0];
  const isPlain = words.every((word) => typeof word !== 'string' || !/[$[;\n\\]/.test(word));
  return isPlain ? words.flatMap((word) => itemsOf(word, at)) : joinedText(words);
}

/** Splits the arguments of `upvar` or `uplevel` into the level and the remaining words. */
function levelAndWords({ plain, at }: Arguments, tcl: Interpreter): [number, Value[]] {
  const isStated = typeof plain[0] === 'string' && /^#?\d+$/.test(plain[0]);
  return [tcl.variables.levelOf(isStated ? textOf(plain[0]) : '1', at), plain.slice(Number(isStated))];
}

function increment(given: Arguments, { variables }: Interpreter): Value {
  const terms = [variables.peek(nameIn(given)) ?? '0', given.plain[1] ?? '1'].map((term) => textOf(term));
  const odd = terms.find((term) => !isWhole(term));
  if (odd !== undefined) throw given.error(`expected a whole number, found ${quote(odd)}`);
  return variables.write(nameIn(given), String(numberOf(terms[0]) + numberOf(terms[1])));
}

function elementsIn(given: Arguments, tcl: Interpreter): [string, Value][] {
  const matches = tclGlob(textOf(given.plain[1] ?? '*'));
  const elements = tcl.variables.elementsOf(nameIn(given));
  tcl.spend(10 * elements.length, given.at);
  return elements.filter(([key]) => matches(key));
}

const ARRAY: Definitions = {
  exists: plainCommand((given, tcl) => flag(elementsIn(given, tcl).length > 0)),
  size: plainCommand((given, tcl) => String(elementsIn(given, tcl).length)),
  names: plainCommand((given, tcl) => elementsIn(given, tcl).map(([key]) => key)),
  get: plainCommand((given, tcl) => elementsIn(given, tcl).flat()),
  set: plainCommand((given, { variables }) => {
    const items = given.list(1);
    for (let at = 0; at < items.length; at += 2)
      variables.write(`${nameIn(given)}(${textOf(items[at])})`, items[at + 1] ?? '');
  }),
  unset: plainCommand((given, tcl) => {
    for (const [key] of elementsIn(given, tcl)) tcl.variables.unset(`${nameIn(given)}(${key})`);
  }),
};

const commandNames = plainCommand((given, tcl) =>
  [...tcl.definitions.keys()].filter(tclGlob(textOf(given.plain[0] ?? '*'))),
);

const INFO: Definitions = {
  exists: plainCommand((given, tcl) => {
    const { value, elements } = tcl.variables.named(nameIn(given));
    return flag(value !== undefined || (elements !== undefined && elementsIn(given, tcl).length > 0));
  }),
  script: plainCommand((_, { files }) => files.at(-1)?.name ?? ''),
  commands: commandNames,
  procs: commandNames,
  level: plainCommand((_, { variables }) => String(variables.level)),
  tclversion: plainCommand(() => '8.6'),
};

const jump = (kind: Jump['kind']): Definition =>
  command({ maxWords: 0 }, () => {
    throw new Jump(kind);
  });

export const CONTROL_COMMANDS: Definitions = {
  set: command({ maxWords: 2, isQuick: true }, (given, { variables }) =>
    given.plain.length > 1 ? variables.write(nameIn(given), given.plain[1]) : variables.read(nameIn(given), given.at),
  ),
  unset: command({ options: 'nocomplain' }, ({ plain }, { variables }) => {
    for (const name of plain) variables.unset(textOf(name));
  }),
  incr: command({ maxWords: 2 }, increment),
  global: plainCommand(({ plain }, { variables }) => {
    for (const name of plain) variables.link(textOf(name), textOf(name), 0);
  }),
  upvar: plainCommand((given, tcl) => {
    const [level, words] = levelAndWords(given, tcl);
    for (let at = 0; at + 1 < words.length; at += 2)
      tcl.variables.link(textOf(words[at + 1]), textOf(words[at]), level);
  }),
  uplevel: plainCommand((given, tcl) => {
    const [level, words] = levelAndWords(given, tcl);
    return tcl.variables.atLevel(level, () => tcl.evaluate(scriptOf(words, given.at), given.at));
  }),
  array: ensemble(ARRAY),
  info: ensemble(INFO),
  expr: plainCommand(({ plain, at }, tcl) => tcl.calculate(joinedText(plain), at)),
  if: command({ isQuick: true }, runIf),
  switch: command({ options: 'exact glob regexp nocase' }, runSwitch),
  while: command({ maxWords: 2 }, (given, tcl) =>
    repeat(tcl, given.value(0, 'a test'), given.value(1, 'a body'), '', given.at),
  ),
  for: command({ maxWords: 4 }, (given, tcl) => {
    const body = given.value(3, 'a start, a test, a step and a body');
    const [start, test, step] = given.plain;
    tcl.evaluate(start, given.at);
    repeat(tcl, test, body, step, given.at);
  }),
  foreach: plainCommand((given, tcl) => runForeach(given, tcl)),
  foreach_in_collection: command({ maxWords: 3 }, (given, tcl) => runForeach(given, tcl)),
  lmap: plainCommand((given, tcl) => {
    const results: Value[] = [];
    runForeach(given, tcl, results);
    return results;
  }),
  break: jump('break'),
  continue: jump('continue'),
  proc: command({ maxWords: 3 }, defineProcedure),
  return: command({ isQuick: true }, runReturn),
  catch: command({ maxWords: 3 }, runCatch),
  error: plainCommand((given) => {
    throw given.error(quote(given.word(0, 'a message')));
  }),
  eval: plainCommand(({ plain, at }, tcl) => tcl.evaluate(scriptOf(plain, at), at)),
  subst: command({ options: '', maxWords: 1 }, (given, tcl) =>
    tcl.valueOf(new ScriptParser(given.word(0, 'a text'), given.at).wholeWord(), given.at),
  ),
  append: command({ isQuick: true }, (given, tcl) => {
    const before = tcl.variables.peek(nameIn(given)) ?? '';
    tcl.spend(weightOf(given.plain) + (isList(before) ? weightOf(before) : 0), given.at);
    const text = given.plain.slice(1).reduce((sum: string, more) => sum + textOf(more), textOf(before));
    return tcl.variables.write(nameIn(given), text);
  }),
};
