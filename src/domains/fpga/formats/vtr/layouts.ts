// Where a VTR architecture puts its tiles. Version 7 says so on each block type, and later ones under <layout>.

import { cross, range } from 'd3-array';
import { InputError, quote } from '../../../../core/errors.ts';
import {
  attribute,
  childNamed,
  childrenNamed,
  countAttribute,
  numberAttribute,
  type XmlElement,
} from '../../../../formats/text/xml.ts';
import type { Layout, Tile } from '../../architecture/architecture.ts';
import { MAX_SIDE, NO_SITE } from '../../architecture/device.ts';
import { type Formula, parseFormula, type Variables } from './formula.ts';

/** Tiles from `start` to `end`, every `step`; and all of that again every `repeat`. */
type Run = Readonly<Record<'start' | 'end' | 'step' | 'repeat', Formula>>;
type Texts = Partial<Record<keyof Run, string>>;

interface Rule {
  readonly type: number;
  readonly priority: number;
  readonly x: Run;
  readonly y: Run;
}

function positions(run: Run, variables: Variables, size: number, extent: number): number[] {
  const [start, end] = [run.start(variables), run.end(variables)];
  // A step or repeat of 0 would never end.
  const [step, repeat] = [run.step(variables), run.repeat(variables)].map((stride) => (stride >= 1 ? stride : extent));
  const found = new Set<number>();
  for (let shift = 0; start >= 0 && start + shift < extent; shift += repeat) {
    for (let at = start + shift; at + size - 1 <= Math.min(end + shift, extent - 1); at += step) found.add(at);
  }
  return [...found];
}

/** A tile is placed wherever nothing of a higher priority is in its way. Tiles that it overlaps are removed whole. */
function gridOf(rules: readonly Rule[], tiles: readonly Tile[], width: number, height: number): Int8Array {
  const typeOfCell = new Int8Array(width * height).fill(NO_SITE);
  const priorities = new Float64Array(width * height).fill(Number.NEGATIVE_INFINITY);
  const rootOfCell = new Int32Array(width * height).fill(-1);
  const footprints = [{ width: 1, height: 1 }, ...tiles].map((tile) =>
    range(tile.width * tile.height).map((at) => Math.floor(at / tile.width) * width + (at % tile.width)),
  );
  const mark = (root: number, type: number, owner: number, priority: number): void => {
    for (const offset of footprints[type + 1]) {
      priorities[root + offset] = priority;
      rootOfCell[root + offset] = owner;
    }
  };
  const put = (root: number, { type, priority }: Rule): void => {
    if (footprints[type + 1].some((offset) => priorities[root + offset] > priority)) return;
    for (const offset of footprints[type + 1]) {
      const other = rootOfCell[root + offset];
      if (other < 0) continue;
      mark(other, typeOfCell[other], -1, Number.NEGATIVE_INFINITY);
      typeOfCell[other] = NO_SITE;
    }
    mark(root, type, root, priority);
    typeOfCell[root] = type;
  };
  for (const rule of rules) {
    const { width: w = 1, height: h = 1 } = tiles[rule.type] ?? {};
    const variables = { W: width, H: height, w, h };
    const rows = positions(rule.y, variables, h, height);
    for (const x of positions(rule.x, variables, w, width)) for (const y of rows) put(y * width + x, rule);
  }
  return typeOfCell;
}

function ruleOf(type: number, priority: number, x: Texts, y: Texts, at: XmlElement): Rule {
  const run = ({ start = '0', end, step, repeat }: Texts, extent: string, size: string): Run => ({
    start: parseFormula(start, at),
    end: parseFormula(end ?? `${extent}-1`, at),
    step: parseFormula(step ?? size, at),
    repeat: parseFormula(repeat ?? extent, at),
  });
  return { type, priority, x: run(x, 'W', 'w'), y: run(y, 'H', 'h') };
}

const line = (start: string, size = '1', repeat?: string): Texts => ({ start, end: `${start}+${size}-1`, repeat });
const INNER_COLUMNS = { start: '1', end: 'W-2' };
const INNER_ROWS = { start: '1', end: 'H-2' };
const [SIDES, ENDS] = ['W', 'H'].map((extent) => [line('0'), line(`${extent}-1`)]);

type Shape = [x: Texts, y: Texts];

const perimeter = (rows: Texts): Shape[] => [
  ...SIDES.map((x): Shape => [x, rows]),
  ...ENDS.map((y): Shape => [INNER_COLUMNS, y]),
];

/** The attributes of an element along one axis, such as `startx` and `incrx`. */
function along({ attributes }: XmlElement, axis: 'x' | 'y'): Texts {
  const [start, end, step, repeat] = ['start', 'end', 'incr', 'repeat'].map((name) => attributes[name + axis]);
  return { start, end, step, repeat };
}

