import { quote } from '../../core/errors.ts';
import { Unsupported } from './errors.ts';
import type { CommandTraits, Definition, Definitions, Run } from './interpreter.ts';
import { Arguments, weightOf } from './values.ts';

export function command<Context extends unknown[]>(traits: CommandTraits, run: Run<Context>): Definition<Context> {
  return { ...traits, run };
}

/** Defines a command that takes any number of words, and no options. */
export function plainCommand(run: Definition['run']): Definition {
  return { run };
}

/** Defines a command such as `string`, whose first word selects a subcommand. */
export function ensemble(table: Definitions): Definition {
  return command({ isQuick: true }, (given, tcl) => {
    const word = given.word(0, 'a subcommand');
    const name = `${given.command} ${word}`;
    if (!Object.hasOwn(table, word)) throw new Unsupported(`the command ${quote(name)} is not supported`);
    const { options, isQuick, run } = table[word];
    if (!isQuick) tcl.spend(weightOf(given.plain), given.at);
    return run(new Arguments(name, given.plain.slice(1), options?.split(' '), given.at), tcl) ?? '';
  });
}
