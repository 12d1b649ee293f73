import type { DesignFormat, TextFile } from '../../core/contracts/format.ts';
import { InputError, type Location, type Warn } from '../../core/errors.ts';
import type { MistakeParts } from '../../core/findings.ts';
import { countOf } from '../../core/text.ts';
import { expectEnd, integerAt, type Statement, unexpected } from '../text/statements.ts';
import { bookshelfFormat, bookshelfLines, Counts, coordinateAt, isNetDegree } from './syntax.ts';

export interface BookshelfPin extends Location {
  /** The name of the pin's block. */
  readonly name: string;
  /** The offset from the block's centre, as shares of its size if `relative`, and otherwise in the design's unit. */
  readonly offset?: { readonly x: number; readonly y: number; readonly relative: boolean };
}

export interface BookshelfNet {
  readonly name?: string;
  readonly pins: BookshelfPin[];
  /** Bookshelf's own `.nets` gives neither of these, but other formats that are read into this shape do. */
  readonly weight?: number;
  readonly maxLength?: number;
}

export interface NetParts extends MistakeParts {
  readonly nets: readonly BookshelfNet[];
}

function offsetAt(statement: Statement, index: number): number {
  const { words } = statement;
  const plain = words[index]?.includes('%')
    ? { ...statement, words: words.with(index, words[index].replace(/^%|%$/, '')) }
    : statement;
  return coordinateAt(plain, index, "the pin's offset");
}

/** `NAME [I|O|B] [: X Y [: WIDTH HEIGHT PIN]]`, where an offset with `%` is a share of the block's size. */
function readPin(statement: Statement): BookshelfPin {
  const { words, file, line } = statement;
  const at = words[1]?.length === 1 && 'IOBiob'.includes(words[1]) ? 2 : 1;
  if (words.length === at) return { name: words[0], file, line };
  const relative = words[at].includes('%');
  const x = offsetAt(statement, at) / (relative ? 100 : 1);
  const y = offsetAt(statement, at + 1) / (relative ? 100 : 1);
  if (words.length > at + 2) for (const index of [2, 3]) coordinateAt(statement, at + index, "the pin's size");
  expectEnd(statement, at + 5);
  return { name: words[0], file, line, offset: { x, y, relative } };
}

function readNets(file: TextFile, warn: Warn): Partial<NetParts> {
  const found: (BookshelfNet & { degree: number; line: number })[] = [];
  const counts = new Counts();
  for (const statement of bookshelfLines(file)) {
    const net = found.at(-1);
    if (isNetDegree(statement.words[0])) {
      const degree = integerAt(statement, 1, 'the number of pins');
      found.push({ name: statement.words[2], pins: [], degree, line: statement.line });
    } else if (net) net.pins.push(readPin(statement));
    else if (!counts.take(statement)) throw unexpected(statement, 0, 'NetDegree');
  }
  for (const { pins, degree, line } of found) {
    if (pins.length === degree) continue;
    const message = `expected ${countOf(degree, 'pin')} on this net, found ${pins.length}`;
    const at = { file: file.name, line };
    if (pins.length < degree && line === found.at(-1)?.line)
      throw new InputError(`${message}; the file may be cut off`, at);
    warn(message, at);
  }
  if (found.length === 0 && !counts.confirms('numnets', 0))
    throw new InputError('expected nets, found none; a design without any says "NumNets : 0"', { file: file.name });
  const numpins = found.reduce((sum, { pins }) => sum + pins.length, 0);
  const lost = counts.check({ numnets: found.length, numpins }, warn);
  // A truncated file loses both nets and pins, so if one count is right, the other is merely wrong.
  const isWhole = counts.confirms('numnets', found.length) || counts.confirms('numpins', numpins);
  return { nets: found, mistakes: lost && !isWhole ? [lost] : [] };
}

export const bookshelfNets: DesignFormat<NetParts> = {
  ...bookshelfFormat('nets', 'nets', /^[ \t]*(NetDegree|NumNets)[ \t]*:/im),
  read: readNets,
};
