// Molecules are AAPack's units of packing: a single cell, a LUT with its flip-flop, or as much of a carry chain as one
// block holds.

import { InputError, quote } from '../../../core/errors.ts';
import { entryOf } from '../../../core/lists.ts';
import { baseName } from '../../../formats/text/paths.ts';
import { type Architecture, Model, type Tile, widestLut } from '../architecture/architecture.ts';
import type { Part } from '../architecture/block-graph.ts';
import type { Cell, Logic } from '../netlist/cells.ts';
import { canHold } from './cluster.ts';
import { linkedRuns } from './packing.ts';
import { type ChainPattern, patternsOf } from './patterns.ts';

export interface Molecule {
  readonly tile: number;
  readonly cells: readonly number[];
  /** A piece of a chain has a fixed part for each cell. Otherwise the first cell may go on any of `roots`. */
  readonly parts?: readonly Part[];
  readonly roots: readonly Part[];
}

/** The tile that a cell belongs on, and the parts of that tile that can hold it. */
export type Target = Pick<Molecule, 'tile' | 'roots'>;

export function targetsOf({ cells, file }: Logic, architecture: Architecture): Target[] {
  const known = new Map<string, Target>();
  const find = (cell: Cell): Target => {
    const targets = architecture.tiles.map((tile, index) => ({
      tile: index,
      roots: (patternsOf(tile).partsOfModel.get(cell.model) ?? []).filter(({ type }) => canHold(type, cell)),
    }));
    // Pads may have registers of their own, but logic belongs on the tile that has most room for it.
    const target = targets.reduce((best, other) => (other.roots.length > best.roots.length ? other : best));
    if (target.roots.length > 0) return target;
    const archName = baseName(architecture.file);
    const message =
      cell.model === Model.lut
        ? `this LUT has ${cell.pins.length - 1} inputs, but those of ${archName} have ${widestLut(architecture)}`
        : `no block of ${archName} has room for the ${quote(cell.model)} cell ${quote(cell.name)}`;
    throw new InputError(message, { file, line: cell.line });
  };
  return cells.map((cell) => {
    const shape = cell.pins.reduce((key, { port, role, bit }) => `${key} ${port || role}${bit}`, cell.model);
    return entryOf(known, shape, () => find(cell));
  });
}

/** The one cell that reads a net, if only one pin does. */
function soleReader({ nets }: Logic, net: number | undefined): Cell['pins'][number] | undefined {
  return net !== undefined && nets[net].readers.length === 1 ? nets[net].readers[0] : undefined;
}

/** The part that a pack pattern leads to from `part`, and that can hold the cell. */
export function followerOf(tile: Tile, part: Part, cell: Cell): Part | undefined {
  const followers = patternsOf(tile).followers.get(part);
  return followers?.find(({ type }) => canHold(type, cell));
}

/** The flip-flop that is the only reader of this cell, with its part, if the cell's part has one behind it. */
function registerOf(logic: Logic, tile: Tile, cell: number, part: Part): [number, Part] | undefined {
  for (const { role, net } of logic.cells[cell].pins) {
    const reader = role === 'output' ? soleReader(logic, net) : undefined;
    if (reader?.role !== 'input' || logic.cells[reader.cell].model === logic.cells[cell].model) continue;
    const follower = followerOf(tile, part, logic.cells[reader.cell]);
    const isData = !follower?.type.ports.find(({ name }) => name === reader.port)?.shared;
    if (follower && isData) return [reader.cell, follower];
  }
  return undefined;
}

function chainsOf(logic: Logic, chain: ChainPattern): number[][] {
  const { model } = chain.parts[0].type;
  const next = new Map<number, number>();
  const members = logic.cells.flatMap((cell, index) => (cell.model === model ? index : []));
  for (const cell of members) {
    const reader = soleReader(logic, logic.cells[cell].pins.find(({ port }) => port === chain.outPort)?.net);
    if (reader?.port === chain.inPort && logic.cells[reader.cell].model === model) next.set(cell, reader.cell);
  }
  return linkedRuns(members, next);
}

export function moleculesOf(logic: Logic, { tiles }: Architecture, targets: readonly Target[]): Molecule[] {
  const molecules: Molecule[] = [];
  const taken = new Uint8Array(logic.cells.length);
  const add = (molecule: Molecule): void => {
    molecules.push(molecule);
    for (const cell of molecule.cells) taken[cell] = 1;
  };
  const clockOf = ([cell]: [number, Part]): number | undefined =>
    logic.cells[cell].pins.find(({ role }) => role === 'clock')?.net;
  for (const [tile, type] of tiles.entries()) {
    const { chain } = patternsOf(type);
    if (!chain) continue;
    const { parts } = chain;
    for (const cells of chainsOf(logic, chain)) {
      for (let first = 0; first < cells.length; first += parts.length) {
        const piece = cells.slice(first, first + parts.length).map((cell, at): [number, Part] => [cell, parts[at]]);
        const found = piece
          .map(([cell, part]) => registerOf(logic, type, cell, part))
          .filter((own) => own !== undefined);
        // A block may allow only one clock, so flip-flops with any other clock go elsewhere.
        const all = [...piece, ...found.filter((register) => clockOf(register) === clockOf(found[0]))];
        add({ tile, roots: [], cells: all.map(([cell]) => cell), parts: all.map(([, part]) => part) });
      }
    }
  }
  for (const [cell, target] of targets.entries()) {
    if (taken[cell]) continue;
    const root = target.roots.find((part) => patternsOf(tiles[target.tile]).standalone.has(part));
    const [register] = (root && registerOf(logic, tiles[target.tile], cell, root)) ?? [];
    if (register !== undefined && !taken[register]) add({ ...target, cells: [cell, register] });
  }
  for (const [cell, target] of targets.entries()) if (!taken[cell]) add({ ...target, cells: [cell] });
  return molecules;
}
