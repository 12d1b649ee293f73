// MCNC's YAL: modules with their pins, and one parent module whose network connects instances of them.

import type { DesignFormat, TextFile } from '../../../core/contracts/format.ts';
import { InputError, quote, quoteSome, type Warn } from '../../../core/errors.ts';
import type { Finding } from '../../../core/findings.ts';
import type { Box } from '../../../core/geometry.ts';
import { entryOf } from '../../../core/lists.ts';
import { countOf, isNumber } from '../../../core/text.ts';
import type { BookshelfPin } from '../../../formats/bookshelf/nets.ts';
import { coordinateAt, type Polygon, polygonAt, sizeAt } from '../../../formats/bookshelf/syntax.ts';
import { type Statement, unexpected, wordAt } from '../../../formats/text/statements.ts';
import { type FloorplanParts, shapeOfPolygon } from './parts.ts';

interface YalModule {
  readonly head: Statement;
  box?: Polygon;
  isParent?: boolean;
  readonly ports: Statement[];
  readonly instances: Statement[];
  readonly criticalNets: Statement[];
}

const NO_BOX = { x: 0, y: 0, width: 0, height: 0 };
const SIDES = ['LEFT', 'BOTTOM', 'RIGHT', 'TOP'];
const TOKEN = /\/\*[\s\S]*?(?:\*\/|$)|\n|;|(?:(?!\/\*)[^\s;])+/g;

/** Statements end in `;`, and may span lines. */
function* yalStatements({ name: file, text }: TextFile): Generator<Statement, void, void> {
  let pending: Statement | undefined;
  let line = 1;
  for (const [token] of text.matchAll(TOKEN)) {
    if (token === '\n' || token.startsWith('/*')) line += token.split('\n').length - 1;
    else if (token !== ';') {
      pending ??= { file, line, words: [] };
      pending.words.push(token);
    } else if (pending) {
      yield pending;
      pending = undefined;
    }
  }
  if (pending) throw new InputError('expected ";", found the end of the file', pending);
}

function readModules(file: TextFile, warn: Warn): YalModule[] {
  const modules: YalModule[] = [];
  let open: YalModule | undefined;
  let list: { readonly end: string; readonly rows: Statement[] } | undefined;
  for (const statement of yalStatements(file)) {
    const keyword = statement.words[0].toUpperCase();
    if (list) {
      if (keyword === list.end) list = undefined;
      else list.rows.push(statement);
    } else if (!open) {
      if (keyword !== 'MODULE') throw unexpected(statement, 0, 'MODULE');
      wordAt(statement, 1, "the module's name");
      open = { head: statement, ports: [], instances: [], criticalNets: [] };
      modules.push(open);
    } else if (keyword === 'ENDMODULE') open = undefined;
    else if (keyword === 'TYPE') open.isParent = wordAt(statement, 1, 'a type').toUpperCase() === 'PARENT';
    else if (keyword === 'DIMENSIONS') open.box = polygonAt(statement, 1);
    // The first version of YAL has WIDTH and HEIGHT instead of DIMENSIONS.
    else if (keyword === 'WIDTH' || keyword === 'HEIGHT')
      open.box = { ...(open.box ?? NO_BOX), [keyword.toLowerCase()]: sizeAt(statement, 1, 'a length') };
    else if (keyword === 'IOLIST') list = { end: 'ENDIOLIST', rows: open.ports };
    else if (keyword === 'NETWORK') list = { end: 'ENDNETWORK', rows: open.instances };
    else if (keyword === 'CRITICALNETS') list = { end: 'ENDCRITICALNETS', rows: open.criticalNets };
    else if (keyword === 'PLACEMENT') {
      warn('skipped the PLACEMENT section, which is a result and not part of the design', statement);
      list = { end: 'ENDPLACEMENT', rows: [] };
    } else throw unexpected(statement, 0, 'TYPE, DIMENSIONS, IOLIST, NETWORK or ENDMODULE');
  }
  if (open) throw new InputError('this module has no ENDMODULE; the file may be cut off', open.head);
  return modules;
}

