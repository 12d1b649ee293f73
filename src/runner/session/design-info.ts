import type { Grouping } from '../../core/domain.ts';
import { type NameTable, packNames } from '../../core/name-table.ts';
import { accumulate, type Connectivity } from '../../core/netlist.ts';
import type { Fact } from '../../core/text.ts';
import { type DomainInfo, describeDomain } from '../catalog.ts';
import type { Design } from '../open.ts';
import { outputsOf } from '../outputs.ts';

export interface GroupInfo {
  readonly name: string;
  readonly blocks: Int32Array;
}

/** What the studio keeps of an open design. */
export interface DesignInfo {
  readonly name: string;
  readonly domain: DomainInfo;
  readonly facts: readonly Fact[];
  readonly netlist: Connectivity;
  readonly blockNames: NameTable;
  readonly netNames: NameTable;
  readonly groups: readonly GroupInfo[];
  /** The formats that can hold this design. */
  readonly outputs: readonly { readonly title: string; readonly extension: string }[];
}

function listGroups({ names, groupOfBlock }: Grouping): GroupInfo[] {
  const starts = new Int32Array(names.length + 1);
  for (const group of groupOfBlock) starts[group + 1]++;
  const next = accumulate(starts).slice();
  const blocks = new Int32Array(groupOfBlock.length);
  groupOfBlock.forEach((group, block) => {
    blocks[next[group]++] = block;
  });
  return names.map((name, group) => ({ name, blocks: blocks.subarray(starts[group], starts[group + 1]) }));
}

export function describeDesign(design: Design): DesignInfo {
  const { name, facts, netlist, groups } = design.domain.outline(design.problem);
  const { blockNames, netNames, ...connectivity } = netlist;
  return {
    name,
    facts,
    domain: describeDomain(design),
    netlist: connectivity,
    blockNames: packNames(blockNames),
    netNames: packNames(netNames),
    groups: listGroups(groups),
    outputs: outputsOf(design)
      .filter((output) => !output.refuses?.(design.problem))
      .map(({ title, extensions }) => ({ title, extension: extensions[0] })),
  };
}
