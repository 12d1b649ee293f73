import { greatest, group } from 'd3-array';
import type { Grouping } from '../../../core/contracts/domain.ts';
import { groupBy } from '../../../core/grouping.ts';
import { positionsIn } from '../../../core/lists.ts';
import { oncePer } from '../../../core/memo.ts';
import { indicesWhere } from '../../../core/netlist.ts';
import { Model } from '../architecture/architecture.ts';
import { type FpgaProblem, isPad, KIND_NAMES, Kind } from '../model.ts';
import type { Logic } from './cells.ts';

const TOP_LEVEL = 'Top level';

/** The top module in a hierarchical name: `cpu` in `cpu/alu/x`, `cpu.alu.x`, VTR's `top.cpu+alu^x` and Yosys's `$flatten\cpu.x`. */
const MODULE = /^(?:top[.^]|\S*?\$flatten\\)?([A-Za-z_][\w$[\]]*)[/.+|][A-Za-z_$\\]/;
const SEPARATOR = /[/.+|]/;

function modulesOf(names: readonly string[]): (string | undefined)[] {
  let [start, last] = ['', ''];
  return names.map((name) => {
    // A name that starts like the one before is of the same module, unless one of the prefixes may come into play.
    if (start && name.startsWith(start) && !name.includes('$')) return last;
    const match = SEPARATOR.test(name) ? MODULE.exec(name.slice(0, 500)) : undefined;
    if (match) [start, last] = [match[1] === 'top' ? '' : match[0], match[1]];
    return match?.[1];
  });
}

export function kindName({ circuit, device, typeOfBlock }: FpgaProblem, block: number): string {
  const kind = circuit.kindOfBlock[block];
  return kind === Kind.hard ? device.siteTypes[typeOfBlock[block]].name : KIND_NAMES[kind];
}

export const groupByKind = oncePer((problem: FpgaProblem): Grouping => {
  const { circuit, typeOfBlock } = problem;
  const keyOf = (kind: number, block: number): number => kind + (kind === Kind.hard ? typeOfBlock[block] : 0);
  const keys = new Uint16Array(typeOfBlock.length);
  const isUsed = new Uint8Array(Kind.hard + problem.device.siteTypes.length);
  for (let block = 0; block < keys.length; block++) {
    keys[block] = keyOf(circuit.kindOfBlock[block], block);
    isUsed[keys[block]] = 1;
  }
  const used = indicesWhere(isUsed.length, (key) => isUsed[key] === 1);
  const groupOfKey = positionsIn(used, isUsed.length);
  const names = Array.from(used, (key) => kindName(problem, keys.indexOf(key)));
  for (let block = 0; block < keys.length; block++) keys[block] = groupOfKey[keys[block]];
  return { names, groupOfBlock: keys };
});

/** Synthesis makes up the names of LUTs, so a cell without a module takes that of the nearest cell it feeds. */
function modulesOfCells({ cells, nets }: Logic): (string | undefined)[] {
  const named = modulesOf(cells.map(({ name }) => name));
  const modules = cells.map(
    ({ name, model }, cell) => named[cell] ?? (model === Model.latch && !name.startsWith('$') ? TOP_LEVEL : undefined),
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
  if (!packing) return modulesOf(circuit.netlist.blockNames);
  const ofCells = modulesOfCells(packing.logic);
  const commonest = (modules: string[]): string | undefined =>
    greatest(group(modules, String), ([, same]) => same.length)?.[0];
  return packing.blocks.map(({ cells }) => commonest(cells.flatMap((cell) => ofCells[cell] ?? [])));
}

/** Groups the blocks by their top-level modules, if enough of their names show one and there are at least two. */
export const groupByModule = oncePer((problem: FpgaProblem): Grouping | undefined => {
  const { kindOfBlock } = problem.circuit;
  const modules = modulesOfBlocks(problem);
  let [named, unnamed] = [0, 0];
  let first: string | undefined;
  let hasSeveral = false;
  for (let block = 0; block < modules.length; block++) {
    if (isPad(kindOfBlock[block])) continue;
    if (modules[block] === undefined) unnamed++;
    else named++;
    first ??= modules[block];
    hasSeveral ||= (modules[block] ?? first) !== first;
  }
  // In a netlist of cells most names are made up by synthesis, so a smaller share of them must show a module.
  if ((problem.packing ? 8 : 1) * named <= unnamed || !hasSeveral) return undefined;
  return groupBy(modules.length, (block) => (isPad(kindOfBlock[block]) ? 'Pads' : (modules[block] ?? TOP_LEVEL)));
});
