import type { OutputFormat, Reading, SolutionFormat, TextFile } from '../../../core/contracts/format.ts';
import { InputError, quote, quoteSome, type Warn } from '../../../core/errors.ts';
import { Names, unescaped } from '../../../core/gates/names.ts';
import { cellOf } from '../../../core/gates/netlist.ts';
import { indexByName } from '../../../core/lists.ts';
import { lacking, readingOf } from '../../../core/reading.ts';
import { countOf } from '../../../core/text.ts';
import { expectEnd, wordAt } from '../../../formats/text/statements.ts';
import { cellsOf, familyOf, type Sizes, type SizingProblem } from '../model.ts';

function read(file: TextFile, problem: SizingProblem, warn: Warn): Reading<Sizes> {
  const { circuit } = problem.graph;
  const cells = cellsOf(problem);
  const names = new Names(circuit);
  const cellNumbers = indexByName(cells.map(({ name }) => name));
  const sizes = new Int32Array(circuit.gateCount).fill(-1);
  file.text.split('\n').forEach((text, index) => {
    // A spreadsheet saves the two columns with a comma or a semicolon between them.
    const words = text.replace(/^(\s*\S+?)\s*[,;]\s*(?=[^\s,;]+\s*$)/, '$1 ').match(/\S+/g) ?? [];
    const line = { file: file.name, line: index + 1, words };
    const [name = '#'] = line.words;
    const gate = names.gate(name) ?? names.gate(unescaped(name));
    // An escaped name may start with a #.
    if (gate === undefined && (name.startsWith('#') || problem.leftOut.has(name))) return;
    if (gate === undefined) throw new InputError(`${quote(circuit.name)} has no gate ${quote(name)}`, line);
    const cellName = wordAt(line, 1, "a cell's name");
    if (!line.words.at(2)?.startsWith('#')) expectEnd(line, 2);
    const cell = cellNumbers.get(cellName);
    if (cell === undefined) throw new InputError(`cell ${quote(cellName)} is not in the library`, line);
    if (!familyOf(problem, gate).includes(cell)) {
      const swap = `${quote(cellName)} cannot replace ${quote(cellOf(circuit, gate).name)} in ${quote(name)}`;
      throw new InputError(`${swap}: its function, pins or footprint differ`, line);
    }
    if (sizes[gate] >= 0 && sizes[gate] !== cell) throw new InputError(`${quote(name)} is given two cells`, line);
    sizes[gate] = cell;
  });
  if (!file.text.trim()) throw new InputError('expected a gate and its cell, found an empty file', { file: file.name });
  const missing = circuit.blockNames.filter((_, gate) => sizes[gate] < 0);
  const message = `kept the netlist's cell for ${countOf(missing.length, 'gate')} without a line: ${quoteSome(missing)}`;
  if (missing.length > 0) warn(message, { file: file.name });
  const filled = sizes.map((cell, gate) => (cell < 0 ? circuit.cellOfGate[gate] : cell));
  return readingOf(filled, { misfits: lacking(missing, circuit.gateCount, 'gate') });
}

export const sizesFormat: SolutionFormat<SizingProblem, Sizes> & OutputFormat<SizingProblem, Sizes> = {
  id: 'sizes',
  title: 'Cell sizes',
  extensions: ['.sizes'],
  // Two words a line could be anything, so only the name tells.
  sniff: () => false,
  read,
  write(problem, sizes) {
    const cells = cellsOf(problem);
    return Array.from(sizes, (cell, gate) => `${problem.netlist.blockNames[gate]} ${cells[cell].name}\n`).join('');
  },
};
