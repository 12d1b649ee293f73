// A matrix as a task graph: a task for each row, and an edge for each entry off the diagonal.

import type { DesignFormat, TextFile } from '../../../core/contracts/format.ts';
import { InputError, quote, type Warn } from '../../../core/errors.ts';
import { withMistakes } from '../../../core/findings.ts';
import { formatCount } from '../../../core/text.ts';
import { LIMITS } from '../../../formats/limits.ts';
import { expectEnd, integerWithin, type Statement, unexpected } from '../../../formats/text/statements.ts';
import type { GraphFile, MappingParts } from '../model.ts';
import { graphOfPairs } from '../topology/graph.ts';
import { checkEdgeEnds, filledLinesOf } from './lines.ts';

const BANNER = /^\s*%%?MatrixMarket\b(.*)/i;
const VALUES_OF_FIELD: ReadonlyMap<string, number> = new Map([
  ['pattern', 0],
  ['real', 1],
  ['double', 1],
  ['integer', 1],
  ['complex', 2],
]);

interface Banner {
  /** Whether every value is listed, column by column, instead of the entries with their rows and columns. */
  readonly isArray: boolean;
  /** How many numbers make a value, if the file says. */
  readonly values?: number;
  readonly symmetry?: string;
}

/** `ends` holds the two tasks of each edge in turn. The other two count the file's entries. */
interface Entries {
  readonly ends: number[];
  readonly found: number;
  readonly stated: number;
}

function readBanner({ name: file, text }: TextFile, warn: Warn): Banner {
  const banner = BANNER.exec(text);
  if (!banner) {
    warn('found no %%MatrixMarket line, so this is read as a matrix in coordinate form', { file, line: 1 });
    return { isArray: false };
  }
  const at = { file, line: banner[0].split('\n').length };
  const [object, form, field = '', symmetry] = banner[1].trim().toLowerCase().split(/\s+/);
  if (object !== 'matrix' || !['coordinate', 'array'].includes(form))
    throw new InputError(`expected "matrix coordinate" or "matrix array", found ${quote(banner[1].trim())}`, at);
  const values = VALUES_OF_FIELD.get(field);
  if (values === undefined)
    throw new InputError(`expected one of ${[...VALUES_OF_FIELD.keys()].join(', ')}, found ${quote(field)}`, at);
  return { isArray: form === 'array', values, symmetry };
}

function addEdge(ends: number[], row: number, column: number, at: Statement): void {
  // A general matrix lists each edge twice.
  if (row !== column) checkEdgeEnds(ends.push(row, column) / 2, at);
}

function readCoordinates(lines: Iterable<Statement>, size: Statement, rows: number, { values }: Banner): Entries {
  const stated = integerWithin(size, 2, 'a number of entries', 0);
  expectEnd(size, 3);
  const ends: number[] = [];
  let found = 0;
  for (const line of lines) {
    const row = integerWithin(line, 0, 'a row', 1, rows);
    const column = integerWithin(line, 1, 'a column', 1, rows);
    if (line.words.length < 2 + (values ?? 0)) throw unexpected(line, line.words.length, 'a value');
    expectEnd(line, 2 + (values ?? 2));
    addEdge(ends, row - 1, column - 1, line);
    found++;
  }
  return { ends, found, stated };
}

/** A symmetric matrix lists each column from the diagonal down. A skew-symmetric one starts below the diagonal. */
function readArray(lines: Iterable<Statement>, size: Statement, rows: number, banner: Banner): Entries {
  const { values = 1, symmetry = 'general' } = banner;
  expectEnd(size, 2);
  const skew = Number(symmetry === 'skew-symmetric');
  const firstRowOf = (column: number): number => (symmetry === 'general' ? 0 : column + skew);
  const stated = symmetry === 'general' ? rows * rows : (rows * (rows + 1)) / 2 - skew * rows;
  const ends: number[] = [];
  let [found, column, row] = [0, 0, firstRowOf(0)];
  for (const line of lines) {
    if (found++ === stated) throw unexpected(line, 0, `the end of the file after ${formatCount(stated)} values`);
    expectEnd(line, values);
    // Fortran writes its exponents with a D.
    const numbers = line.words.map((word) => Number(word.replace(/d/i, 'e')));
    if (numbers.some(Number.isNaN)) throw unexpected(line, numbers.findIndex(Number.isNaN), 'a value');
    if (numbers.some((value) => value !== 0)) addEdge(ends, row, column, line);
    if (++row === rows) row = firstRowOf(++column);
  }
  return { ends, found, stated };
}

function readMatrix(source: TextFile, warn: Warn, onMistake: Warn): GraphFile {
  const banner = readBanner(source, warn);
  const lines = filledLinesOf(source);
  const { value: size } = lines.next();
  if (!size)
    throw new InputError('expected the numbers of rows, columns and entries, found the end', { file: source.name });
  const rows = integerWithin(size, 0, 'a number of rows', 1, LIMITS.blocks);
  if (integerWithin(size, 1, 'a number of columns', 1) !== rows)
    throw unexpected(size, 1, `${formatCount(rows)} columns, since only a square matrix is a task graph`);
  const { ends, found, stated } = (banner.isArray ? readArray : readCoordinates)(lines, size, rows, banner);
  const miscount = `the header states ${formatCount(stated)} entries, but the file has ${formatCount(found)}`;
  if (found < stated) onMistake(`${miscount}; it may be cut off`, size);
  if (found > stated) warn(miscount, size);
  const graph = graphOfPairs(rows, ends);
  checkEdgeEnds(graph.neighbours.length, size);
  return { file: source.name, graph, weighting: 'by degree' };
}

export const matrixMarket: DesignFormat<MappingParts> = {
  id: 'matrix-market',
  title: 'Matrix Market',
  extensions: ['.mtx'],
  sniff: (head) => BANNER.test(head),
  read: (file, warn) => withMistakes(file.name, (onMistake) => ({ 'task graph': readMatrix(file, warn, onMistake) })),
};
