// The text form of constraints. docs/reference/editing.md describes it.
import { withoutBlocks } from '../../core/block-set.ts';
import type { Area } from '../../core/contracts/constraints.ts';
import type { Layout, Placement } from '../../core/contracts/editing.ts';
import type { ReadableFormat, TextFile } from '../../core/contracts/format.ts';
import { InputError, type Location } from '../../core/errors.ts';
import type { Point, Size } from '../../core/geometry.ts';
import { isPlaced, placementOf } from '../../core/layout.ts';
import { ORIENTATION_NAMES } from '../../core/orientation.ts';
import { isNumber } from '../../core/text.ts';
import { expectEnd, numberAt, type Statement, statements, unexpected, wordAt } from '../../formats/text/statements.ts';
import type { Design } from '../design.ts';
import type { Constraints } from './draft.ts';
import { preplacedBlocks } from './preplaced.ts';

/** Whatever it leaves out stays as the start has it. */
export interface StatedPosition extends Point, Partial<Pick<Placement, 'page' | 'orientation' | 'choice'>> {
  readonly size?: Size;
}

export interface StatedHold {
  readonly kind: 'lock' | 'pin' | 'release';
  readonly pattern: string;
  readonly position?: StatedPosition;
  readonly at?: Location;
}

export interface StatedArea extends Area {
  /** The members of a region. A keep-out has none. */
  readonly patterns?: readonly string[];
  readonly at?: Location;
}

/** Constraints as a user states them, with patterns for the names of blocks. */
export interface StatedConstraints {
  readonly holds: readonly StatedHold[];
  readonly areas: readonly StatedArea[];
}

const HEADER = '# Floorwright constraints';
const NAMES_PER_LINE = 8;

export const CONSTRAINT_FORMAT: ReadableFormat = {
  id: 'constraints',
  title: 'Constraints',
  extensions: ['.constraints'],
  sniff: (head) => head.trimStart().startsWith(HEADER),
};

