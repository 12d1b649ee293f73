import { greatest, group } from 'd3-array';
import type { Grouping } from '../../../core/contracts/domain.ts';
import { groupBy } from '../../../core/grouping.ts';
import { oncePer } from '../../../core/memo.ts';
import { Model } from '../architecture/architecture.ts';
import { type FpgaProblem, isPad, KIND_NAMES, Kind } from '../model.ts';
import type { Logic } from './cells.ts';

const TOP_LEVEL = 'Top level';

/** The top module in a hierarchical name: `cpu` in `cpu/alu/x`, `cpu.alu.x`, VTR's `top.cpu+alu^x` and Yosys's `$flatten\cpu.x`. */
function moduleOf(name: string): string | undefined {
  return /^(?:top[.^]|\S*?\$flatten\\)?([A-Za-z_][\w$[\]]*)[/.+|](?=[A-Za-z_$\\])/.exec(name.slice(0, 500))?.[1];
}

export function kindName({ circuit, device, typeOfBlock }: FpgaProblem, block: number): string {
  const kind = circuit.kindOfBlock[block];
  return kind === Kind.hard ? device.siteTypes[typeOfBlock[block]].name : KIND_NAMES[kind];
}

export const groupByKind = oncePer((problem: FpgaProblem): Grouping => {
  const { circuit, typeOfBlock } = problem;
  const keyOf = (kind: number, block: number): number => kind + (kind === Kind.hard ? typeOfBlock[block] : 0);
  const keys = Uint16Array.from(circuit.kindOfBlock, keyOf);
  const used = [...new Set(keys)].sort((a, b) => a - b);
  return {
    names: used.map((key) => kindName(problem, keys.indexOf(key))),
    groupOfBlock: keys.map((key) => used.indexOf(key)),
  };
});

/** Synthesis makes up the names of LUTs, so a cell without a module takes that of the nearest cell it feeds. */
function modulesOfCells({ cells, nets }: Logic): (string | undefined)[] {
  const modules = cells.map(
    ({ name, model }) => moduleOf(name) ?? (model === Model.latch && !name.startsWith('$') ? TOP_LEVEL : undefined),
  );
  const reached = modules.flatMap((module, cell) => (module ? cell : []));
  for (const cell of reached) {
    for (const { net } of cells[cell].pins) {
      const driver = nets[net].driver.cell;
      if (modules[driver]) continue;
      modules[driver] = modules[cell];
      reached.push(driver);
    }
  }
  return modules;
}

/** The module of each block. A cluster belongs to the module of most of its cells. */
function modulesOfBlocks({ circuit, packing }: FpgaProblem): (string | undefined)[] {
  if (!packing) return circuit.netlist.blockNames.map(moduleOf);
  const ofCells = modulesOfCells(packing.logic);
  const commonest = (modules: string[]): string | undefined =>
    greatest(group(modules, String), ([, same]) => same.length)?.[0];
  return packing.blocks.map(({ cells }) => commonest(cells.flatMap((cell) => ofCells[cell] ?? [])));
}

/** Groups the blocks by their top-level modules, if enough of their names show one and there are at least two. */
export const groupByModule = oncePer((problem: FpgaProblem): Grouping | undefined => {
  const { kindOfBlock } = problem.circuit;
  const modules = modulesOfBlocks(problem);
  const ofLogic = modules.filter((_, block) => !isPad(kindOfBlock[block]));
  const named = ofLogic.filter((module) => module !== undefined);
  // In a netlist of cells most names are made up by synthesis, so a smaller share of them must show a module.
  const isEnough = (problem.packing ? 8 : 1) * named.length > ofLogic.length - named.length;
  if (!isEnough || new Set(named).size < 2) return undefined;
  return groupBy(modules.length, (block) => (isPad(kindOfBlock[block]) ? 'Pads' : (modules[block] ?? TOP_LEVEL)));
});
