// The items of a DEF's sections. Each reader starts after the "-" and ends after the ";". Lengths are in database units.
import type { Location } from '../../errors.ts';
import { type Box, clamp } from '../../geometry.ts';
import { ORIENTATION_NAMES, oriented } from '../../orientation.ts';
import { boxesIn, type Point } from './polygon.ts';
import type { Tokens } from './tokens.ts';

interface Halo {
  readonly soft: boolean;
  /** Left, bottom, right and top. */
  readonly sides: readonly [number, number, number, number];
}

export interface DefBlockage {
  readonly box: Box;
  /** How much of it a soft or partial blockage takes. Absent for a hard one. */
  readonly share?: number;
}

export interface Component extends Location {
  name: string;
  master: string;
  x: number;
  y: number;
  orientation: number;
  fixed: boolean;
  halo?: Halo;
  /** Its placement in the text. Without one, both are where one would go. */
  from: number;
  to: number;
}

export interface IoPin extends Location {
  readonly name: string;
  readonly x: number;
  readonly y: number;
  readonly drives: boolean;
}

export interface Net extends Location {
  readonly name: string;
  /** In turn a component, or `PIN`, and the name of its pin. */
  readonly ends: readonly string[];
  readonly weight: number;
  readonly isSupply: boolean;
  readonly isRouted: boolean;
}

const PLACED = new Set(['PLACED', 'FIXED', 'COVER']);
const OF_COMPONENTS = new Set([...PLACED, 'HALO']);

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

/**
 * Calls `read` with the keyword after each "+", and with where that "+" is. What it leaves unread is passed over, unless
 * it is one of `keywords`, which has lost its "+".
 */
export function readOptions(
  tokens: Tokens,
  read: (keyword: string, from: number) => void,
  keywords?: ReadonlySet<string>,
): void {
  const expected = '"+" or ";"';
  for (let word = tokens.take(expected), isFirst = true; word !== ';'; word = tokens.take('";"'), isFirst = false) {
    const from = tokens.start;
    // A lost ";" would else swallow the next item in silence.
    if (word === '-') throw tokens.unexpected('";"');
    if (word === '+') read(tokens.name('a keyword').toUpperCase(), from);
    else if (isFirst || keywords?.has(word) || (word[0] === '+' && /^\+[a-z]/i.test(word)))
      throw tokens.unexpected(expected);
  }
}

function readHalo(tokens: Tokens): Halo {
  const soft = tokens.accept('SOFT');
  const side = (): number => Math.max(tokens.number("a halo's side"), 0);
  return { soft, sides: [side(), side(), side(), side()] };
}

export function readComponent(tokens: Tokens): Component {
  const { file, line } = tokens.at;
  const name = tokens.name("a component's name");
  const master = tokens.name("a master's name");
  const { NaN: none } = Number;
  const { end } = tokens;
  const found: Component = {
    file,
    line,
    name,
    master,
    x: none,
    y: none,
    orientation: 0,
    fixed: false,
    from: end,
    to: end,
  };
  readOptions(
    tokens,
    (keyword, from) => {
      if (keyword === 'HALO') found.halo = readHalo(tokens);
      if (PLACED.has(keyword)) {
        [found.x, found.y] = readPoint(tokens);
        found.orientation = readOrientation(tokens);
        found.fixed = keyword !== 'PLACED';
      } else if (keyword !== 'UNPLACED') return;
      else if (tokens.peek() === '(') {
        readPoint(tokens);
        readOrientation(tokens);
      }
      found.from = from;
      found.to = tokens.end;
    },
    OF_COMPONENTS,
  );
  return found;
}

/** It lies at the middle of its first shape. */
export function readIoPin(tokens: Tokens): IoPin {
  const { at } = tokens;
  const name = tokens.name("a pin's name");
  const found: { shape?: Point[]; place?: Point; orientation: number } = { orientation: 0 };
  let drives = false;
  readOptions(tokens, (keyword) => {
    if (keyword === 'DIRECTION') drives = tokens.keyword('a direction') === 'INPUT';
    if (keyword === 'LAYER' && !found.shape) {
      while (tokens.peek() !== '(') tokens.name("the pin's corners");
      found.shape = readPoints(tokens);
    }
    if (PLACED.has(keyword) && !found.place) {
      found.place = readPoint(tokens);
      found.orientation = readOrientation(tokens);
    }
  });
  const { shape = [], place = [Number.NaN, Number.NaN], orientation } = found;
  const [across, up] = [0, 1].map((axis) => shape.reduce((sum, point) => sum + point[axis] / shape.length, 0));
  const [x, y] = place.map((origin, axis) => origin + oriented(orientation, across, up, axis));
  return { ...at, name, x, y, drives };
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
  const net = { file, line, name, ends, weight: 1, isSupply: false, isRouted: false };
  readOptions(tokens, (keyword) => {
    if (keyword === 'USE') net.isSupply = ['POWER', 'GROUND'].includes(tokens.keyword('a use'));
    else if (keyword === 'WEIGHT') net.weight = Math.max(tokens.number('a weight'), 0);
    else if (keyword === 'ROUTED') net.isRouted = true;
  });
  return net;
}

/** Those of a routing layer give none. */
export function readBlockages(tokens: Tokens): DefBlockage[] {
  const { at } = tokens;
  const found: DefBlockage[] = [];
  if (tokens.keyword('PLACEMENT or LAYER') !== 'PLACEMENT') {
    tokens.endStatement();
    return found;
  }
  let share: number | undefined;
  for (let word = tokens.keyword('";"'); word !== ';'; word = tokens.keyword('";"')) {
    if (word === '-') throw tokens.unexpected('";"');
    if (word === 'SOFT') share = 1;
    else if (word === 'PARTIAL') share = 1 - clamp(tokens.number('a density'), 0, 100) / 100;
    else if (word === 'COMPONENT') tokens.name("a component's name");
    else if (word === 'RECT' || word === 'POLYGON') {
      for (const box of boxesIn(readPoints(tokens), 'this blockage', at)) found.push({ box, share });
    }
  }
  return found;
}