/** Percent-encodes the characters that would end a word or continue the line. */
function escaped(name: string): string {
  return name.replace(/[\s#%\p{Cc}]|\\$/gu, encodeURIComponent);
}

function unescaped(word: string): string {
  return word.replace(/(%[0-9A-F]{2})+/gi, (codes) => {
    try {
      return decodeURIComponent(codes);
    } catch {
      return codes;
    }
  });
}

/** Pages are written from 1, as `page=2`. */
function pageAt(statement: Statement, index: number): number | undefined {
  const word = statement.words.at(index);
  if (!word || !/^page=/i.test(word)) return undefined;
  if (!/^page=[1-9]\d{0,3}$/i.test(word)) throw unexpected(statement, index, 'a page number from 1');
  return Number(word.slice('page='.length)) - 1;
}

/** Reads one of the words that may follow a position. */
function detailAt(statement: Statement, index: number): Partial<StatedPosition> {
  const [key, value = ''] = statement.words[index].split('=');
  const orientation = ORIENTATION_NAMES.indexOf(value.toUpperCase());
  const sides = value.split(/x/i);
  const isSize = sides.length === 2 && sides.every((side) => isNumber(side) && Number(side) > 0);
  const keyword = key.toLowerCase();
  if (keyword === 'page' && value) return { page: pageAt(statement, index) };
  if (keyword === 'orientation' && orientation >= 0) return { orientation };
  if (keyword === 'size' && isSize) return { size: { width: Number(sides[0]), height: Number(sides[1]) } };
  if (keyword === 'form' && value) return { choice: unescaped(value) };
  throw unexpected(statement, index, 'page=N, orientation=N, size=WIDTHxHEIGHT, form=NAME or the end of the line');
}

function readHold(statement: Statement, kind: StatedHold['kind']): StatedHold {
  const hold = { kind, pattern: unescaped(wordAt(statement, 1, "a block's name or a pattern")), at: statement };
  if (kind === 'release') expectEnd(statement, 2);
  if (statement.words.length === 2) return hold;
  const x = numberAt(statement, 2, "the block's x");
  const y = numberAt(statement, 3, "the block's y");
  let position: StatedPosition = { x, y };
  for (let index = 4; index < statement.words.length; index++)
    position = { ...position, ...detailAt(statement, index) };
  return { ...hold, position };
}

function readArea(statement: Statement, isRegion: boolean): StatedArea {
  const name = unescaped(wordAt(statement, 1, "the area's name"));
  const [x, y, width, height] = ['x', 'y', 'width', 'height'].map((field, index) =>
    numberAt(statement, 2 + index, `the area's ${field}`),
  );
  if (width <= 0 || height <= 0) throw new InputError('an area needs a width and a height above 0', statement);
  const page = pageAt(statement, 6);
  const rest = page === undefined ? 6 : 7;
  if (!isRegion) expectEnd(statement, rest);
  const patterns = isRegion ? statement.words.slice(rest).map(unescaped) : undefined;
  return { name, box: { x, y, width, height }, page, patterns, at: statement };
}

export function readConstraints(file: TextFile): StatedConstraints {
  const holds: StatedHold[] = [];
  const areas: StatedArea[] = [];
  for (const statement of statements(file)) {
    const keyword = statement.words[0].toLowerCase();
    if (keyword === 'lock' || keyword === 'pin' || keyword === 'release') holds.push(readHold(statement, keyword));
    else if (keyword === 'region' || keyword === 'keepout') areas.push(readArea(statement, keyword === 'region'));
    else throw unexpected(statement, 0, 'lock, pin, release, region or keepout');
  }
  return { holds, areas };
}

function pageWord(page?: number): string {
  return page === undefined ? '' : ` page=${page + 1}`;
}

/** States all that a lock holds and that the design lets vary. */
function positionWords({ domain: { editing }, pageTitles }: Design, placement: Placement): string {
  const { box, page, orientation, choice } = placement;
  return [
    ` ${box.x} ${box.y}`,
    pageWord(pageTitles.length > 0 ? page : undefined),
    // Where blocks can only be rotated, the size or the form says whether they are.
    editing.turn?.turns.includes('flip-x') ? ` orientation=${ORIENTATION_NAMES[orientation]}` : '',
    editing.reshape && box.width > 0 ? ` size=${box.width}x${box.height}` : '',
    editing.choose && choice ? ` form=${escaped(choice).replaceAll('=', '%3D')}` : '',
  ].join('');
}

/** If a layout is given, each lock and pin states its block's position, so that the file also works without a start. */
export function writeConstraints(design: Design, constraints: Constraints, layout?: Layout): string {
  const names = design.netlist.blockNames;
  const hold = (kind: string, block: number): string => {
    const line = `${kind} ${escaped(names[block])}`;
    return layout && isPlaced(layout, block) ? line + positionWords(design, placementOf(layout, block)) : line;
  };
  const released = withoutBlocks(preplacedBlocks(design), constraints.locked);
  const area = (kind: string, { name, box, page }: Area): string =>
    `${kind} ${escaped(name)} ${box.x} ${box.y} ${box.width} ${box.height}${pageWord(page)}`;
  const members = (blocks: Int32Array): string =>
    Array.from(blocks, (block, index) => {
      const word = escaped(names[block]).replace(/^page=/i, (start) => `${start.slice(0, -1)}%3D`);
      return `${index % NAMES_PER_LINE === 0 ? ' \\\n ' : ''} ${word}`;
    }).join('');
  const lines = [
    HEADER,
    ...constraints.keepOuts.map((keepOut) => area('keepout', keepOut)),
    ...constraints.regions.map((region) => area('region', region) + members(region.blocks)),
    ...Array.from(released, (block) => `release ${escaped(names[block])}`),
    ...Array.from(constraints.locked, (block) => hold('lock', block)),
    ...Array.from(constraints.pinned, (block) => hold('pin', block)),
  ];
  return `${lines.join('\n')}\n`;
}
