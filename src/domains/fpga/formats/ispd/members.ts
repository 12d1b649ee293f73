// The files of the ISPD 2016 contest's Bookshelf format for FPGAs.

import type { DesignFormat, TextFile } from '../../../../core/contracts/format.ts';
import { InputError, type Location, locate, quote, quoteSome } from '../../../../core/errors.ts';
import type { MistakeParts } from '../../../../core/findings.ts';
import {
  expectEnd,
  integerAt,
  integerWithin,
  type Statement,
  statements,
  unexpected,
  wordAt,
} from '../../../../formats/text/statements.ts';
import { MAX_CAPACITY, MAX_SIDE, type PinRole } from '../../architecture/device.ts';
import { checkLimit } from '../../netlist/cells.ts';

export interface LibraryPin {
  readonly role: PinRole;
  readonly control: boolean;
}

export interface SiteMap {
  readonly file: string;
  /** By site, how many it has of each resource. */
  readonly sites: ReadonlyMap<string, ReadonlyMap<string, number>>;
  /** By resource, the cells that take it. */
  readonly resources: ReadonlyMap<string, readonly string[]>;
  readonly width: number;
  readonly height: number;
  readonly typeOfCell: Int8Array;
}

/** A line of a `.pl` file. `bel` is the cell's number among the resources of its kind on the site. */
export interface CellPlacement extends Location {
  readonly name: string;
  readonly x: number;
  readonly y: number;
  readonly bel: number;
  readonly fixed: boolean;
  /** An earlier line that puts the cell elsewhere. */
  readonly conflictingLine?: number;
}

export interface IspdParts extends MistakeParts {
  readonly 'list of files': { readonly file: string; readonly names: readonly string[] };
  /** By cell, then by pin. */
  readonly 'cell library': ReadonlyMap<string, ReadonlyMap<string, LibraryPin>>;
  /** `NAME CELL` */
  readonly instances: readonly Statement[];
  /** Each pin is `INSTANCE PIN`. */
  readonly nets: readonly { readonly name: string; readonly pins: readonly Statement[] }[];
  readonly 'unused weight': Statement;
  readonly 'site map': SiteMap;
  readonly 'fixed places': readonly CellPlacement[];
  readonly 'packed places': readonly CellPlacement[];
}

const keywordOf = ({ words }: Statement): string => words[0].toUpperCase();

/** The sections of a file: each from a line that starts with one of `openers` to the next `END` or `endnet`. */
function sections(file: TextFile, ...openers: readonly string[]): { head: Statement; body: Statement[] }[] {
  const found: { head: Statement; body: Statement[] }[] = [];
  let open: (typeof found)[number] | undefined;
  for (const statement of statements(file)) {
    const keyword = keywordOf(statement);
    const endsSection: boolean =
      open !== undefined && keyword === 'END' && statement.words[1]?.toUpperCase() === keywordOf(open.head);
    if (!open) {
      if (!openers.includes(keyword)) throw unexpected(statement, 0, openers.join(' or '));
      open = { head: statement, body: [] };
      found.push(open);
    } else if (keyword === 'ENDNET' || endsSection) open = undefined;
    else open.body.push(statement);
  }
  if (open) throw new InputError('this section has no end; the file may be cut off', open.head);
  return found;
}

function format(
  extension: string,
  title: string,
  pattern: RegExp | undefined,
  read: DesignFormat<IspdParts>['read'],
): DesignFormat<IspdParts> {
  const sniff = (head: string): boolean => pattern?.test(head) ?? false;
  return { id: `ispd${extension}`, title: `ISPD 2016 ${title}`, extensions: [extension], sniff, read };
}

const aux = format('.aux', 'list of files', /^[ \t]*\w+[ \t]*:.*\.lib\b/im, (file) => {
  const words = [...statements(file)].flatMap((statement) => statement.words);
  const names = words.join(' ').replace(/^[^:]*:/, '');
  return { 'list of files': { file: file.name, names: names.match(/\S+/g) ?? [] } };
});

const lib = format('.lib', 'cell library', /^[ \t]*CELL[ \t]+\S+\s+PIN[ \t]/im, (file) => {
  const readPin = (statement: Statement): [string, LibraryPin] => {
    const [keyword, , direction, use] = statement.words.map((word) => word.toUpperCase());
    if (keyword !== 'PIN') throw unexpected(statement, 0, 'PIN or END CELL');
    if (direction !== 'INPUT' && direction !== 'OUTPUT') throw unexpected(statement, 2, 'INPUT or OUTPUT');
    const role = direction === 'OUTPUT' ? 'output' : use === 'CLOCK' ? 'clock' : 'input';
    return [statement.words[1], { role, control: use === 'CTRL' }];
  };
  const cells = sections(file, 'CELL').map(
    ({ head, body }) => [wordAt(head, 1, "the cell's name"), new Map(body.map(readPin))] as const,
  );
  return { 'cell library': new Map(cells) };
});

function expectPair(statement: Statement, second: string): void {
  wordAt(statement, 1, second);
  expectEnd(statement, 2);
}

