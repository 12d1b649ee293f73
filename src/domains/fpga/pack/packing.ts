import type { Fabric } from '../architecture/fabric.ts';
import type { Logic } from '../netlist/cells.ts';

export const NONE = -1;

/** A block with its cells and the wires between them, in the terms of its tile's `BlockGraph`. */
export interface PackedBlock {
  readonly name: string;
  readonly tile: number;
  readonly cells: readonly number[];
  /** The pins that carry a net; the net on each; and the edge that brings it there, or `NONE` where it starts. */
  readonly pins: Int32Array;
  readonly nets: Int32Array;
  readonly edges: Int32Array;
}

export interface Packing {
  readonly logic: Logic;
  readonly fabric: Fabric;
  readonly blocks: readonly PackedBlock[];
  /** For each cell, the part of its block that holds it. */
  readonly partOfCell: Int32Array;
  /** For each pin of a cell, the pin of that part. */
  readonly graphPinOfPin: Int32Array;
  /** Whether the cells say what they compute, which a packed netlist does not. */
  readonly hasFunctions?: boolean;
  /** The text of the `.net` file that it was read from. */
  readonly source?: string;
}

export function blockOfCells({ logic, blocks }: Packing): Int32Array {
  const blockOfCell = new Int32Array(logic.cells.length);
  blocks.forEach(({ cells }, block) => {
    for (const cell of cells) blockOfCell[cell] = block;
  });
  return blockOfCell;
}
