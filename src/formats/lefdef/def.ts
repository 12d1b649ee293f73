import type { ReadableFormat, TextFile } from '../../core/contracts/format.ts';
import { InputError, type Location, quote, type Warn } from '../../core/errors.ts';
import type { Finding } from '../../core/findings.ts';
import type { Box } from '../../core/geometry.ts';
import { formatCount } from '../../core/text.ts';
import { stem } from '../text/paths.ts';
import {
  type Component,
  type DefBlockage,
  type DefGroup,
  type DefRegion,
  type IoPin,
  type Net,
  readBlockage,
  readComponent,
  readGroup,
  readIoPin,
  readNet,
  readOptions,
  readOrientation,
  readPoints,
  readRegion,
} from './def-items.ts';
import { boxesIn, type Point } from './polygon.ts';
import { Tokens } from './tokens.ts';

export interface DefRow extends Location {
  readonly site: string;
  readonly origin: Point;
  readonly orientation: number;
  readonly counts: Point;
  readonly steps: Point;
}

/** Lengths are in database units. */
export interface Def {
  readonly file: TextFile;
  name: string;
  unitsPerMicron: number;
  /** The pieces of the die. */
  die: Box[];
  readonly rows: DefRow[];
  readonly components: Component[];
  readonly pins: IoPin[];
  readonly nets: Net[];
  readonly specialNets: Net[];
  readonly blockages: DefBlockage[];
  readonly regions: DefRegion[];
  readonly groups: DefGroup[];
  /** Statements that limit placement, but are not read. */
  readonly unread: Finding[];
}

/** These have no bearing on placement. A DEF that is written keeps them. */
const OTHER_SECTIONS = new Set([
  ...'PROPERTYDEFINITIONS VIAS STYLES NONDEFAULTRULES PINPROPERTIES SLOTS FILLS SCANCHAINS'.split(' '),
  ...'IOTIMINGS TIMINGDISABLES PARTITIONS DEFAULTCAP'.split(' '),
]);
const OTHER_STATEMENTS = new Set(
  'VERSION NAMESCASESENSITIVE DIVIDERCHAR BUSBITCHARS TECHNOLOGY TRACKS GCELLGRID COMPONENTMASKSHIFT'.split(' '),
);
/** These sections were removed from the language in DEF 5.5 or earlier. */
const OLD_CONSTRAINT_SECTIONS = new Set(['FLOORPLANCONSTRAINTS', 'CONSTRAINTS', 'ASSERTIONS']);

const MAX_UNREAD = 10;

type Reader<Item> = (tokens: Tokens) => Item;

/** A section may appear more than once, so its items are added to `items`. */
function readSection<Item>(tokens: Tokens, section: string, read: Reader<Item>, items: Item[], warn: Warn): void {
  const { at } = tokens;
  const stated = tokens.number('a count');
  tokens.expect(';');
  const earlier = items.length;
  const expected = `"-" or "END ${section}"`;
  for (let word = tokens.keyword(expected); word !== 'END'; word = tokens.keyword(expected)) {
    if (word !== '-') throw tokens.unexpected(expected);
    items.push(read(tokens));
  }
  tokens.expect(section);
  const count = items.length - earlier;
  if (count !== stated) warn(`${section} states ${formatCount(stated)}, but has ${formatCount(count)}`, at);
}

/** Returns false if the keyword starts none of the sections that are read. */
function readKnownSection(tokens: Tokens, keyword: string, def: Def, warn: Warn): boolean {
  const { at } = tokens;
  // Most jobs can do without some sections, so an error in one of those skips only that section.
  const readOrSkip = <Item>(read: Reader<Item>, items: Item[]): void => {
    const earlier = items.length;
    const error = tokens.attempt(() => readSection(tokens, keyword, read, items, warn));
    if (!error) return;
    items.length = earlier;
    tokens.endBlock(keyword);
    const message = `${keyword} was skipped (${error.message})`;
    if (keyword === 'SPECIALNETS') warn(`${message}; a DEF that is written keeps all its wires`, at);
    else def.unread.push({ ...at, message });
  };
  if (keyword === 'COMPONENTS') readSection(tokens, keyword, readComponent, def.components, warn);
  else if (keyword === 'PINS') readSection(tokens, keyword, readIoPin, def.pins, warn);
  else if (keyword === 'NETS') readSection(tokens, keyword, readNet, def.nets, warn);
  else if (keyword === 'BLOCKAGES') readSection(tokens, keyword, readBlockage, def.blockages, warn);
  else if (keyword === 'SPECIALNETS') readOrSkip(readNet, def.specialNets);
  else if (keyword === 'REGIONS') readOrSkip(readRegion, def.regions);
  else if (keyword === 'GROUPS') readOrSkip(readGroup, def.groups);
  else return false;
  return true;
}

