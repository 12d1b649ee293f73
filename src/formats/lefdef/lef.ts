// Reads LEF libraries. Lengths are in µm.
import { group } from 'd3-array';
import type { DesignFormat, TextFile } from '../../core/contracts/format.ts';
import { InputError, type Location, quote } from '../../core/errors.ts';
import type { Direction, MasterCell, MasterPin } from '../../core/gates/library.ts';
import type { Size } from '../../core/geometry.ts';
import { entryOf, indexByName } from '../../core/lists.ts';
import { MIRRORED_X, MIRRORED_Y, TURNED } from '../../core/orientation.ts';
import { isNumber } from '../../core/text.ts';
import { looksLikeLef } from './def.ts';
import { directionOf } from './def-items.ts';
import { boxAround, type Point, pointsOf } from './polygon.ts';
import { Tokens } from './tokens.ts';

export interface MacroPin extends MasterPin {
  /** The middle of the pin's shapes, measured from the master's centre. */
  readonly x: number;
  readonly y: number;
}

export interface Site extends Size {
  /** Whether it is of class `PAD`, so that its rows hold no cells. */
  readonly isForPads: boolean;
}

/** A statement of a port or an obstruction: `RECT`, `POLYGON`, `PATH` or `VIA`. */
export interface Geometry {
  readonly kind: string;
  readonly points: readonly Point[];
  /** `ITERATE` repeats it this often along x and y, at these steps. */
  readonly counts: Point;
  readonly steps: Point;
}

/** A LEF `MACRO`. Its size is 0 if it states none, which is an error only if the design uses it. */
export interface Master extends MasterCell, Size, Location {
  /** The offset that is added to the coordinates of its shapes. */
  readonly origin: Point;
  /**
   * Keyed by the layer's name in upper case. None are kept for a standard cell, which takes whole sites whatever its
   * shape.
   */
  readonly obstructions: ReadonlyMap<string, readonly Geometry[]>;
  /** A class such as `CORE SPACER`, or an empty string. */
  readonly class: string;
  readonly symmetry: number;
  readonly pins: readonly MacroPin[];
  readonly pinByName: ReadonlyMap<string, number>;
}

export interface Library {
  readonly file: string;
  readonly masters: readonly Master[];
  readonly sites: ReadonlyMap<string, Site>;
  /** The names, in upper case, of the layers of `TYPE OVERLAP`. */
  readonly overlapLayers: readonly string[];
  readonly grid?: number;
}

const NAMED_BLOCKS = ['VIA', 'VIARULE', 'ARRAY'];
const PLAIN_BLOCKS = ['UNITS', 'PROPERTYDEFINITIONS', 'SPACING', 'IRDROP', 'NOISETABLE', 'CORRECTIONTABLE'];
const GEOMETRIES = ['RECT', 'POLYGON', 'PATH', 'VIA'];
const ONCE: Point = [1, 1];
const SHORTEST_SIDE = 1e-6;
/** Symmetry about the Y axis lets x change sign. */
const SYMMETRIES: Readonly<Record<string, number>> = { X: MIRRORED_Y, Y: MIRRORED_X, R90: TURNED };

export function hasArea({ width, height }: Size): boolean {
  return Math.min(width, height) >= SHORTEST_SIDE;
}

/** Each file may have its own `BUSBITCHARS`, so pin names are compared with square brackets. */
function withBrackets(pin: string): string {
  return pin.replace(/[<{(](\d+)[>})]/g, '[$1]');
}

/** Returns an index into the master's pins. */
export function findPin({ pinByName }: Master, name: string): number | undefined {
  return pinByName.get(name) ?? pinByName.get(withBrackets(name));
}

/** LEF lists the bits of a bus one by one and states no range, so the highest bit is taken to be the leftmost. */
function portsOf(pins: readonly MacroPin[]): Map<string, number[]> {
  const bitOf = (pin: number): number => Number(/\[(\d+)\]$/.exec(pins[pin].name)?.[1] ?? 0);
  const buses = group(pins.keys(), (pin) => pins[pin].name.replace(/\[\d+\]$/, ''));
  const signalsIn = (bus: number[]): number[] =>
    bus.filter((pin) => !pins[pin].isSupply).sort((a, b) => bitOf(b) - bitOf(a));
  return new Map(Array.from(buses, ([name, bus]) => [name, signalsIn(bus)]));
}

