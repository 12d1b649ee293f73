import type { ReadableFormat, TextFile } from '../../core/contracts/format.ts';
import { InputError, type Location, type Warn } from '../../core/errors.ts';
import { type Finding, type Findings, type Named, reportNames } from '../../core/findings.ts';
import type { Box } from '../../core/geometry.ts';
import { MIRRORED_X, MIRRORED_Y, TURNED } from '../../core/orientation.ts';
import { formatCount } from '../../core/text.ts';
import { boxAround, boxesIn, isRectilinear, pointsOf } from '../lefdef/polygon.ts';
import { integerAt, numberAt, type Statement, statements, unexpected } from '../text/statements.ts';

const MAX_LENGTH = 1e9;

const TITLE = /^((UCLA|UCSC|UMICH)( |$)|(shapes|route) \d+\.\d+$)/i;
const MARK = /[(),=:]/;
const BETWEEN_MARKS = /[^(),=:]+/g;
const KEY_AND_COLON =
  /^(Num[a-z]+|NetDegree|Outline|Interposer[a-z]+|Coordinate|Height|Site[a-z]+|SubrowOrigin):(.*)$/i;

/** Describes the Bookshelf file with the extension `id`. Unless `mark` is given, it is recognized by its title. */
export function bookshelfFormat(id: string, title: string, mark?: RegExp): ReadableFormat {
  const pattern = mark ?? new RegExp(`^[ \\t]*UCLA[ \\t]+${id}\\b`, 'im');
  return { id, title: `Bookshelf ${title}`, extensions: [`.${id}`], sniff: (head) => pattern.test(head) };
}

