// A binding as CSV: one row for each operation. It is a whole design, and also a result of one.

import { csvFormatRows } from 'd3-dsv';
import type { DesignFormat, OutputFormat, SolutionFormat, TextFile } from '../../../core/contracts/format.ts';
import { InputError, OtherDesignError, quote, quoteSome, type Warn } from '../../../core/errors.ts';
import { withMistakes } from '../../../core/findings.ts';
import { indexByName } from '../../../core/lists.ts';
import { readingOf } from '../../../core/reading.ts';
import { type CsvRow, hasCsvHeader, integerIn, numberIn, readCsv } from '../../../formats/text/csv.ts';
import {
  type Binding,
  type CgrraParts,
  type CgrraProblem,
  type Edge,
  type Mapping,
  type Operation,
  TOLERANCE_NS,
} from '../model.ts';
import { checkSize, oneWord } from './names.ts';

const COLUMNS = ['op', 'opcode', 'context', 'x', 'y', 'delay_ns', 'inputs'];
const REQUIRED = ['op', 'context', 'x', 'y'];

/** A name that a spreadsheet would take for a formula gets one more apostrophe. Reading removes it again. */
function guarded(name: string): string {
  return name.replace(/^(?='*[=+\-@])/, "'");
}

function unguarded(word: string): string {
  return word.replace(/^'(?='*[=+\-@])/, '');
}

function operationOf(row: CsvRow): Operation {
  const at = { file: row.file, line: row.line };
  const name = row.cell('op');
  if (!name) throw new InputError('expected the name of an operation, found an empty cell', at);
  const context = integerIn(row, 'context');
  const delayNs = row.cell('delay_ns') ? numberIn(row, 'delay_ns') : undefined;
  if (context < 0) throw new InputError(`expected a context from 0, found ${context}`, at);
  if (delayNs !== undefined && delayNs < 0) throw new InputError(`expected a delay from 0, found ${delayNs}`, at);
  const opcode = unguarded(row.cell('opcode') ?? '').toLowerCase();
  return { name: oneWord(unguarded(name)), opcode, delayNs, context, at };
}

function readMapping(source: TextFile, warn: Warn, onMistake?: Warn): Mapping {
  const { name: file } = source;
  const rows = readCsv(source, { required: REQUIRED, optional: COLUMNS }, warn, onMistake);
  if (rows.length === 0) throw new InputError('expected a row for each operation, found only the header', { file });
  checkSize(rows.length, 0, { file });
  const operations = rows.map(operationOf);
  const indexOfName = new Map<string, number>();
  operations.forEach(({ name, at }, op) => {
    const earlier = indexOfName.get(name);
    if (earlier !== undefined)
      throw new InputError(`expected one row for ${quote(name)}, found another on line ${rows[earlier].line}`, at);
    indexOfName.set(name, op);
  });
  const edges: Edge[] = [];
  operations.forEach(({ name, at }, to) => {
    for (const word of rows[to].cell('inputs')?.match(/\S+/g) ?? []) {
      const from = indexOfName.get(unguarded(word));
      if (from === undefined) {
        const found = `${quote(word)}, which has none`;
        throw new InputError(`expected the inputs of ${quote(name)} to have rows, found ${found}`, at);
      }
      checkSize(0, edges.push({ from, to, carried: false, at }), at);
    }
  });
  const [x, y] = ['x', 'y'].map((column) => Int32Array.from(rows, (row) => integerIn(row, column)));
  return { file, operations, edges, binding: { x, y } };
}

/** Finds the mapping's row for each of a design's operations. It throws unless both have the same operations. */
export function matchRows(mapping: Mapping, names: readonly string[], Mismatch = InputError): number[] {
  const known = new Set(names);
  const { file, operations } = mapping;
  const extra = operations.find(({ name }) => !known.has(name));
  if (extra) throw new Mismatch(`expected an operation of the design, found ${quote(extra.name)}`, extra.at);
  const rowOfName = indexByName(operations.map(({ name }) => name));
  const missing = names.filter((name) => !rowOfName.has(name));
  if (missing.length === 0) return names.map((name) => rowOfName.get(name) ?? 0);
  const found = `found none for ${quoteSome(missing)}; the file has ${operations.length} of ${names.length}`;
  throw new InputError(`expected a row for each operation, ${found}`, { file });
}

export function inOrderOf({ x, y }: Binding, rows: readonly number[]): Binding {
  return { x: Int32Array.from(rows, (row) => x[row]), y: Int32Array.from(rows, (row) => y[row]) };
}

function readResult(file: TextFile, problem: CgrraProblem, warn: Warn): Binding {
  const mapping = readMapping(file, warn);
  const rows = matchRows(mapping, problem.netlist.blockNames, OtherDesignError);
  const retimed: Operation[] = [];
  for (const [op, row] of rows.entries()) {
    const { name, context, delayNs = problem.delayNs[op], at } = mapping.operations[row];
    const own = problem.firstContext + problem.contextOf[op];
    if (Math.abs(delayNs - problem.delayNs[op]) > TOLERANCE_NS) retimed.push(mapping.operations[row]);
    if (context === own) continue;
    const expected = `${quote(name)} in context ${own}, as the design's schedule has it`;
    throw new OtherDesignError(`expected ${expected}, found ${context}`, at);
  }
  if (retimed.length > 0)
    warn(`the design's delays are used, which differ for ${quoteSome(retimed.map(({ name }) => name))}`, retimed[0].at);
  return inOrderOf(mapping.binding, rows);
}

function write({ graph, flow, contextOf, firstContext, delayNs }: CgrraProblem, { x, y }: Binding): string {
  const names = graph.operations.map(({ name }) => guarded(name));
  const rows = graph.operations.map(({ opcode }, op) => [
    names[op],
    guarded(opcode),
    ...[firstContext + contextOf[op], x[op], y[op], delayNs[op]].map(String),
    flow.producers[op].map((producer) => names[producer]).join(' '),
  ]);
  return `${csvFormatRows([COLUMNS, ...rows])}\n`;
}

const FORMAT = {
  id: 'binding',
  title: 'CSV binding',
  extensions: ['.csv'],
  sniff: (head: string) => hasCsvHeader(head, REQUIRED),
};

export const bindingAsDesign: DesignFormat<CgrraParts> = {
  ...FORMAT,
  read: (file, warn) => withMistakes(file.name, (onMistake) => ({ mapping: readMapping(file, warn, onMistake) })),
};

export const binding: SolutionFormat<CgrraProblem, Binding> & OutputFormat<CgrraProblem, Binding> = {
  ...FORMAT,
  read: (file, problem, warn) => readingOf(readResult(file, problem, warn)),
  write,
};
