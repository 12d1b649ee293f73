import { dsvFormat } from 'd3-dsv';
import type { TextFile } from '../../core/contracts/format.ts';
import { InputError, type Location, quote, type Warn } from '../../core/errors.ts';
import { refuseAtOnce } from '../../core/findings.ts';
import { type DecimalMark, marksShownBy, numberWith } from './csv-numbers.ts';
import { doubtAbout, knownSpelling } from './spelling.ts';

const DELIMITERS = [',', ';', '\t', '|'];
/** A title and notes may stand above the header. */
const MAX_LINES_ABOVE = 30;
const MAX_COLUMNS = 256;

export interface CsvRow extends Location {
  readonly line: number;
  /** Returns the trimmed cell, or undefined if the table has no such column. */
  cell(column: string): string | undefined;
  /** The number that a cell of this row, or a word in one, stands for. */
  numberOf(word: string): number | undefined;
}

/** Columns are named in lower case, with `_` between words. A file may have them in any order, case and spacing. */
export interface CsvColumns {
  readonly required: readonly string[];
  /** If this list is absent, unknown columns are ignored without a warning. */
  readonly optional?: readonly string[];
}

interface Header {
  readonly index: number;
  readonly delimiter: string;
  readonly columns: string[];
  readonly missing: string[];
}

function columnName(cell: string, known: readonly string[]): string {
  const name = cell.replaceAll('"', '').trim();
  return (name.length < 100 && knownSpelling(name, known)) || name;
}

/** The line that names most of the required columns. */
function likeliestHeader(text: string, { required, optional = [] }: CsvColumns): Header {
  const known = [...required, ...optional];
  const headers = text.split('\n', MAX_LINES_ABOVE).flatMap((line, index) =>
    DELIMITERS.map((delimiter) => {
      const columns = line.split(delimiter, MAX_COLUMNS + 1).map((cell) => columnName(cell, known));
      return { index, delimiter, columns, missing: required.filter((column) => !columns.includes(column)) };
    }),
  );
  return headers.reduce((best, header) => (header.missing.length < best.missing.length ? header : best));
}

export function hasCsvHeader(head: string, required: readonly string[]): boolean {
  return likeliestHeader(head, { required }).missing.length === 0;
}

/** An optional column under a misspelt name would leave its figures out, so that is a mistake and no mere warning. */
function checkColumns(columns: string[], known: CsvColumns, at: Location, warn: Warn, onMistake: Warn): void {
  const { required, optional } = known;
  if (!optional) return;
  const missing = optional.filter((column) => !columns.includes(column));
  for (const column of columns) {
    if (column === '' || required.includes(column) || optional.includes(column)) continue;
    const doubt = doubtAbout(column, missing);
    if (doubt) onMistake(`the column ${doubt}`, at);
    else warn(`passed over the column ${quote(column)}`, at);
  }
}

type NumberReader = (word: string, at: Location) => number | undefined;

/**
 * `1,024` and `1.024` can be read in two ways. The table's other numbers settle which, or else its delimiter does: commas
 * go with a decimal point, and semicolons with a decimal comma. What is still open is a mistake.
 */
function numberReader(cells: readonly string[], delimiter: string, onMistake: Warn): NumberReader {
  const shown = marksShownBy(cells);
  const usual: DecimalMark = delimiter === ';' ? ',' : '.';
  return (word, at) => {
    const [withPoint, withComma] = [numberWith('.', word), numberWith(',', word)];
    if (withPoint === undefined || withComma === undefined || withPoint === withComma) return withPoint ?? withComma;
    const isUsual =
      shown.length === 0 ? delimiter === ',' || word.includes(usual) : word.includes('.') && usual === '.';
    if (shown.length === 1 || isUsual) return numberWith(shown.length === 1 ? shown[0] : usual, word);
    const [small, large] = [withPoint, withComma].sort((a, b) => Math.abs(a) - Math.abs(b));
    onMistake(`${quote(word)} could be ${small} or ${large}; write it as ${word}0 or as ${large}`, at);
    return small;
  };
}

