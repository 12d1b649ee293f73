// The items of a DEF's sections. Each reader starts after the "-" and ends after the ";". Lengths are in database units.

import type { Location } from '../../core/errors.ts';
import type { Direction } from '../../core/gates/library.ts';
import { type Box, clamp } from '../../core/geometry.ts';
import { ORIENTATION_NAMES, oriented } from '../../core/orientation.ts';
import { boxAround, boxBetween, type Point } from './polygon.ts';
import type { Tokens } from './tokens.ts';

/** Left, bottom, right and top, in the orientation N. */
export type Sides = readonly [number, number, number, number];

export interface Halo {
  readonly sides: Sides;
  /** Engines keep a soft halo clear, but a block inside it is not a violation. */
  readonly soft: boolean;
}

/** Where something starts and ends in the text. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

/** The corners of a rectangle or a polygon. */
export interface DefShape extends Span {
  readonly points: readonly Point[];
}

export interface DefBlockage extends Location {
  readonly shapes: DefShape[];
  /** False for a routing blockage. */
  readonly barsPlacement: boolean;
  /** The share of its area that a soft or partial blockage takes. It is absent for a hard blockage. */
  share?: number;
  /** The component that it moves with. */
  component?: string;
}

export interface DefRegion extends Location {
  readonly name: string;
  readonly boxes: readonly Box[];
  type?: 'FENCE' | 'GUIDE';
}

export interface DefGroup extends Location {
  readonly name: string;
  /** Names of components, or patterns. */
  readonly members: readonly string[];
  /** A region's name or, as before DEF 5.5, a rectangle. */
  region?: string | DefRegion;
}

export interface Component extends Location {
  name: string;
  master: string;
  x: number;
  y: number;
  orientation: number;
  fixed: boolean;
  /** A `COVER` component is fixed, and not even a user may move it. */
  isCover?: boolean;
  halo?: Halo & Span;
  region?: DefGroup['region'];
  /** The span of the placement clause in the text. If there is none, both offsets mark where one would go. */
  from: number;
  to: number;
}

export interface IoPin extends Location {
  readonly name: string;
  readonly x: number;
  readonly y: number;
  /** Absent if the DEF states none. */
  readonly direction?: Direction;
}

export interface Net extends Location {
  readonly name: string;
  /** Pairs of a component's name (or `PIN`) and the name of a pin. */
  readonly ends: readonly string[];
  readonly weight: number;
  readonly isSupply: boolean;
  /** The parts of its text that are wires and vias. */
  readonly wires: readonly Span[];
}

const PLACED = new Set(['PLACED', 'FIXED', 'COVER']);
const COMPONENT_OPTIONS = new Set([...PLACED, 'HALO', 'REGION']);
const WIRING = new Set(['ROUTED', 'FIXED', 'COVER', 'NOSHIELD']);
/** The wires of a special net have options of their own, each after a "+". */
const ALL_WIRING = new Set([...WIRING, 'SHIELD', 'SHAPE', 'STYLE', 'MASK', 'POLYGON', 'RECT', 'VIA']);
const UNPLACED: Point = [Number.NaN, Number.NaN];
const NO_WIRES: readonly Span[] = [];

function readPoint(tokens: Tokens, before?: Point): Point {
  tokens.expect('(');
  const x = before && tokens.accept('*') ? before[0] : tokens.number('x');
  const y = before && tokens.accept('*') ? before[1] : tokens.number('y');
  tokens.expect(')');
  return [x, y];
}

export function readPoints(tokens: Tokens): Point[] {
  const points = [readPoint(tokens)];
  while (tokens.peek() === '(') points.push(readPoint(tokens, points.at(-1)));
  return points;
}

export function readOrientation(tokens: Tokens): number {
  const orientation = ORIENTATION_NAMES.indexOf(tokens.keyword('an orientation'));
  if (orientation < 0) throw tokens.unexpected(`an orientation (${ORIENTATION_NAMES.join(', ')})`);
  return orientation;
}

type OptionReader = (keyword: string, from: number) => void;

/**
 * Calls `read` with the keyword after each "+", and with the offset of that "+". Words that `read` leaves are skipped.
 * One of `keywords` among them is an error, because it has lost its "+".
 */
export function readOptions(tokens: Tokens, read: OptionReader, keywords?: ReadonlySet<string>): void {
  const expected = '"+" or ";"';
  for (let word = tokens.take(expected), isFirst = true; word !== ';'; word = tokens.take('";"'), isFirst = false) {
    const from = tokens.start;
    // Without this check, a missing ";" would silently swallow the next item.
    if (word === '-') throw tokens.unexpected('";"');
    if (word === '+') read(tokens.name('a keyword').toUpperCase(), from);
    else if (isFirst || keywords?.has(word) || (word[0] === '+' && /^\+[a-z]/i.test(word)))
      throw tokens.unexpected(expected);
  }
}

export function directionOf(keyword: string): Direction | undefined {
  return (['input', 'output', 'inout'] as const).find((direction) => direction.toUpperCase() === keyword);
}

function readHalo(tokens: Tokens): Halo {
  const soft = tokens.accept('SOFT');
  const side = (): number => Math.max(tokens.number("a halo's side"), 0);
  return { soft, sides: [side(), side(), side(), side()] };
}

function readRectangles(tokens: Tokens): Box[] {
  const points = readPoints(tokens);
  if (points.length % 2 > 0) throw tokens.unexpected('two corners for each rectangle');
  return points.flatMap((point, at) => (at % 2 ? boxBetween(points[at - 1], point) : []));
}

function readAssignment(tokens: Tokens, owner: string): string | DefRegion {
  if (tokens.peek() !== '(') return tokens.name("a region's name");
  return { ...tokens.at, name: owner, boxes: readRectangles(tokens) };
}