const INSTANCE_LINE = /^[ \t]*[^\s#]+[ \t]+(LUT\d|FDRE|[IO]BUF|DSP48E2|RAMB36E2)[ \t]*$/m;
const NET_START = /^[ \t]*net[ \t]+\S+[ \t]+\d+[ \t]*\n[ \t]*\S+[ \t]+\S+[ \t]*$/im;

const nodes = format('.nodes', 'instances', INSTANCE_LINE, (file) => {
  const instances = [...statements(file)];
  if (instances.length === 0) throw new InputError('expected instances, found none', { file: file.name });
  checkLimit(instances.length, 'blocks', file.name);
  for (const statement of instances) expectPair(statement, "the instance's cell");
  return { instances };
});

const nets = format('.nets', 'nets', NET_START, (file, warn) => {
  const found = sections(file, 'NET').map(({ head, body }) => {
    const count = integerAt(head, 2, 'the number of pins');
    if (count !== body.length) warn(`net ${quote(head.words[1])} states ${count} pins, but has ${body.length}`, head);
    for (const pin of body) expectPair(pin, "the instance's pin");
    return { name: head.words[1], pins: body };
  });
  const message = 'expected nets, found none; the file may be cut off';
  return { nets: found, mistakes: found.length === 0 ? [{ message, file: file.name }] : [] };
});

const MAX_SITE_TYPES = 100;

const scl = format('.scl', 'site map', /^[ \t]*END[ \t]+SITE\b/im, (file) => {
  const all = sections(file, 'SITE', 'RESOURCES', 'SITEMAP');
  const named = (keyword: string): typeof all => all.filter(({ head }) => keywordOf(head) === keyword);
  const sites = new Map(
    named('SITE').map(({ head, body }) => [
      wordAt(head, 1, "the site's name"),
      new Map(body.map((line) => [line.words[0], integerWithin(line, 1, 'a count', 1, MAX_CAPACITY)])),
    ]),
  );
  const resources = new Map(
    named('RESOURCES').flatMap(({ body }) => body.map(({ words }) => [words[0], words.slice(1)])),
  );
  const [map] = named('SITEMAP');
  if (!map) throw new InputError('expected a SITEMAP, found none', { file: file.name });
  if (sites.size > MAX_SITE_TYPES)
    throw new InputError(`expected at most ${MAX_SITE_TYPES} kinds of SITE`, { file: file.name });
  const [width, height] = [1, 2].map((index) => integerWithin(map.head, index, 'a size', 1, MAX_SIDE));
  const typeOfCell = new Int8Array(width * height).fill(-1);
  const names = [...sites.keys()];
  for (const line of map.body) {
    const cell = integerWithin(line, 0, 'x', 0, width - 1) + width * integerWithin(line, 1, 'y', 0, height - 1);
    typeOfCell[cell] = names.indexOf(line.words[2]);
    if (typeOfCell[cell] < 0) throw unexpected(line, 2, `a site (${names.join(', ')})`);
  }
  return { 'site map': { file: file.name, sites, resources, width, height, typeOfCell } };
});

/** The contest's weight files are empty, and no other content is defined. */
const wts = format('.wts', 'weights', undefined, (file) => {
  const weight = [...statements(file)].find(({ words }) => words.length > 1 && Number(words.at(-1)) !== 1);
  return weight ? { 'unused weight': weight } : {};
});

export function readCellPlacements(file: TextFile): CellPlacement[] {
  const places = Array.from(statements(file), (statement) => {
    const { words, line } = statement;
    const [x, y, bel] = ['x', 'y', 'a BEL'].map((what, at) => integerWithin(statement, at + 1, what, 0, MAX_SIDE));
    if (words.length > 4 && words[4].toUpperCase() !== 'FIXED')
      throw unexpected(statement, 4, 'FIXED or the end of the line');
    expectEnd(statement, 5);
    return { file: file.name, line, name: words[0], x, y, bel, fixed: words.length > 4 };
  });
  const placeByName = new Map<string, CellPlacement>();
  for (const place of places) {
    const earlier = placeByName.get(place.name);
    const differs = earlier && (earlier.x !== place.x || earlier.y !== place.y || earlier.bel !== place.bel);
    placeByName.set(place.name, { ...place, conflictingLine: differs ? earlier.line : earlier?.conflictingLine });
  }
  return [...placeByName.values()];
}

/** The note for `unchecked` if a file gives a cell several places. */
export function ambiguityOf(places: readonly CellPlacement[]): string[] {
  const repeated = places.filter(({ conflictingLine }) => conflictingLine);
  const names = quoteSome(repeated.map(({ name }) => name));
  return repeated.length > 0 ? [locate(`found more than one place for ${names} and took the last`, repeated[0])] : [];
}

/**
 * Whether some line places a cell without fixing it, which the design's own `.pl` never does. A memory's `.hex` or
 * `.mem` file can look like such lines, so the text must also have a character that is not hexadecimal.
 */
export function hasMovableCell(head: string): boolean {
  return (
    /^[ \t]*[^\s#]+([ \t]+\d+){3}[ \t]*\n/m.test(head) &&
    /[^\s\da-fxz_@]/i.test(head.replace(/\/\/.*|\/\*[\s\S]*?\*\//g, ''))
  );
}

const fixedPl: DesignFormat<IspdParts> = {
  ...format('.pl', 'fixed cells', undefined, (file) => ({ 'fixed places': readCellPlacements(file) })),
  sniff: (head) => /^[ \t]*\S+([ \t]+\d+){3}[ \t]+FIXED[ \t]*$/im.test(head) && !hasMovableCell(head),
};

export const ISPD_MEMBERS: readonly DesignFormat<IspdParts>[] = [aux, lib, nodes, nets, scl, wts, fixedPl];
