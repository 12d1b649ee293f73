// Finds the grid of multiply-accumulate blocks in a design, by how they are wired or by their names.

import { cross, range, sum } from 'd3-array';
import { InputError, quote } from '../../../../core/errors.ts';
import { countOf } from '../../../../core/text.ts';
import type { MacGrid } from '../../model.ts';
import { blockOfCells, type PackedBlock, type Packing } from '../../pack/packing.ts';

/** A signal with more readers than this is control or a broadcast, and tells nothing of neighbours. */
const MAX_READERS = 16;
/** How many registers, LUTs and adders a signal may pass on its way from one MAC to the next. */
const MAX_CELLS_BETWEEN = 6;
const MAX_STARS = 3;

/** For each MAC, how many signals join it to each other. */
type Links = Map<number, Map<number, number>>;

type Neighbours = ReadonlyMap<number, readonly number[]>;

export function dspBlocks({ blocks, logic }: Packing): number[] {
  const isDsp = ({ graph: { tile }, cells }: PackedBlock): boolean =>
    tile.use === 'hard' && /dsp|mul|mac/i.test(`${tile.block.name} ${logic.cells[cells[0]].model}`);
  return range(blocks.length).filter((block) => isDsp(blocks[block]));
}

/**
 * A signal belongs to the MAC that drives it, or to the only MAC that reads it. Two MACs are linked if a signal of one
 * leads to a signal of the other.
 */
function linksOf(packing: Packing, dsps: readonly number[]): Links {
  const { logic, blocks } = packing;
  const blockOfCell = blockOfCells(packing);
  const links: Links = new Map(dsps.map((block) => [block, new Map()]));
  const readerOf = logic.nets.map(({ readers }) => {
    const own = new Set(readers.map(({ cell }) => blockOfCell[cell]).filter((block) => links.has(block)));
    return own.size === 1 && readers.length <= MAX_READERS ? [...own][0] : -1;
  });
  const onwards = (net: number): number[] =>
    logic.nets[net].readers.flatMap(({ cell, role }) =>
      role === 'input' && blocks[blockOfCell[cell]].graph.tile.use === 'logic'
        ? logic.cells[cell].pins.flatMap((pin) => (pin.role === 'output' ? pin.net : []))
        : [],
    );
  const count = (from: number, to: number): unknown => links.get(from)?.set(to, (links.get(from)?.get(to) ?? 0) + 1);
  for (const block of dsps) {
    const pins = blocks[block].cells.flatMap((cell) => logic.cells[cell].pins);
    const steps = new Map(
      pins.flatMap(({ role, net }) => (role === 'output' || readerOf[net] === block ? [[net, 0]] : [])),
    );
    for (const [net, step] of steps) {
      const other = readerOf[net];
      if (other >= 0 && other !== block) {
        count(block, other);
        count(other, block);
      } else if (step < MAX_CELLS_BETWEEN && logic.nets[net].readers.length <= MAX_READERS) {
        for (const next of onwards(net)) if (!steps.has(next)) steps.set(next, step + 1);
      }
    }
  }
  return links;
}

function distancesFrom(neighbours: Neighbours, first: number): Map<number, number> {
  const distances = new Map([[first, 0]]);
  for (const [block, distance] of distances)
    for (const next of neighbours.get(block) ?? []) if (!distances.has(next)) distances.set(next, distance + 1);
  return distances;
}

/** The distances from two corners on one side give each block's row and column, if the graph is a grid. */
function asGrid(neighbours: Neighbours, fromCorner: ReadonlyMap<number, number>): MacGrid | undefined {
  const members = [...fromCorner.keys()];
  const degree = (block: number): number => neighbours.get(block)?.length ?? 0;
  const corners = members.filter((block) => degree(block) === 2);
  if (corners.length !== 4) return undefined;
  const columns = (fromCorner.get(corners[1]) ?? 0) + 1;
  const rows = members.length / columns;
  if (!Number.isInteger(rows)) return undefined;
  const fromNext = distancesFrom(neighbours, corners[1]);
  const blocks = new Int32Array(members.length).fill(-1);
  for (const [block, distance] of fromCorner) {
    const row = (distance + (fromNext.get(block) ?? 0) - columns + 1) / 2;
    if (Number.isInteger(row) && distance - row < columns) blocks[row * columns + distance - row] = block;
  }
  const grid = { rows, columns, blocks, foundBy: 'wiring' } as const;
  const edges = gridEdges(grid);
  const fits = edges.every(([one, other]) => neighbours.get(one)?.includes(other));
  return fits && sum(members, degree) === 2 * edges.length ? grid : undefined;
}