export function readRegion(tokens: Tokens): DefRegion {
  const region: DefRegion = { ...tokens.at, name: tokens.name("a region's name"), boxes: readRectangles(tokens) };
  readOptions(tokens, (keyword) => {
    if (keyword !== 'TYPE') return;
    const type = tokens.keyword('FENCE or GUIDE');
    if (type !== 'FENCE' && type !== 'GUIDE') throw tokens.unexpected('FENCE or GUIDE');
    region.type = type;
  });
  return region;
}

export function readGroup(tokens: Tokens): DefGroup {
  const members: string[] = [];
  const group: DefGroup = { ...tokens.at, name: tokens.name("a group's name"), members };
  while (!['+', ';', '-'].includes(tokens.peek())) members.push(tokens.take('";"'));
  readOptions(tokens, (keyword) => {
    if (keyword === 'REGION') group.region = readAssignment(tokens, group.name);
  });
  return group;
}

export function readComponent(tokens: Tokens): Component {
  const { file, line } = tokens.at;
  const name = tokens.name("a component's name");
  const master = tokens.name("a master's name");
  const { end } = tokens;
  const [x, y] = UNPLACED;
  const found: Component = { file, line, name, master, x, y, orientation: 0, fixed: false, from: end, to: end };
  const readOption: OptionReader = (keyword, from) => {
    if (keyword === 'HALO') found.halo = { ...readHalo(tokens), from, to: tokens.end };
    if (keyword === 'REGION') found.region = readAssignment(tokens, name);
    if (PLACED.has(keyword)) {
      [found.x, found.y] = readPoint(tokens);
      found.orientation = readOrientation(tokens);
      found.fixed = keyword !== 'PLACED';
      if (keyword === 'COVER') found.isCover = true;
    } else if (keyword !== 'UNPLACED') return;
    else if (tokens.peek() === '(') {
      readPoint(tokens);
      readOrientation(tokens);
    }
    found.from = from;
    found.to = tokens.end;
  };
  readOptions(tokens, readOption, COMPONENT_OPTIONS);
  return found;
}

/** An I/O pin is taken to lie at the middle of its first shape. */
export function readIoPin(tokens: Tokens): IoPin {
  const { at } = tokens;
  const name = tokens.name("a pin's name");
  const found: { shape?: Point[]; place?: Point; orientation: number } = { orientation: 0 };
  let direction: Direction | undefined;
  readOptions(tokens, (keyword) => {
    if (keyword === 'DIRECTION') direction = directionOf(tokens.keyword('a direction'));
    if (['LAYER', 'POLYGON', 'VIA'].includes(keyword) && !found.shape) {
      while (tokens.peek() !== '(') tokens.name("the pin's corners");
      found.shape = readPoints(tokens);
    }
    if (PLACED.has(keyword) && !found.place) {
      found.place = readPoint(tokens);
      found.orientation = readOrientation(tokens);
    }
  });
  const { shape = [[0, 0]], place = UNPLACED, orientation } = found;
  const box = boxAround(shape);
  const [across, up] = [box.x + box.width / 2, box.y + box.height / 2];
  const [x, y] = place.map((origin, axis) => origin + oriented(orientation, across, up, axis));
  return { ...at, name, x, y, direction };
}

export function readNet(tokens: Tokens): Net {
  const { file, line } = tokens.at;
  const name = tokens.name("a net's name");
  const ends: string[] = [];
  while (tokens.accept('(')) {
    ends.push(tokens.name("a component's name"), tokens.name("a pin's name"));
    if (tokens.next() === ')') continue;
    tokens.expect('SYNTHESIZED');
    tokens.expect(')');
  }
  const net = { file, line, name, ends, weight: 1, isSupply: false, wires: NO_WIRES };
  const wires: Span[] = [];
  readOptions(tokens, (keyword, from) => {
    if (keyword === 'USE') net.isSupply = ['POWER', 'GROUND'].includes(tokens.keyword('a use'));
    else if (keyword === 'WEIGHT') net.weight = Math.max(tokens.number('a weight'), 0);
    else if (ALL_WIRING.has(keyword)) wires.push({ from, to: tokens.endOption() });
    else if (keyword === 'SUBNET') wires.push(...readSubnet(tokens));
  });
  if (wires.length > 0) net.wires = wires;
  return net;
}

/** The wires of a subnet follow its pins, without a "+". */
function readSubnet(tokens: Tokens): Span[] {
  tokens.name("a subnet's name");
  while (!['+', ';', '-'].includes(tokens.peek())) {
    const word = tokens.keyword('";"');
    if (word === '(') while (tokens.take('")"') !== ')');
    else if (WIRING.has(word)) return [{ from: tokens.start, to: tokens.endOption() }];
  }
  return [];
}

export function readBlockage(tokens: Tokens): DefBlockage {
  const { at } = tokens;
  const kind = tokens.keyword('PLACEMENT or LAYER');
  if (kind === 'LAYER') tokens.name("a layer's name");
  else if (kind !== 'PLACEMENT') throw tokens.unexpected('PLACEMENT or LAYER');
  const found: DefBlockage = { ...at, shapes: [], barsPlacement: kind === 'PLACEMENT' };
  for (let word = tokens.keyword('";"'); word !== ';'; word = tokens.keyword('";"')) {
    if (word === '-') throw tokens.unexpected('";"');
    if (word === 'SOFT') found.share = 1;
    else if (word === 'PARTIAL') found.share = 1 - clamp(tokens.number('a density'), 0, 100) / 100;
    else if (word === 'COMPONENT') found.component = tokens.name("a component's name");
    else if (word === 'RECT' || word === 'POLYGON')
      found.shapes.push({ from: tokens.end, points: readPoints(tokens), to: tokens.end });
  }
  return found;
}
