import type { Cell } from '../../core/gates/library.ts';
import type { Netlist } from '../../core/netlist.ts';
import type { TimedDesign } from '../../formats/timed-design.ts';
import type { GivenWeights } from '../../formats/weights.ts';
import type { Floor } from './floor.ts';

/** For each gate, the number of its cell in the library. */
export type Sizes = Int32Array;

export interface Thresholds {
  readonly names: readonly string[];
  readonly classOfCell: Uint8Array;
}

export interface SizingProblem extends TimedDesign {
  /** The circuit's own blocks and nets, in the form that the runner reads. */
  readonly netlist: Netlist;
  /** For each cell, the cells that can replace it, itself included, in the order of their leakage. */
  readonly families: readonly Int32Array[];
  /** By cell: 1 unless it is marked dont_use. */
  readonly isUsable: Uint8Array;
  /** By gate: 1 if it is marked dont_touch, or is on the tree of a propagated clock. */
  readonly isUntouchable: Uint8Array;
  readonly thresholds: Thresholds;
  readonly floor: Floor;
  /** The trained weights that were opened with the design. */
  readonly weights?: readonly GivenWeights[];
}

export function cellsOf({ graph }: SizingProblem): readonly Cell[] {
  return graph.circuit.library.cells;
}

export function givenSizes({ graph }: SizingProblem): Sizes {
  return graph.circuit.cellOfGate.slice();
}

export function familyOf({ families, graph }: SizingProblem, gate: number): Int32Array {
  return families[graph.circuit.cellOfGate[gate]];
}

/**
 * Returns the reason why a gate may not take a cell of its family, if there is one. It may always keep the netlist's
 * cell.
 */
export function barred(
  problem: SizingProblem,
  gate: number,
  cell: number,
): 'dont_touch' | 'dont_use' | 'propagated clock' | undefined {
  if (cell === problem.graph.circuit.cellOfGate[gate]) return undefined;
  if (problem.graph.isOnClockTree[gate]) return 'propagated clock';
  return problem.isUntouchable[gate] ? 'dont_touch' : problem.isUsable[cell] ? undefined : 'dont_use';
}

export function totalOf(problem: SizingProblem, sizes: Sizes, figure: 'leakage' | 'area'): number {
  const cells = cellsOf(problem);
  return sizes.reduce((sum, cell) => sum + cells[cell][figure], 0);
}
