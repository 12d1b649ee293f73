// The units of packing: a cell alone, a LUT with its flip-flop, or as much of a carry chain as one block holds.
import { InputError, quote } from '../../../core/errors.ts';
import { baseName } from '../../../formats/text/paths.ts';
import type { Part } from '../architecture/block-graph.ts';
import { type Fabric, Model, widestLut } from '../architecture/fabric.ts';
import type { Cell, Logic } from '../netlist/cells.ts';
import { takes } from './cluster.ts';
import { runFrom } from './links.ts';
import { placesOf } from './places.ts';

export interface Molecule {
  readonly tile: number;
  readonly cells: readonly number[];
  /** For a piece of a chain, the part of each cell. Else the first cell goes on any of `roots`, and a second follows it. */
  readonly parts?: readonly Part[];
  readonly roots: readonly Part[];
}

/** The tile for a cell, and the parts of it that are large enough. */
export type Home = Pick<Molecule, 'tile' | 'roots'>;

export function homesOf({ cells, file }: Logic, fabric: Fabric): Home[] {
  const known = new Map<string, Home>();
  const find = (cell: Cell): Home => {
    const homes = fabric.tiles.map((tile, index) => ({
      tile: index,
      roots: (placesOf(tile).partsOfModel.get(cell.model) ?? []).filter(({ type }) => takes(type, cell)),
    }));
    // Pads may have registers of their own, but logic belongs on the tile that has most room for it.
    const home = homes.reduce((best, other) => (other.roots.length > best.roots.length ? other : best));
    if (home.roots.length > 0) return home;
    const architecture = baseName(fabric.file);
    const message =
      cell.model === Model.lut
        ? `this LUT has ${cell.pins.length - 1} inputs, but those of ${architecture} have ${widestLut(fabric)}`
        : `no block of ${architecture} has room for the ${quote(cell.model)} cell ${quote(cell.name)}`;
    throw new InputError(message, { file, line: cell.line });
  };
  return cells.map((cell) => {
    const shape = cell.pins.reduce((key, { port, role, bit }) => `${key} ${port || role}${bit}`, cell.model);
    const home = known.get(shape) ?? find(cell);
    known.set(shape, home);
    return home;
  });
}

/** The one cell that reads a net, if only one pin does. */
function soleReader({ nets }: Logic, net: number | undefined): Cell['pins'][number] | undefined {
  return net !== undefined && nets[net].readers.length === 1 ? nets[net].readers[0] : undefined;
}

export function followerOf(fabric: Fabric, tile: number, part: Part, cell: Cell): Part | undefined {
  return placesOf(fabric.tiles[tile])
    .followers.get(part)
    ?.find(({ type }) => takes(type, cell));
}

/** The flip-flop that only this cell feeds, if the part has a place for it. */
function registerOf(logic: Logic, fabric: Fabric, cell: number, tile: number, part: Part): [number, Part] | undefined {
  for (const { role, net } of logic.cells[cell].pins) {
    const reader = role === 'output' ? soleReader(logic, net) : undefined;
    if (reader?.role !== 'input' || logic.cells[reader.cell].model === logic.cells[cell].model) continue;
    const follower = followerOf(fabric, tile, part, logic.cells[reader.cell]);
    const isData = !follower?.type.ports.find(({ name }) => name === reader.port)?.shared;
    if (follower && isData) return [reader.cell, follower];
  }
  return undefined;
}

function chainsOf(logic: Logic, fabric: Fabric, tile: number): number[][] {
  const { chain } = placesOf(fabric.tiles[tile]);
  const model = chain?.parts[0].type.model;
  const next = new Map<number, number>();
  const members = logic.cells.flatMap((cell, index) => (cell.model === model ? index : []));
  for (const cell of members) {
    const reader = soleReader(logic, logic.cells[cell].pins.find(({ port }) => port === chain?.outPort)?.net);
    if (reader && reader.port === chain?.inPort && logic.cells[reader.cell].model === model)
      next.set(cell, reader.cell);
  }
  const fed = new Set(next.values());
  return members.filter((cell) => !fed.has(cell)).map((head) => runFrom(head, next));
}

export function moleculesOf(logic: Logic, fabric: Fabric, homes: readonly Home[]): Molecule[] {
  const molecules: Molecule[] = [];
  const taken = new Uint8Array(logic.cells.length);
  const add = (molecule: Molecule): void => {
    molecules.push(molecule);
    for (const cell of molecule.cells) taken[cell] = 1;
  };
  fabric.tiles.forEach((type, tile) => {
    const { parts = [] } = placesOf(type).chain ?? {};
    for (const chain of parts.length > 0 ? chainsOf(logic, fabric, tile) : []) {
      for (let first = 0; first < chain.length; first += parts.length) {
        const piece = chain.slice(first, first + parts.length).map((cell, at): [number, Part] => [cell, parts[at]]);
        const registers = piece.map(([cell, part]) => registerOf(logic, fabric, cell, tile, part));
        // A block may have one clock, so the flip-flops of any other go elsewhere.
        const clockOf = ([cell]: [number, Part]): number | undefined =>
          logic.cells[cell].pins.find(({ role }) => role === 'clock')?.net;
        const found = registers.filter((register) => register !== undefined);
        const all = [...piece, ...found.filter((register) => clockOf(register) === clockOf(found[0]))];
        add({ tile, roots: [], cells: all.map(([cell]) => cell), parts: all.map(([, part]) => part) });
      }
    }
  });
  homes.forEach((home, cell) => {
    if (taken[cell]) return;
    const root = home.roots.find((part) => placesOf(fabric.tiles[home.tile]).standalone.has(part));
    const [register] = (root && registerOf(logic, fabric, cell, home.tile, root)) ?? [];
    if (register !== undefined && !taken[register]) add({ ...home, cells: [cell, register] });
  });
  homes.forEach((home, cell) => {
    if (!taken[cell]) add({ ...home, cells: [cell] });
  });
  return molecules;
}
