// A sparse matrix as a task graph: a task for each row, and an edge for each entry off the diagonal.
import { InputError, quote, type Warn } from '../../../core/errors.ts';
import type { DesignFormat, TextFile } from '../../../core/format.ts';
import { expectEnd, integerWithin, unexpected } from '../../../core/input/statements.ts';
import { LIMITS } from '../../../core/limits.ts';
import { formatCount } from '../../../core/text.ts';
import { graphOfPairs } from '../graph.ts';
import type { GraphFile, MappingParts } from '../model.ts';
import { checkEdgeEnds, filledLinesOf } from './lines.ts';

const BANNER = /^\s*%%?MatrixMarket\b(.*)/i;
const VALUES_OF_FIELD: ReadonlyMap<string, number> = new Map([
  ['pattern', 0],
  ['real', 1],
  ['double', 1],
  ['integer', 1],
  ['complex', 2],
]);

/** How many values follow each entry's row and column, if the file says. */
function readBanner({ name: file, text }: TextFile, warn: Warn): number | undefined {
  const banner = BANNER.exec(text);
  if (!banner) {
    warn('found no %%MatrixMarket line, so this is read as a matrix in coordinate form', { file, line: 1 });
    return undefined;
  }
  const at = { file, line: banner[0].split('\n').length };
  const [object, form, field = ''] = banner[1].trim().toLowerCase().split(/\s+/);
  if (object !== 'matrix' || form !== 'coordinate')
    throw new InputError(`expected a sparse "matrix coordinate", found ${quote(banner[1].trim())}`, at);
  const values = VALUES_OF_FIELD.get(field);
  if (values === undefined)
    throw new InputError(`expected one of ${[...VALUES_OF_FIELD.keys()].join(', ')}, found ${quote(field)}`, at);
  return values;
}

function readMatrix(source: TextFile, warn: Warn): GraphFile {
  const values = readBanner(source, warn);
  const lines = filledLinesOf(source);
  const { value: size } = lines.next();
  if (!size)
    throw new InputError('expected the numbers of rows, columns and entries, found the end', { file: source.name });
  const rows = integerWithin(size, 0, 'a number of rows', 1, LIMITS.blocks);
  if (integerWithin(size, 1, 'a number of columns', 1) !== rows)
    throw unexpected(size, 1, `${formatCount(rows)} columns, since only a square matrix is a task graph`);
  const stated = integerWithin(size, 2, 'a number of entries', 0);
  expectEnd(size, 3);
  const ends: number[] = [];
  let entries = 0;
  for (const line of lines) {
    const row = integerWithin(line, 0, 'a row', 1, rows);
    const column = integerWithin(line, 1, 'a column', 1, rows);
    if (line.words.length < 2 + (values ?? 0)) throw unexpected(line, line.words.length, 'a value');
    expectEnd(line, 2 + (values ?? 2));
    entries++;
    // A general matrix lists each edge twice.
    if (row !== column) checkEdgeEnds(ends.push(row - 1, column - 1) / 2, line);
  }
  if (entries !== stated)
    warn(`the header states ${formatCount(stated)} entries, but the file has ${formatCount(entries)}`, size);
  const graph = graphOfPairs(rows, ends);
  checkEdgeEnds(graph.neighbours.length, size);
  return { file: source.name, graph, weighting: 'by degree' };
}

export const matrixMarket: DesignFormat<MappingParts> = {
  id: 'matrix-market',
  title: 'Matrix Market',
  extensions: ['.mtx'],
  sniff: (head) => BANNER.test(head),
  read: (file, warn) => ({ 'task graph': readMatrix(file, warn) }),
};
