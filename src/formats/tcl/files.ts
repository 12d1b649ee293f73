// The `source` and `file` commands, which can reach the design's own files and no others.

import type { TextFile } from '../../core/contracts/format.ts';
import { quote } from '../../core/errors.ts';
import { findIncluded } from '../text/includes.ts';
import { command, ensemble, plainCommand } from './commands.ts';
import { MissingInput } from './errors.ts';
import type { Definition, Definitions, Interpreter } from './interpreter.ts';
import { PATH_COMMANDS } from './strings.ts';
import { type Arguments, flag } from './values.ts';

export function fileCommands(files: readonly TextFile[]): Definitions {
  const read = new Set<TextFile>();
  const find = (given: Arguments, tcl: Interpreter): TextFile | undefined => {
    tcl.spend(20 * files.length, given.at);
    return findIncluded(given.word(0, "a file's name"), given.at.file, files);
  };
  const traits = { options: 'echo verbose continue_on_error encoding=', maxWords: 1, takesPath: true };
  const source: Definition = command(traits, (given, tcl) => {
    const file = find(given, tcl);
    if (!file) throw new MissingInput(`${quote(given.word(0, 'a name'))} is not among the design's files`, given.at);
    const isFirstReading = !read.has(file);
    read.add(file);
    return tcl.runFile(file, isFirstReading);
  });
  const exists: Definition = { run: (given, tcl) => flag(find(given, tcl) !== undefined) };
  return {
    source,
    read_sdc: source,
    file: ensemble({ ...PATH_COMMANDS, exists, isfile: exists, readable: exists }),
    pwd: plainCommand(() => '.'),
  };
}
