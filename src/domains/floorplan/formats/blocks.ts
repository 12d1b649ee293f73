import type { DesignFormat, TextFile } from '../../../core/contracts/format.ts';
import { InputError } from '../../../core/errors.ts';
import { isNumber } from '../../../core/text.ts';
import {
  bookshelfLines,
  Counts,
  coordinateAt,
  polygonAt,
  sizeAt,
  symmetryIn,
} from '../../../formats/bookshelf/syntax.ts';
import { expectEnd, integerAt, type Statement, unexpected } from '../../../formats/text/statements.ts';
import { hardShape, type Shape, softShape } from '../model.ts';
import { type Blocks, type FloorplanParts, shapeOfPolygon } from './parts.ts';

const MAX_AREA = 1e18;
const MAX_ASPECT = 1e4;

const TERMINAL = /^terminal(_ni)?$/i;
/** The keywords that give the outline, in lower case, each with the axes that it gives. */
const OUTLINE_KEYS = new Map([
  ['outline', [0, 1]],
  ['interposerwidth', [0]],
  ['interposerheight', [1]],
]);

/** A block's corners and its symmetry may go on over further lines. */
function blockLines(file: TextFile): Statement[] {
  const lines: Statement[] = [];
  for (const statement of bookshelfLines(file)) {
    const [head, ...rest] = statement.words;
    const open = lines.at(-1);
    if (!open || !/^[(,:]/.test(head) || open.words[1]?.toLowerCase() !== 'hardrectilinear') lines.push(statement);
    else for (const word of [...(head.match(/[^(),:]+/g) ?? []), ...rest]) open.words.push(word);
  }
  return lines;
}

/** Reads a block's shape, and then any keywords of symmetry. */
function readBlock(statement: Statement, kind: string): Shape {
  const { words } = statement;
  const end = words.findLastIndex((word, at) => at < 2 || symmetryIn(word) === undefined) + 1;
  const shape = readShape({ ...statement, words: words.slice(0, end) }, kind);
  if (end === words.length) return shape;
  return { ...shape, symmetry: words.slice(end).reduce((bits, word) => bits | (symmetryIn(word) ?? 0), 0) };
}

function readShape(statement: Statement, kind: string): Shape {
  if (kind === 'hardrectilinear') {
    integerAt(statement, 2, 'the number of corners');
    return shapeOfPolygon(polygonAt(statement, 3));
  }
  if (kind === 'softrectangular') {
    const area = sizeAt(statement, 2, "the block's area", MAX_AREA);
    const [one, other] = [3, 4].map((index) => sizeAt(statement, index, 'an aspect ratio', MAX_ASPECT));
    expectEnd(statement, 5);
    return softShape(area, Math.min(one, other), Math.max(one, other));
  }
  if (!isNumber(kind)) throw unexpected(statement, 1, 'hardrectilinear, softrectangular, terminal or a width');
  const shape = hardShape(sizeAt(statement, 1, "the block's width"), sizeAt(statement, 2, "the block's height"));
  expectEnd(statement, 3);
  return shape;
}

/**
 * Reads a pad's position from `NAME terminal X Y`. The form `NAME [WIDTH HEIGHT] [: SYMMETRY] terminal` has none, and
 * the size in it is ignored.
 */
function readPoint(statement: Statement): [number, number] | undefined {
  if (TERMINAL.test(statement.words.at(-1) ?? '')) return undefined;
  const [x, y] = [coordinateAt(statement, 2, "the pad's x"), coordinateAt(statement, 3, "the pad's y")];
  expectEnd(statement, 4);
  return [x, y];
}

/** GSRC's blocks, with or without its title, the course format that begins with `Outline:`, and ATPlace's chiplets. */
export const blocks: DesignFormat<FloorplanParts> = {
  id: 'blocks',
  title: 'Bookshelf blocks',
  extensions: ['.blocks', '.hardblocks', '.block'],
  sniff: (head) =>
    /^[ \t]*(Num(Soft|Hard)Recti?\w+|NumBlocks|Outline)[ \t]*:|^[ \t]*[^\s#]+[ \t]+(hardrectilinear|softrectangular)\b/im.test(
      head,
    ),
  read(file, warn) {
    const modules: Blocks['modules'][number][] = [];
    const pads: Blocks['pads'][number][] = [];
    const counts = new Counts();
    const sides: (number | undefined)[] = [undefined, undefined];
    let soft = 0;
    for (const statement of blockLines(file)) {
      const named = { name: statement.words[0], file: file.name, line: statement.line };
      const kind = statement.words[1]?.toLowerCase() ?? '';
      if (counts.take(statement)) continue;
      const axes = OUTLINE_KEYS.get(named.name.toLowerCase());
      // In the course format, a block too may be named Outline.
      if (axes && isNumber(kind) && (axes.length === 1 || (modules.length === 0 && !sides[0])))
        for (const [at, axis] of axes.entries()) sides[axis] = sizeAt(statement, 1 + at, "the outline's side");
      else if (TERMINAL.test(kind) || TERMINAL.test(statement.words.slice(1).at(-1) ?? ''))
        pads.push({ ...named, point: readPoint(statement) });
      else modules.push({ ...named, ...readBlock(statement, kind) });
      if (kind === 'softrectangular') soft++;
    }
    const byKind = { numsoftrectangularblocks: soft, numhardrectilinearblocks: modules.length - soft };
    const lost = counts.check({ numblocks: modules.length, numterminals: pads.length, ...byKind }, warn);
    const [width, height] = sides;
    if (!width !== !height)
      throw new InputError('expected both InterposerWidth and InterposerHeight', { file: file.name });
    return { blocks: { file: file.name, modules, pads, lost, outline: width && height ? [width, height] : undefined } };
  },
};