export function gridEdges({ columns, blocks }: Pick<MacGrid, 'columns' | 'blocks'>): [number, number][] {
  return Array.from(blocks).flatMap((block, at) =>
    [(at + 1) % columns > 0 ? at + 1 : blocks.length, at + columns].flatMap((next): [number, number][] =>
      next < blocks.length ? [[block, blocks[next]]] : [],
    ),
  );
}

/**
 * Finds the largest grid. Control signals can link distant MACs, but with few wires, so the search is repeated with a
 * rising minimum of wires for a link.
 */
function byWiring(packing: Packing, dsps: readonly number[]): MacGrid | undefined {
  const links = linksOf(packing, dsps);
  let largest: MacGrid | undefined;
  for (const minWires of [1, 2, 4, 8]) {
    const linkedTo = (own: Map<number, number>): number[] =>
      [...own.keys()].filter((to) => (own.get(to) ?? 0) >= minWires);
    const neighbours = new Map(Array.from(links, ([block, own]) => [block, linkedTo(own)]));
    const seen = new Set<number>();
    for (const [block, own] of neighbours) {
      if (own.length !== 2 || seen.has(block)) continue;
      const fromCorner = distancesFrom(neighbours, block);
      for (const member of fromCorner.keys()) seen.add(member);
      if (fromCorner.size > (largest?.blocks.length ?? 0)) largest = asGrid(neighbours, fromCorner) ?? largest;
    }
  }
  return largest;
}

function byName({ blocks, logic }: Packing, dsps: readonly number[], pattern: string): MacGrid {
  const fail = (message: string): never => {
    throw new InputError(`setting macNames: ${message}`);
  };
  const parts = pattern.split(/(\{row\}|\{column\}|\*)/);
  const count = (part: string): number => parts.filter((own) => own === part).length;
  const rule = `{row} and {column} once each and at most ${MAX_STARS} *`;
  if (count('{row}') !== 1 || count('{column}') !== 1 || count('*') > MAX_STARS)
    fail(`expected ${rule}, as in pe_{row}_{column}/*, found ${quote(pattern)}`);
  const source = parts.map((part, at) => {
    if (at % 2 === 0) return part.replace(/[^\w]/g, '\\$&');
    return part === '*' ? '.*?' : `(?<${part.slice(1, -1)}>\\d{1,6})(?!\\d)`;
  });
  const matcher = new RegExp(`^${source.join('')}$`);
  const found = dsps.flatMap((block) =>
    blocks[block].cells.flatMap((cell) => {
      const groups = matcher.exec(logic.cells[cell].name.slice(0, 300))?.groups;
      return groups ? { block, row: Number(groups.row), column: Number(groups.column) } : [];
    }),
  );
  const example = dsps.length > 0 ? `, such as ${quote(logic.cells[blocks[dsps[0]].cells[0]].name)}` : '';
  if (found.length === 0) fail(`${quote(pattern)} matches none of the ${countOf(dsps.length, 'DSP block')}${example}`);
  const [rows, columns] = (['row', 'column'] as const).map((axis) =>
    [...new Set(found.map((mac) => mac[axis]))].sort((a, b) => a - b),
  );
  const blockAt = new Map(found.map(({ block, row, column }) => [`row ${row}, column ${column}`, block]));
  if (blockAt.size < found.length) fail(`${quote(pattern)} gives two MACs the same row and column`);
  const members = cross(rows, columns).map(
    ([row, column]) =>
      blockAt.get(`row ${row}, column ${column}`) ?? fail(`no MAC has row ${row} and column ${column}`),
  );
  if (new Set(members).size < members.length) fail('two of these MACs are packed into one DSP block');
  return { rows: rows.length, columns: columns.length, blocks: Int32Array.from(members), foundBy: 'name' };
}

export function findMacGrid(packing: Packing, pattern?: string): MacGrid | undefined {
  const dsps = dspBlocks(packing);
  if (pattern) return byName(packing, dsps, pattern);
  return dsps.length < 4 ? undefined : byWiring(packing, dsps);
}