/** The parser takes all that follows an unclosed quote as one cell. */
function checkQuotesClosed(body: string, delimiter: string, file: string, firstLine: number, onMistake: Warn): void {
  const quoted = new RegExp(`(?<![^\\n${delimiter}])"[^"]*(?:""[^"]*)*("?)`, 'g');
  for (const { 1: closing, index } of body.matchAll(quoted)) {
    if (closing) continue;
    const line = firstLine + body.slice(0, index).split('\n').length - 1;
    onMistake('expected a closing quote, found the end of the file; it may be cut off', { file, line });
  }
}

/** The rows under a header that names the required columns. Empty rows and `#` lines are skipped. */
export function readCsv(source: TextFile, known: CsvColumns, warn: Warn, onMistake: Warn = refuseAtOnce): CsvRow[] {
  const { name: file, text } = source;
  const { required } = known;
  const { index, delimiter, columns, missing } = likeliestHeader(text, known);
  const above = text.split('\n', index + 1);
  let line = index + 1;
  if (missing.length > 0) {
    const message = `expected a header with the columns ${required.join(', ')}, found ${quote(above[index])}`;
    throw new InputError(`${message}, which lacks ${missing.join(', ')}`, { file, line });
  }
  if (columns.length > MAX_COLUMNS)
    throw new InputError(`expected at most ${MAX_COLUMNS} columns, found more`, { file, line });
  const twice = columns.find((column, at) => column !== '' && columns.indexOf(column) !== at);
  if (twice) throw new InputError(`expected each column once, found ${quote(twice)} twice`, { file, line });
  checkColumns(columns, known, { file, line }, warn, onMistake);

  const body = text.slice(above.join('\n').length + 1);
  checkQuotesClosed(body, delimiter, file, line + 1, onMistake);
  const rows = dsvFormat(delimiter).parseRows(body, (raw) => {
    const at = { file, line: line + 1 };
    line += raw.join('').split('\n').length;
    const cells = raw.map((cell) => cell.trim());
    const filled = cells.findLastIndex((cell) => cell !== '') + 1;
    if (filled === 0 || (filled < required.length && cells[0].startsWith('#'))) return undefined;
    if (filled > columns.length) throw new InputError(`expected ${columns.length} cells, found ${filled}`, at);
    // A column of row numbers before the table, or of notes apart from it, needs no name. But a nameless column right
    // after a named one may hold the rest of a list that was split at its commas.
    const spilt = cells.find((cell, column) => cell !== '' && columns[column] === '' && columns[column - 1]);
    if (spilt) onMistake(`expected a name in the header for the column of ${quote(spilt)}`, at);
    return { at, cells };
  });
  const marked = rows.flatMap(({ cells }) => cells.filter((cell) => /\d[.,]|[.,]\d/.test(cell)));
  const numberOf = numberReader(marked, delimiter, onMistake);
  return rows.map(({ at, cells }) => ({
    ...at,
    cell: (column) => (columns.includes(column) ? (cells[columns.indexOf(column)] ?? '') : undefined),
    numberOf: (word) => numberOf(word, at),
  }));
}

function unexpectedCell(row: CsvRow, column: string, expected: string): InputError {
  const cell = row.cell(column);
  return new InputError(`expected ${column} as ${expected}, found ${cell ? quote(cell) : 'an empty cell'}`, row);
}

export function numberIn(row: CsvRow, column: string): number {
  const value = row.numberOf(row.cell(column) ?? '');
  if (value === undefined) throw unexpectedCell(row, column, 'a number');
  return value;
}

export function integerIn(row: CsvRow, column: string): number {
  const value = row.numberOf(row.cell(column) ?? '') ?? Number.NaN;
  if (!Number.isInteger(value) || Math.abs(value) >= 1e9) throw unexpectedCell(row, column, 'a whole number');
  return value;
}
