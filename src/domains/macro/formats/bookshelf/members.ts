// The files of a Bookshelf design that only this domain reads.

import { MAX_PIECES } from '../../../../algorithms/packing/pieces.ts';
import type { DesignFormat } from '../../../../core/contracts/format.ts';
import { InputError, type Location } from '../../../../core/errors.ts';
import type { Finding, MistakeParts } from '../../../../core/findings.ts';
import type { Box } from '../../../../core/geometry.ts';
import { isNumber } from '../../../../core/text.ts';
import {
  bookshelfFormat,
  bookshelfLines,
  Counts,
  coordinateAt,
  sizeAt,
  symmetryIn,
} from '../../../../formats/bookshelf/syntax.ts';
import {
  amountAt,
  expectEnd,
  integerAt,
  integerWithin,
  type Statement,
  unexpected,
} from '../../../../formats/text/statements.ts';
import type { Row } from '../../model.ts';

export interface Node extends Location {
  readonly name: string;
  readonly width: number;
  readonly height: number;
  readonly mark?: 'terminal' | 'terminal_ni';
  /** The bits of its orientation that may change, if the file says. */
  readonly symmetry?: number;
}

/**
 * A node that is not a rectangle. Its pieces are in absolute coordinates, for the node's position in the design's
 * `.pl`.
 */
export interface NodeShape extends Location {
  readonly name: string;
  readonly pieces: Box[];
}

export interface Members extends MistakeParts {
  readonly nodes: readonly Node[];
  readonly rows: readonly Row[];
  readonly shapes: readonly NodeShape[];
  /**
   * Set if there are fewer nodes than the header states. That is an error only if another file names a missing node.
   */
  readonly lostNodes: Finding;
}

function lengthAt(statement: Statement, index: number, expected: string): number {
  return amountAt(statement, index, expected, coordinateAt);
}