/** Reads a pin's position from `NAME TYPE X Y` or `NAME TYPE SIDE POSITION`. Returns undefined if it states none. */
function pointOf(port: Statement, box?: Box): [number, number] | undefined {
  const side = SIDES.indexOf(port.words[2]?.toUpperCase());
  if (side < 0 && port.words.length > 2)
    return [coordinateAt(port, 2, "the pin's x"), coordinateAt(port, 3, "the pin's y")];
  if (!box || !isNumber(port.words[3])) return undefined;
  const along = coordinateAt(port, 3, "the pin's position");
  const far = side >> 1;
  return side % 2 === 0 ? [box.x + far * box.width, box.y + along] : [box.x + along, box.y + far * box.height];
}

function read(file: TextFile, warn: Warn): Partial<FloorplanParts> {
  const all = readModules(file, warn);
  const parents = all.filter(({ isParent }) => isParent);
  const at = parents[1]?.head ?? { file: file.name };
  if (parents.length !== 1) throw new InputError(`expected one module of type PARENT, found ${parents.length}`, at);
  const [{ ports, instances, box: frame, criticalNets }] = parents;
  const moduleByName = new Map(all.map((module) => [module.head.words[1], module]));
  const pinsOfNet = new Map<string, BookshelfPin[]>();
  const connect = (net: string, pin: BookshelfPin): number => entryOf(pinsOfNet, net, () => []).push(pin);

  // A net may have several pads, which all bear its name.
  const padCounts = new Map<string, number>();
  const floating = ports.filter((port) => !pointOf(port, frame));
  const pads = ports.flatMap((port) => {
    const point = pointOf(port, frame);
    if (!point) return [];
    const [net] = port.words;
    const earlier = padCounts.get(net) ?? 0;
    padCounts.set(net, earlier + 1);
    const [x, y] = point;
    const pad = { name: earlier > 0 ? `${net}@${earlier}` : net, file: port.file, line: port.line };
    connect(net, pad);
    return { ...pad, point: [x - (frame?.x ?? 0), y - (frame?.y ?? 0)] as const };
  });

  // The benchmarks only number their instances, so other tools know the blocks by their modules' names. We do the same
  // where those names are unique.
  const usedOnce = new Set(instances.map(({ words }) => words[1])).size === instances.length;
  const modules = instances.map((instance) => {
    const [label, type, ...signals] = instance.words;
    const { box, ports: pins = [] } = moduleByName.get(type) ?? {};
    if (!box?.width || !box.height) throw unexpected(instance, 1, 'a module with DIMENSIONS');
    const has = `${quote(type)} has ${countOf(pins.length, 'pin')}`;
    if (signals.length > pins.length) throw new InputError(`${has}, but ${signals.length} are connected`, instance);
    const named = { name: usedOnce && !padCounts.has(type) ? type : label, file: instance.file, line: instance.line };
    signals.forEach((net, index) => {
      const [x, y] = pointOf(pins[index], box) ?? [box.x + box.width / 2, box.y + box.height / 2];
      const offset = { x: (x - box.x) / box.width - 0.5, y: (y - box.y) / box.height - 0.5, relative: true };
      connect(net, { ...named, offset });
    });
    return { ...named, ...shapeOfPolygon(box) };
  });
  const maxLengths = new Map(criticalNets.map((net) => [net.words[0], sizeAt(net, 1, "the net's greatest length")]));
  const unchecked: Finding[] = [];
  const report = (found: readonly Statement[], what: string): void => {
    const names = quoteSome(found.map(({ words }) => words[0]));
    if (found.length > 0) unchecked.push({ file: file.name, line: found[0].line, message: `${what} ${names}` });
  };
  const unknownNets = criticalNets.filter(({ words }) => !pinsOfNet.has(words[0]));
  report(floating, 'pads are not placed here, and there is no position for');
  report(unknownNets, 'the design has no net');
  const nets = Array.from(pinsOfNet, ([name, pins]) => ({ name, pins, maxLength: maxLengths.get(name) }));
  return { blocks: { file: file.name, modules, pads, unchecked }, nets };
}

export const yal: DesignFormat<FloorplanParts> = {
  id: 'yal',
  title: 'MCNC YAL',
  extensions: ['.yal'],
  sniff: (head) => /^[ \t]*MODULE[ \t]+[^\s;]+[ \t]*;\s*TYPE\b/im.test(head),
  read,
};