function restOfStatement(tokens: Tokens): string[] {
  const words: string[] = [];
  for (let word = tokens.keyword('";"'); word !== ';'; word = tokens.keyword('";"')) words.push(word);
  return words;
}

/**
 * Calls `read` with the first word of each statement up to `END`, which must be followed by `name` if that is given.
 */
function readBlock(tokens: Tokens, name: string | undefined, read: (keyword: string) => void): void {
  const expected = quote(name === undefined ? 'END' : `END ${name}`);
  for (let word = tokens.keyword(expected); word !== 'END'; word = tokens.keyword(expected)) read(word);
  if (name !== undefined && tokens.next().toUpperCase() !== name.toUpperCase()) throw tokens.unexpected(expected);
}

function readSize(tokens: Tokens): Size {
  const width = tokens.number('a width');
  tokens.expect('BY');
  const height = tokens.number('a height');
  tokens.expect(';');
  return { width, height };
}

function numbersIn(words: readonly string[]): number[] {
  return words
    .map((word) => word.replace(/^\(|\)$/g, ''))
    .filter(isNumber)
    .map(Number);
}

/** `[MASK n] [ITERATE] points [via] [DO x BY y STEP x y]` */
function geometryOf(kind: string, words: readonly string[]): Geometry {
  const mask = words.indexOf('MASK');
  const numbers = numbersIn(mask < 0 ? words : words.toSpliced(mask, 2));
  const [counts = ONCE, steps = ONCE] = words.includes('DO') ? pointsOf(numbers.splice(-4)) : [];
  return { kind, points: pointsOf(numbers), counts, steps };
}

/** The statements of a `PORT` or an `OBS`, up to its `END`. */
function readGeometries(tokens: Tokens, take: (geometry: Geometry, layer: string) => void): void {
  let layer = '';
  readBlock(tokens, undefined, (keyword) => {
    const words = keyword === ';' ? [] : restOfStatement(tokens);
    if (keyword === 'LAYER') [layer] = words;
    else if (GEOMETRIES.includes(keyword)) take(geometryOf(keyword, words), layer);
  });
}

/** The position is in the master's own coordinates, and is NaN if the pin has no shapes. */
function readPin(tokens: Tokens, name: string): MacroPin {
  const corners: Point[] = [];
  const addCorners = ({ points, counts, steps }: Geometry): void => {
    const [across, up] = [0, 1].map((axis) => (counts[axis] - 1) * steps[axis]);
    for (const [x, y] of points) corners.push([x, y], [x + across, y + up]);
  };
  let direction: Direction = 'input';
  let isSupply = false;
  readBlock(tokens, name, (keyword) => {
    if (keyword === 'PORT') readGeometries(tokens, addCorners);
    else if (keyword === 'DIRECTION') direction = directionOf(restOfStatement(tokens)[0]) ?? direction;
    else if (keyword === 'USE') isSupply = ['POWER', 'GROUND'].includes(restOfStatement(tokens)[0]);
    else tokens.endStatement();
  });
  const { x, y, width, height } = boxAround(corners);
  return { name: withBrackets(name), x: x + width / 2, y: y + height / 2, direction, isSupply };
}

