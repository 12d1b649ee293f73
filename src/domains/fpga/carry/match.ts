// Finds the blocks of one version of a design in another.

import { rollups } from 'd3-array';
import { matchNames } from '../../../core/carrying.ts';
import { indicesWhere, netsOf } from '../../../core/netlist.ts';
import type { FpgaProblem } from '../model.ts';
import { stableBlockNames, stableCellNames } from '../netlist/stable-names.ts';

/** The names of the cells in each block. */
function cellNames({ circuit, packing }: FpgaProblem): string[][] {
  if (packing) {
    const ofCells = stableCellNames(packing.logic);
    return packing.blocks.map(({ cells }) => cells.map((cell) => ofCells[cell]));
  }
  const names = stableBlockNames(circuit).map((name) => new Set([name]));
  for (const { name, block } of circuit.subblocks ?? []) if (!name.startsWith('$')) names[block].add(name);
  return names.map((own) => [...own]);
}

/** A cluster is named after one of its cells, which may be gone or elsewhere. So blocks that share most cells are paired. */
export function matchBlocks(from: FpgaProblem, to: FpgaProblem): Int32Array {
  const formerOfCell = new Map(cellNames(from).flatMap((names, old) => names.map((name) => [name, old] as const)));
  const useOf = ({ device, typeOfBlock }: FpgaProblem, block: number): string =>
    device.siteTypes[typeOfBlock[block]].use;
  const pairs = cellNames(to).flatMap((names, block) => {
    const formers = names.flatMap((name) => formerOfCell.get(name) ?? []);
    const shares = rollups(
      formers,
      ({ length }) => length,
      (old) => old,
    );
    return shares.flatMap(([old, share]) => (useOf(from, old) === useOf(to, block) ? { block, old, share } : []));
  });
  // Synthesis may have made all the cells of a block anew. Its own name is then the last evidence.
  for (const [block, old] of matchNames(from.circuit.netlist, to.circuit.netlist).entries())
    if (old >= 0 && useOf(from, old) === useOf(to, block)) pairs.push({ block, old, share: 0 });
  const formers = new Int32Array(to.typeOfBlock.length).fill(-1);
  const isTaken = new Uint8Array(from.typeOfBlock.length);
  for (const { block, old } of pairs.sort((a, b) => b.share - a.share)) {
    if (formers[block] >= 0 || isTaken[old]) continue;
    formers[block] = old;
    isTaken[old] = 1;
  }
  return formers;
}

/** The blocks that are new, or that are on other nets than before. */
export function rewiredBlocks(from: FpgaProblem, to: FpgaProblem, formers: Int32Array): Int32Array {
  const namesOfNets = ({ circuit: { netlist } }: FpgaProblem, block: number): string =>
    Array.from(netsOf(netlist, block), (net) => netlist.netNames[net])
      .sort()
      .join(' ');
  return indicesWhere(
    formers.length,
    (block) => formers[block] < 0 || namesOfNets(from, formers[block]) !== namesOfNets(to, block),
  );
}
