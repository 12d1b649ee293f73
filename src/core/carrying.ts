// What most domains share in carrying a solution over to another version of its design.
import { EVERYWHERE } from './geometry.ts';
import { indexByName } from './lists.ts';
import type { Netlist } from './netlist.ts';

export function matchNames(from: Netlist, to: Netlist): Int32Array {
  const formerByName = indexByName(from.blockNames);
  return Int32Array.from(to.blockNames, (name) => formerByName.get(name) ?? -1);
}

type Named = { readonly netlist: Netlist };

/** The members of `Carrying` for a design whose blocks are those of its files, and may lie anywhere. */
export const BY_NAME = {
  match: (from: Named, to: Named) => matchNames(from.netlist, to.netlist),
  bounds: () => EVERYWHERE,
  handOver: () => [],
};