function readMaster(tokens: Tokens, name: string): Master {
  const { at } = tokens;
  const stated: MacroPin[] = [];
  const obstructions = new Map<string, Geometry[]>();
  const obstruct = (geometry: Geometry, layer: string): void =>
    void entryOf(obstructions, layer, () => []).push(geometry);
  const found = { size: { width: 0, height: 0 }, class: '', symmetry: 0 };
  let origin: Point = [0, 0];
  readBlock(tokens, name, (keyword) => {
    if (keyword === 'PIN') stated.push(readPin(tokens, tokens.name("a pin's name")));
    else if (keyword === 'OBS' && !found.class.startsWith('CORE')) readGeometries(tokens, obstruct);
    else if (keyword === 'OBS' || keyword === 'DENSITY') readBlock(tokens, undefined, () => tokens.endStatement());
    else if (keyword === 'TIMING') tokens.endBlock(keyword);
    else if (keyword === 'SIZE') found.size = readSize(tokens);
    else if (keyword === 'CLASS') found.class = restOfStatement(tokens).join(' ');
    else if (keyword === 'ORIGIN') [origin = [0, 0]] = pointsOf(numbersIn(restOfStatement(tokens)));
    else if (keyword === 'SYMMETRY')
      found.symmetry = restOfStatement(tokens).reduce((bits, word) => bits | (SYMMETRIES[word] ?? 0), 0);
    else tokens.endStatement();
  });
  const { size, ...traits } = found;
  const pins = stated.map((pin) => ({
    ...pin,
    x: pin.x + origin[0] - size.width / 2 || 0,
    y: pin.y + origin[1] - size.height / 2 || 0,
  }));
  const pinByName = indexByName(pins.map((pin) => pin.name));
  return { ...at, ...size, ...traits, name, pins, pinByName, ports: portsOf(pins), origin, obstructions };
}

function readSite(tokens: Tokens, name: string): Site {
  let size = { width: 0, height: 0 };
  let isForPads = false;
  readBlock(tokens, name, (keyword) => {
    if (keyword === 'SIZE') size = readSize(tokens);
    else if (keyword === 'CLASS') isForPads = restOfStatement(tokens)[0] === 'PAD';
    else tokens.endStatement();
  });
  return { ...size, isForPads };
}

/**
 * Returns whether the layer is of `TYPE OVERLAP`. Its rules are skipped word by word, because each tool adds its own.
 */
function readLayer(tokens: Tokens, name: string): boolean {
  const expected = quote(`END ${name}`);
  let isOverlap = false;
  for (let word = tokens.keyword(expected); word !== 'END' || !tokens.accept(name); word = tokens.keyword(expected))
    isOverlap ||= word === 'TYPE' && tokens.accept('OVERLAP');
  return isOverlap;
}

/** A non-default rule has blocks of its own, and its last `END` need not name it. */
function skipRule(tokens: Tokens, name: string): void {
  readBlock(tokens, undefined, (keyword) => {
    if (keyword === 'LAYER' || keyword === 'VIA') tokens.endBlock(tokens.name('a name'));
    else if (keyword === 'SPACING') tokens.endBlock(keyword);
    else tokens.endStatement();
  });
  tokens.accept(name.toUpperCase());
}

function readLibrary(file: TextFile): Library {
  const tokens = new Tokens(file);
  const masters: Master[] = [];
  const sites = new Map<string, Site>();
  const overlapLayers: string[] = [];
  let grid: number | undefined;
  if (!tokens.peek()) throw new InputError('expected a LEF library, found an empty file', tokens.at);
  for (let keyword = tokens.next().toUpperCase(); keyword; keyword = tokens.next().toUpperCase()) {
    if (keyword === 'MACRO') masters.push(readMaster(tokens, tokens.name("a macro's name")));
    else if (keyword === 'SITE') {
      const name = tokens.name("a site's name");
      const site = readSite(tokens, name);
      if (hasArea(site)) sites.set(name, site);
    } else if (keyword === 'LAYER') {
      const name = tokens.name("a layer's name").toUpperCase();
      if (readLayer(tokens, name)) overlapLayers.push(name);
    } else if (NAMED_BLOCKS.includes(keyword)) tokens.endBlock(tokens.name('a name'));
    else if (keyword === 'NONDEFAULTRULE') skipRule(tokens, tokens.name("a rule's name"));
    else if (PLAIN_BLOCKS.includes(keyword)) tokens.endBlock(keyword);
    else if (keyword === 'BEGINEXT') tokens.endExtension();
    else if (keyword === 'END') tokens.expect('LIBRARY');
    else {
      if (keyword === 'MANUFACTURINGGRID') grid = Math.max(tokens.number('the grid'), 0);
      tokens.endStatement();
    }
  }
  return { file: file.name, masters, sites, overlapLayers, grid };
}

export const lef: DesignFormat<{ readonly libraries: readonly Library[] }> = {
  id: 'lef',
  title: 'LEF library',
  extensions: ['.lef', '.tlef'],
  role: 'repeats',
  sniff: looksLikeLef,
  read: (file) => ({ libraries: [readLibrary(file)] }),
};
