import type { Grouping } from '../../../core/contracts/domain.ts';
import { groupBy } from '../../../core/grouping.ts';
import { oncePer } from '../../../core/memo.ts';
import { Model } from '../architecture/fabric.ts';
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

export function groupByKind(problem: FpgaProblem): Grouping {
  const { circuit, typeOfBlock } = problem;
  const keys = Uint16Array.from(
    circuit.kindOfBlock,
    (kind, block) => kind + (kind === Kind.hard ? typeOfBlock[block] : 0),
  );
  const used = [...new Set(keys)].sort((a, b) => a - b);
  return {
    names: used.map((key) => kindName(problem, keys.indexOf(key))),
    groupOfBlock: keys.map((key) => used.indexOf(key)),
  };
}

/** Synthesis makes up the names of LUTs, so one without a module takes that of the nearest cell that it feeds. */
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

function commonest(labels: readonly (string | undefined)[]): string | undefined {
  const counts = new Map<string, number>();
  for (const label of labels) if (label) counts.set(label, (counts.get(label) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1]).at(0)?.[0];
}

function findModules({ circuit, packing }: FpgaProblem): Grouping | undefined {
  const { blockNames, blockCount } = circuit.netlist;
  const ofCells = packing && modulesOfCells(packing.logic);
  const modules = new Set<string>();
  let named = 0;
  let flat = 0;
  const grouping = groupBy(blockCount, (block) => {
    if (isPad(circuit.kindOfBlock[block])) return 'Pads';
    const module = ofCells
      ? commonest(packing.blocks[block].cells.map((cell) => ofCells[cell]))
      : moduleOf(blockNames[block]);
    if (module === undefined) flat++;
    else named++;
    if (module !== undefined) modules.add(module);
    return module ?? TOP_LEVEL;
  });
  // Synthesis makes up most names, so fewer need to tell.
  return (packing ? 8 : 1) * named > flat && modules.size > 1 ? grouping : undefined;
}

/** Top-level modules, if the names in the logic blocks tell of at least two. A cluster goes with most of its cells. */
export const groupByModule = oncePer(findModules);
