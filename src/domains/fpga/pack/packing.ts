import type { Architecture } from '../architecture/architecture.ts';
import type { BlockGraph } from '../architecture/block-graph.ts';
import type { Logic } from '../netlist/cells.ts';

export const NONE = -1;

/** A block with its cells and the wires between them. */
export interface PackedBlock {
  readonly name: string;
  /** The index of its tile, and that tile's graph. */
  readonly tile: number;
  readonly graph: BlockGraph;
  readonly cells: readonly number[];
  /** The graph pins that carry a net, the net on each, and the edge that brings it there (`NONE` where it starts). */
  readonly pins: Int32Array;
  readonly nets: Int32Array;
  readonly edges: Int32Array;
}

export interface CellLocations {
  /** For each cell, the part of its block that holds it. */
  readonly partOfCell: Int32Array;
  /** For each pin of a cell, the pin of that part. */
  readonly graphPinOfPin: Int32Array;
}

export interface Packing extends CellLocations {
  readonly logic: Logic;
  readonly architecture: Architecture;
  readonly blocks: readonly PackedBlock[];
  /** Whether the cells say what they compute. Those of a packed netlist do not. */
  readonly hasFunctions?: boolean;
  /** The text of the `.net` file, if the packing was read from one. */
  readonly source?: string;
}

export function blockOfCells({ logic, blocks }: Packing): Int32Array {
  const blockOfCell = new Int32Array(logic.cells.length);
  for (const [block, { cells }] of blocks.entries()) for (const cell of cells) blockOfCell[cell] = block;
  return blockOfCell;
}

/** Follows `next` from each of the items that no other item leads to. */
export function linkedRuns(items: Iterable<number>, next: ReadonlyMap<number, number>): number[][] {
  const fed = new Set(next.values());
  const runs = [...items].filter((item) => !fed.has(item)).map((head) => new Set([head]));
  for (const run of runs) for (const item of run) run.add(next.get(item) ?? item);
  return runs.map((run) => [...run]);
}
