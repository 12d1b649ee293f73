import { quote } from '../../core/errors.ts';
import { Unsupported } from './errors.ts';
import type { Definition, Definitions } from './interpreter.ts';
import { Arguments, weightOf } from './values.ts';

/** A command such as `string`, whose first word says what it does. */
export function ensemble(table: Definitions): Definition {
  return {
    isQuick: true,
    run(given, tcl) {
      const word = given.word(0, 'a subcommand');
      const name = `${given.command} ${word}`;
      if (!Object.hasOwn(table, word)) throw new Unsupported(`the command ${quote(name)} is not supported`);
      const { options, isQuick, run } = table[word];
      if (!isQuick) tcl.spend(weightOf(given.plain), given.at);
      return run(new Arguments(name, given.plain.slice(1), options?.split(' '), given.at), tcl) ?? '';
    },
  };
}