/** `NAME [WIDTH HEIGHT] [: SYMMETRY] [terminal]`, where the last two may be in either order. Only a terminal needs no size. */
function readNode(statement: Statement): Node {
  const { words, file, line } = statement;
  const isSized = isNumber(words[1]);
  let mark: Node['mark'];
  let symmetry: number | undefined;
  for (let at = isSized ? 3 : 1; at < words.length; at++) {
    const word = words[at].toLowerCase().replace(/^\//, '');
    const bits = symmetryIn(word);
    if (word === 'terminal' || word === 'terminal_ni') mark = word;
    else if (bits !== undefined) symmetry = (symmetry ?? 0) | bits;
    else
      throw unexpected(statement, at, at === 1 ? 'a width as a number' : 'terminal, a symmetry or the end of the line');
  }
  if (mark && !isSized) return { name: words[0], width: 0, height: 0, mark, file, line };
  const read = mark ? lengthAt : sizeAt;
  const [width, height] = [read(statement, 1, 'a width'), read(statement, 2, 'a height')];
  return { name: words[0], width, height, mark, symmetry, file, line };
}

export const nodes: DesignFormat<Members> = {
  ...bookshelfFormat('nodes', 'nodes'),
  read(file, warn) {
    const counts = new Counts();
    const found: Node[] = [];
    for (const statement of bookshelfLines(file)) if (!counts.take(statement)) found.push(readNode(statement));
    if (found.length === 0) throw new InputError('expected nodes, found none', { file: file.name });
    const numterminals = found.filter(({ mark }) => mark).length;
    const lostNodes = counts.check({ numnodes: found.length, numterminals }, warn);
    return { nodes: found, ...(lostNodes && { lostNodes }) };
  },
};

/** The lines from `CoreRow` to `End`. Each `SubrowOrigin` gives a row. */
function readRow(first: Statement, lines: readonly Statement[]): Row[] {
  const fields = lines.flatMap((statement) =>
    statement.words.flatMap((word, index) => (index % 2 ? [] : { key: word.toLowerCase(), statement, at: index + 1 })),
  );
  const all = (key: string): typeof fields => fields.filter((field) => field.key === key.toLowerCase());
  const value = (read: typeof coordinateAt, key: string, index = 0): number => {
    const field = all(key).at(index);
    if (!field) throw new InputError(`expected ${key} in this row`, first);
    return read(field.statement, field.at, key);
  };
  const y = value(coordinateAt, 'Coordinate');
  const height = value(sizeAt, 'Height');
  const pitch = value(sizeAt, all('Sitespacing').length > 0 ? 'Sitespacing' : 'Sitewidth');
  return Array.from({ length: Math.max(all('SubrowOrigin').length, 1) }, (_, index) => {
    const width = pitch * value(integerAt, 'NumSites', index);
    return { x: value(coordinateAt, 'SubrowOrigin', index), y, width, height, pitch };
  });
}

export const scl: DesignFormat<Members> = {
  ...bookshelfFormat('scl', 'rows'),
  read(file, warn) {
    const counts = new Counts();
    const rows: Row[][] = [];
    let open: Statement[] | undefined;
    for (const statement of bookshelfLines(file)) {
      const word = statement.words[0].toLowerCase();
      if (open && word === 'end') {
        rows.push(readRow(open[0], open.slice(1)));
        open = undefined;
      } else if (word === 'corerow') {
        if (open) throw unexpected(statement, 0, 'End');
        if (statement.words[1]?.toLowerCase() !== 'horizontal') throw unexpected(statement, 1, 'Horizontal');
        open = [statement];
      } else if (open) open.push(statement);
      else if (!counts.take(statement)) throw unexpected(statement, 0, 'CoreRow');
    }
    if (open) throw new InputError('expected End after this row; the file may be cut off', open[0]);
    const found = rows.flat().filter(({ width }) => width > 0);
    if (found.length === 0) throw new InputError('expected rows, found none', { file: file.name });
    const lost = counts.check({ numrows: rows.length }, warn);
    // Some writers count the subrows.
    return { rows: found, mistakes: lost && !counts.confirms('numrows', rows.flat().length) ? [lost] : [] };
  },
};

/** Each line `NODE : COUNT` is followed by that many lines of `NAME X Y WIDTH HEIGHT`. */
export const shapes: DesignFormat<Members> = {
  ...bookshelfFormat('shapes', 'shapes', /^[ \t]*NumNonRectangularNodes[ \t]*:/im),
  read(file, warn) {
    const counts = new Counts();
    const found: NodeShape[] = [];
    let missing = 0;
    for (const statement of bookshelfLines(file)) {
      if (missing > 0) {
        const [x, y] = [1, 2].map((index) => coordinateAt(statement, index, "the shape's corner"));
        const [width, height] = [3, 4].map((index) => lengthAt(statement, index, "the shape's size"));
        expectEnd(statement, 5);
        found.at(-1)?.pieces.push({ x, y, width, height });
        missing--;
      } else if (!counts.take(statement)) {
        missing = integerWithin(statement, 1, 'a number of shapes', 1, MAX_PIECES);
        expectEnd(statement, 2);
        found.push({ name: statement.words[0].replace(/:$/, ''), file: file.name, line: statement.line, pieces: [] });
      }
    }
    if (found.length === 0 && !counts.confirms('numnonrectangularnodes', 0))
      throw new InputError('expected shapes, or "NumNonRectangularNodes : 0"', { file: file.name });
    if (missing > 0) throw new InputError('expected more shapes of this node; the file may be cut off', found.at(-1));
    const lost = counts.check({ numnonrectangularnodes: found.length }, warn);
    if (lost) throw new InputError(lost.message, lost);
    return { shapes: found };
  },
};

export const route: DesignFormat<Members> = {
  ...bookshelfFormat('route', 'routing resources', /^[ \t]*(VerticalCapacity|HorizontalCapacity)[ \t]*:/im),
  read(file, warn) {
    warn('skipped: placement needs no routing resources, and the proxy has tracks of its own', { file: file.name });
    return {};
  },
};