/** A line starts with a name, which may have a `#` within it. */
function commentIn(line: string): number {
  const first = line.indexOf('#');
  return first <= 0 ? first : line.indexOf('#', /^\s*[^\s#]\S*/.exec(line)?.[0].length);
}

/** Whether a line is the head of a net. The length is tested first, since most lines of a large design come here. */
export function isNetDegree(word: string): boolean {
  return word.length === 'netdegree'.length && word.toLowerCase() === 'netdegree';
}

/** Splits the words after the first at brackets, commas, `=` and `:`. */
function splitAtMarks(words: readonly string[]): string[] {
  const split = [words[0]];
  for (let at = 1; at < words.length; at++) {
    const word = words[at];
    if (word === ':') continue;
    if (MARK.test(word)) for (const part of word.match(BETWEEN_MARKS) ?? []) split.push(part);
    else split.push(word);
  }
  return split;
}

/** What follows a net's degree is its name, which may hold any mark. */
function splitNetHead(words: readonly string[]): string[] {
  if (words[1] === ':' && !MARK.test(words[2]?.[0] ?? '')) return words.toSpliced(1, 1);
  return [
    words[0],
    ...(words
      .slice(1)
      .join(' ')
      .replace(/^[\s:=]+/, '')
      .match(/\S+/g) ?? []),
  ];
}

/** The lines after the title. Brackets, commas, `=` and `:` separate words, except within a name. */
export function* bookshelfLines(file: TextFile): Generator<Statement, void, void> {
  let first = true;
  for (const { words, line } of statements(file, commentIn)) {
    const isTitle = first && TITLE.test(words.join(' '));
    first = false;
    if (isTitle) continue;
    const keyed = words[0].includes(':') && KEY_AND_COLON.exec(words[0]);
    if (keyed) words.splice(0, 1, keyed[1], `:${keyed[2]}`);
    yield { file: file.name, line, words: isNetDegree(words[0]) ? splitNetHead(words) : splitAtMarks(words) };
  }
}

export function coordinateAt(statement: Statement, index: number, expected: string): number {
  const value = numberAt(statement, index, expected);
  if (Math.abs(value) > MAX_LENGTH) throw unexpected(statement, index, `${expected} of at most a billion`);
  return value;
}

export function sizeAt(statement: Statement, index: number, expected: string, most = MAX_LENGTH): number {
  const value = numberAt(statement, index, expected);
  if (value < 1 / MAX_LENGTH || value > most) throw unexpected(statement, index, `${expected} above 0, of a real size`);
  return value;
}

/** The bits of an orientation that a word such as `RXY` or `R90` lets change, if it is a symmetry. */
export function symmetryIn(word: string): number | undefined {
  if (!/^(R(90)?|X|Y){0,3}$/i.test(word)) return undefined;
  // Symmetry about the Y axis lets x change sign.
  return (/R/i.test(word) ? TURNED : 0) | (/X/i.test(word) ? MIRRORED_Y : 0) | (/Y/i.test(word) ? MIRRORED_X : 0);
}

/**
 * Reports the lines of a `.pl` that name no block. They are harmless unless they are fixed, or unless the file of blocks
 * has fewer than its header states (`lost`), which they then show to be cut off.
 */
export function reportUnknownPositions(
  unknown: readonly Named[],
  fixed: readonly Named[],
  lost: Finding | undefined,
  findings: Findings,
): void {
  if (lost && unknown.length > 0) findings.refuse(lost.message, lost);
  else if (fixed.length > 0)
    reportNames(findings.leaveUnchecked, fixed, (names) => `${names} is fixed, but the design has no such block`);
  else reportNames(findings.warn, unknown, (names) => `ignored the position of ${names}: the design has no such block`);
}

/** Collects the `NumX : N` lines of a header, to compare them with what the file holds. */
export class Counts {
  private readonly stated = new Map<string, Location & { readonly count: number; readonly key: string }>();

  /** Returns false if the line is not one of them. */
  take(statement: Statement): boolean {
    const [key] = statement.words;
    if (statement.words.length > 2 || !/^Num(Soft|Hard|Terminals|Blocks|Nodes|Nets|Pins|Rows|NonRect)/i.test(key))
      return false;
    this.stated.set(key.toLowerCase(), { ...statement, key, count: integerAt(statement, 1, 'a count') });
    return true;
  }

  /**
   * Warns of wrong counts. `found` has them by their keys in lower case. If none is too low and some are too high, the
   * end of the file may be lost, and that finding is returned.
   */
  check(found: Readonly<Record<string, number>>, warn: Warn): Finding | undefined {
    const wrong = [...this.stated].flatMap(([name, { key, count, file, line }]) => {
      if (!(name in found) || found[name] === count) return [];
      const message = `${key} is ${formatCount(count)}, but the file has ${formatCount(found[name])}`;
      return { message, file, line, isShort: found[name] < count };
    });
    for (const { message, file, line } of wrong) warn(message, { file, line });
    if (wrong.length === 0 || !wrong.every(({ isShort }) => isShort)) return undefined;
    return { ...wrong[0], message: `${wrong[0].message}; it is cut off, or else the count must be corrected` };
  }

  /** Whether the header states this count. */
  confirms(key: string, count: number): boolean {
    return this.stated.get(key)?.count === count;
  }
}

/** A rectilinear polygon: the box around it and, unless it is a rectangle, the rectangles that make it up. */
export interface Polygon extends Box {
  readonly pieces?: readonly Box[];
}

/** Reads a polygon from the words `index` up to `end`. The corners of a rectangle may be in any order. */
export function polygonAt(statement: Statement, index: number, end = statement.words.length): Polygon {
  const numbers = statement.words.slice(index, end).map((_, at) => coordinateAt(statement, index + at, 'a corner'));
  if (numbers.length < 8 || numbers.length % 2 > 0)
    throw unexpected(statement, end, 'x and y of at least four corners');
  const points = pointsOf(numbers);
  const box = boxAround(points);
  if ([0, 1].every((axis) => new Set(points.map((point) => point[axis])).size === 2)) return box;
  const pieces = isRectilinear(points) ? boxesIn(points, 'this block', statement) : [];
  if (pieces.length > 0) return { ...box, pieces };
  throw new InputError('expected the corners, in turn, of a shape with horizontal and vertical edges', statement);
}