function readRow(tokens: Tokens): DefRow {
  const { at } = tokens;
  tokens.name("a row's name");
  const site = tokens.name("a site's name");
  const origin: Point = [tokens.number('x'), tokens.number('y')];
  const orientation = readOrientation(tokens);
  let counts: Point = [1, 1];
  if (tokens.accept('DO')) {
    const across = tokens.number('a count of sites');
    tokens.expect('BY');
    counts = [across, tokens.number('a count of sites')];
  }
  const steps: Point = tokens.accept('STEP') ? [tokens.number('a step'), tokens.number('a step')] : [0, 0];
  return { ...at, site, origin, orientation, counts, steps };
}

/** Notes only the first statement of each kind, because a gate array has thousands of `SITE` statements. */
function noteUnread({ unread }: Def, keyword: string, at: Location): void {
  const message = `the statement ${quote(keyword)} is not part of DEF 5.8, and was not read`;
  if (unread.length < MAX_UNREAD && !unread.some((earlier) => earlier.message === message))
    unread.push({ ...at, message });
}

function readStatement(tokens: Tokens, keyword: string, def: Def): void {
  if (keyword === 'DESIGN') def.name = tokens.name("the design's name");
  else if (keyword === 'DIEAREA') def.die = boxesIn(readPoints(tokens), 'the die', tokens.at);
  else if (keyword === 'ROW') def.rows.push(readRow(tokens));
  else if (keyword === 'UNITS') {
    tokens.expect('DISTANCE');
    tokens.expect('MICRONS');
    def.unitsPerMicron = tokens.positive('units a micron');
  } else {
    if (!OTHER_STATEMENTS.has(keyword)) noteUnread(def, keyword, tokens.at);
    tokens.endStatement();
    return;
  }
  readOptions(tokens, () => undefined);
}

export function readDef(file: TextFile, warn: Warn): Def {
  const tokens = new Tokens(file);
  const netlist = { components: [], pins: [], nets: [], specialNets: [] };
  const floorplan = { die: [], rows: [], blockages: [], regions: [], groups: [] };
  const def: Def = { ...netlist, ...floorplan, unread: [], file, name: stem(file.name), unitsPerMicron: 0 };
  const expected = '"END DESIGN"';
  for (let keyword = tokens.keyword('a DEF design'); keyword !== 'END'; keyword = tokens.keyword(expected)) {
    if (readKnownSection(tokens, keyword, def, warn)) continue;
    if (OTHER_SECTIONS.has(keyword)) tokens.endBlock(keyword);
    else if (OLD_CONSTRAINT_SECTIONS.has(keyword)) {
      noteUnread(def, keyword, tokens.at);
      tokens.endBlock(keyword);
    } else if (keyword === 'HISTORY') tokens.endText();
    else if (keyword === 'BEGINEXT') tokens.endExtension();
    else if (keyword !== ';') readStatement(tokens, keyword, def);
  }
  tokens.expect('DESIGN');
  if (def.unitsPerMicron === 0) throw new InputError('expected "UNITS DISTANCE MICRONS"', { file: file.name });
  return def;
}

export const DEF_FORMAT: ReadableFormat = {
  id: 'def',
  title: 'DEF',
  extensions: ['.def'],
  sniff: (head: string): boolean => /^[ \t]*(DESIGN[ \t]+\S+[ \t]*;|DIEAREA[ \t]*\()/im.test(head),
};

export function looksLikeLef(head: string): boolean {
  return /^[ \t]*((MACRO|SITE|LAYER)[ \t]+\S+[ \t]*$|MANUFACTURINGGRID\s|DATABASE[ \t]+MICRONS\s)/m.test(head);
}
