// A netlist in a project of version 0.1.0 is kept, because the project's placements name its blocks. That version lost
// asynchronous resets and memory contents in synthesis. The log and the sources show where, and those are listed as
// unchecked.

import { remarksOf } from '../../../../compute/yosys/warnings.ts';
import type { TextFile } from '../../../../core/contracts/format.ts';
import { locate } from '../../../../core/errors.ts';
import { stem } from '../../../../formats/text/paths.ts';
import { fillsBeforeReading } from '../../../../formats/verilog/rtl/memories.ts';
import { tokenize } from '../../../../formats/verilog/rtl/tokens.ts';
import { type Synthesis, synthesizedFile } from './record.ts';

const REMEDY = 'open the sources without the project to synthesize them again';

export function withNotes({ purpose, blif, log }: Synthesis, sources: readonly TextFile[], digest: string): TextFile {
  const at = { file: sources[0].name };
  const resets = /^Replacing \S+ \(\$\S*\)/m.test(log)
    ? [locate('the saved netlist has synchronous resets in the place of asynchronous ones', at)]
    : [];
  const memories = sources
    .flatMap((file) => (file.text.includes('$readmem') ? fillsBeforeReading(tokenize(file)) : []))
    .map((call) => locate('the saved netlist lacks the contents that are read here', call));
  const remarks = remarksOf(log).flatMap(({ line, harmless }) =>
    harmless ? [] : locate(`Yosys said of the saved netlist: ${line}`, at),
  );
  const unchecked = [...resets, ...memories, ...remarks.slice(0, 1)].map((entry) => `${entry}; ${REMEDY}`);
  const notes = { digest, ...at, top: stem(blif.name), warnings: [], unchecked };
  return synthesizedFile(purpose, notes, blif.text.replace(/^.*\n/, ''), log);
}
