// Pads that are left free: a net starts or ends at whichever pad suits its route, and the pad's block follows.

import { netsOf } from '../../../../core/netlist.ts';
import { regionIndex } from '../../../../core/restrictions.ts';
import { type FpgaProblem, isPad, type Placement } from '../../model.ts';
import { NO_NODE, type RoutingGraph } from '../../route/graph.ts';
import type { NetEnds } from '../../route/nets.ts';
import type { Tree } from '../../route/routing.ts';
import type { Beginning } from '../start.ts';

/** In the place of a net's source or one of its sinks. */
export const ANY_PAD = -2;

export interface FreePads {
  /** 1 for each block that is free. */
  readonly isFree: Uint8Array;
  /** Of the places that are open to them. */
  readonly sources: readonly number[];
  readonly sinks: readonly number[];
  readonly slotOfNode: ReadonlyMap<number, number>;
  readonly slotCount: number;
}

/** Frees the pads of the first one's type that are on one net and neither locked nor in a region. */
export function freePads(
  { circuit, typeOfBlock }: FpgaProblem,
  graph: RoutingGraph,
  { slots, assignment, restrictions: { locked, regions } }: Beginning,
): FreePads {
  const regionOfBlock = regionIndex(assignment.length, regions);
  const held = (block: number): boolean => locked?.[block] === 1 || regionOfBlock[block] >= 0;
  const type = typeOfBlock[circuit.kindOfBlock.findIndex(isPad)];
  const isFree = typeOfBlock.map((own, block) =>
    Number(own === type && !held(block) && netsOf(circuit.netlist, block).length === 1),
  );
  const slotOfNode = new Map<number, number>();
  const occupants = slots.occupants(assignment);
  const [sources, sinks] = [true, false].map((drives) =>
    [...occupants.keys()].flatMap((slot) => {
      if (slots.type[slot] !== type || (occupants[slot] >= 0 && !isFree[occupants[slot]])) return [];
      const node = graph.terminal({
        x: slots.x[slot],
        y: slots.y[slot],
        subblock: slots.subblockOf(slot),
        pin: -1,
        drives,
      });
      if (node !== NO_NODE) slotOfNode.set(node, slot);
      return node === NO_NODE ? [] : node;
    }),
  );
  return { isFree, sources, sinks, slotOfNode, slotCount: slots.count };
}

export function withFreePads(
  { circuit: { netlist } }: FpgaProblem,
  { isFree }: FreePads,
  ends: NetEnds,
  net: number,
): NetEnds {
  return {
    source: isFree[netlist.blockOfPin[netlist.netStart[net]]] ? ANY_PAD : ends.source,
    sinks: ends.sinks.map((sink, at) => (isFree[ends.readers[at]] ? ANY_PAD : sink)),
    readers: ends.readers,
  };
}

/** Puts each free pad where its net's tree has it. One without a place of its own there takes the nearest vacant one. */
export function seatPads(
  { circuit: { netlist }, typeOfBlock }: FpgaProblem,
  { isFree, slotOfNode }: FreePads,
  { slots, assignment: before }: Beginning,
  nets: { readonly ends: readonly NetEnds[]; readonly trees: readonly Tree[] },
): Placement {
  const assignment = before.map((slot, block) => (isFree[block] ? -1 : slot));
  const wishes = before.slice();
  const taken = new Set<number>();
  nets.ends.forEach(({ source, sinks, readers }, net) => {
    const driver = source === ANY_PAD ? [netlist.blockOfPin[netlist.netStart[net]]] : [];
    const blocks = [...driver, ...readers.filter((_, at) => sinks[at] === ANY_PAD)];
    const reached =
      blocks.length === 0 ? [] : Array.from(nets.trees[net].nodes).flatMap((node) => slotOfNode.get(node) ?? []);
    reached.slice(0, blocks.length).forEach((slot, at) => {
      wishes[blocks[at]] = slot;
      if (!taken.has(slot)) assignment[blocks[at]] = slot;
      taken.add(slot);
    });
  });
  assignment.forEach((slot, block) => {
    if (slot >= 0) return;
    const wish = wishes[block];
    const distance = (to: number): number =>
      Math.abs(slots.x[to] - slots.x[wish]) + Math.abs(slots.y[to] - slots.y[wish]);
    assignment[block] = slots
      .vacant(assignment, typeOfBlock[block])
      .reduce((best, to) => (distance(to) < distance(best) ? to : best));
  });
  return slots.toPlacement(assignment);
}