const SHAPES: Readonly<Record<string, (element: XmlElement, given: XmlElement['attributes']) => Shape[]>> = {
  fill: () => [[{}, {}]],
  perimeter: () => perimeter({}),
  corners: () => cross(SIDES, ENDS),
  single: (element) => [[line(attribute(element, 'x'), 'w'), line(attribute(element, 'y'), 'h')]],
  col: (at, { repeatx, starty, incry }) => [
    [line(attribute(at, 'startx'), 'w', repeatx), { start: starty, step: incry }],
  ],
  row: (at, { repeaty, startx, incrx }) => [
    [{ start: startx, step: incrx }, line(attribute(at, 'starty'), 'h', repeaty)],
  ],
  region: (element) => [[along(element, 'x'), along(element, 'y')]],
};

function readRules(layout: XmlElement, typeOfTile: ReadonlyMap<string, number>): Rule[] {
  const layers = childrenNamed(layout, 'layer');
  if (layers.length > 1) throw new InputError('stacked dies (more than one <layer>) are not supported', layers[1]);
  return (layers.at(0) ?? layout).children.flatMap((element) => {
    if (!Object.hasOwn(SHAPES, element.name))
      throw new InputError(`${quote(`<${element.name}>`)} in a layout is not supported`, element);
    const name = attribute(element, 'type');
    const type = name === 'EMPTY' ? NO_SITE : typeOfTile.get(name);
    if (type === undefined) throw new InputError(`expected the name of a tile, found ${quote(name)}`, element);
    const priority = numberAttribute(element, 'priority');
    return SHAPES[element.name](element, element.attributes).map(([x, y]) => ruleOf(type, priority, x, y, element));
  });
}

function aspectOf(element: XmlElement, name: string): number {
  const aspect = numberAttribute(element, name, 1);
  if (aspect >= 0.01 && aspect <= 100) return aspect;
  throw new InputError(`expected an aspect ratio from 0.01 to 100, found ${aspect}`, element);
}

function sizeOf(element: XmlElement, ring: number): [number, number] {
  const [width, height] = ['width', 'height'].map((name) => countAttribute(element, name, MAX_SIDE) + ring);
  return [width, height];
}

export function readLayouts(
  element: XmlElement,
  tiles: readonly Tile[],
  typeOfTile: ReadonlyMap<string, number>,
): Layout[] {
  const layouts = childrenNamed(element, 'auto_layout', 'fixed_layout').map((layout): Layout => {
    const rules = readRules(layout, typeOfTile);
    const grid: Layout['grid'] = (width, height) => gridOf(rules, tiles, width, height);
    return layout.name === 'auto_layout'
      ? { name: 'auto', aspect: aspectOf(layout, 'aspect_ratio'), grid }
      : { name: attribute(layout, 'name'), size: sizeOf(layout, 0), aspect: 1, grid };
  });
  if (layouts.length === 0) throw new InputError('expected <auto_layout> or <fixed_layout>', element);
  return layouts;
}

/** In version 7, pads ring the device without its corners, and each column inside has tiles of one type. */
function oldRules(location: XmlElement, type: number): Rule[] {
  const kind = attribute(location, 'type');
  const priority = numberAttribute(location, 'priority', 1);
  const rule = (x: Texts, y: Texts): Rule => ruleOf(type, priority, x, y, location);
  if (kind === 'perimeter') return perimeter(INNER_ROWS).map(([x, y]) => rule(x, y));
  if (kind === 'fill') return [rule(INNER_COLUMNS, INNER_ROWS)];
  if (kind !== 'col' && kind !== 'rel')
    throw new InputError(`expected perimeter, fill, col or rel, found ${quote(kind)}`, location);
  const place = numberAttribute(location, kind === 'col' ? 'start' : 'pos');
  const start: Formula = ({ W }) => Math.round(kind === 'rel' ? place * (W - 2) : place < 0 ? place + W - 1 : place);
  const repeat = Math.round(numberAttribute(location, 'repeat', 0));
  const x = { start, end: ({ W }: Variables) => W - 2, step: () => repeat, repeat: () => 0 };
  const { y } = rule({}, INNER_ROWS);
  // The rows that no whole tile fills stay empty.
  return [NO_SITE, type].map((own) => ({ type: own, priority, x, y }));
}

export function readOldLayout(element: XmlElement, tiles: readonly Tile[], blockTypes: readonly XmlElement[]): Layout {
  const rules = blockTypes.flatMap((block, type) =>
    childrenNamed(childNamed(block, 'gridlocations'), 'loc').flatMap((location) => oldRules(location, type)),
  );
  const grid: Layout['grid'] = (width, height) => gridOf(rules, tiles, width, height);
  if (element.attributes.auto) return { name: 'auto', aspect: aspectOf(element, 'auto'), grid };
  return { name: 'fixed', size: sizeOf(element, 2), aspect: 1, grid };
}
