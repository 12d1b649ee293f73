// Free pads: a net starts or ends at whichever pad slot suits its route, and the pad's block is put there afterwards.

import { least } from 'd3-array';
import { blocksOn, netsOf } from '../../../../core/netlist.ts';
import { regionIndex } from '../../../../core/restrictions.ts';
import { type FpgaProblem, isPad, type Placement } from '../../model.ts';
import type { InitialPlacement } from '../../place/initial.ts';
import { NO_NODE, type RoutingGraph } from '../../route/graph.ts';
import type { NetEnds } from '../../route/nets.ts';
import type { Tree } from '../../route/routing.ts';

/** Stands for the source or a sink of a net whose pad is free. */
export const ANY_PAD = -2;

export interface FreePads {
  /** 1 for each block that is free. */
  readonly isFree: Uint8Array;
  /** The sources and sinks of the slots that free pads may take. */
  readonly sources: readonly number[];
  readonly sinks: readonly number[];
  readonly slotOfNode: ReadonlyMap<number, number>;
  readonly slotCount: number;
}

/** Frees the pads of the first pad's type that are on one net, and are neither locked nor in a region. */
export function freePads(
  { circuit, typeOfBlock }: FpgaProblem,
  graph: RoutingGraph,
  { slots, assignment, locked, regions }: InitialPlacement,
): FreePads {
  const regionOfBlock = regionIndex(assignment.length, regions);
  const held = (block: number): boolean => locked[block] === 1 || regionOfBlock[block] >= 0;
  const type = typeOfBlock[circuit.kindOfBlock.findIndex(isPad)];
  const isFree = typeOfBlock.map((own, block) =>
    Number(own === type && !held(block) && netsOf(circuit.netlist, block).length === 1),
  );
  const slotOfNode = new Map<number, number>();
  const occupants = slots.occupants(assignment);
  const open = [...slots.ofType(type)].filter((slot) => occupants[slot] < 0 || isFree[occupants[slot]]);
  const [sources, sinks] = [true, false].map((drives) =>
    open.flatMap((slot) => {
      const node = graph.terminal({ ...slots.positionOf(slot), pin: -1, drives });
      if (node !== NO_NODE) slotOfNode.set(node, slot);
      return node === NO_NODE ? [] : node;
    }),
  );
  return { isFree, sources, sinks, slotOfNode, slotCount: slots.count };
}

export function withFreePads({ circuit }: FpgaProblem, { isFree }: FreePads, ends: NetEnds, net: number): NetEnds {
  return {
    source: isFree[blocksOn(circuit.netlist, net)[0]] ? ANY_PAD : ends.source,
    sinks: ends.sinks.map((sink, at) => (isFree[ends.readers[at]] ? ANY_PAD : sink)),
    readers: ends.readers,
  };
}

/** Puts each free pad on the slot that its net's tree reaches, or on the nearest vacant one if that is taken. */
export function placePads(
  initial: InitialPlacement,
  pads: FreePads,
  ends: readonly NetEnds[],
  trees: readonly Tree[],
): Placement {
  const { problem, slots, assignment: before } = initial;
  const { isFree, slotOfNode } = pads;
  const assignment = before.map((slot, block) => (isFree[block] ? -1 : slot));
  const targets = before.slice();
  const taken = new Set<number>();
  ends.forEach(({ source, sinks, readers }, net) => {
    const driver = source === ANY_PAD ? [blocksOn(problem.circuit.netlist, net)[0]] : [];
    const blocks = [...driver, ...readers.filter((_, at) => sinks[at] === ANY_PAD)];
    const reached =
      blocks.length === 0 ? [] : Array.from(trees[net].nodes).flatMap((node) => slotOfNode.get(node) ?? []);
    reached.slice(0, blocks.length).forEach((slot, at) => {
      targets[blocks[at]] = slot;
      if (!taken.has(slot)) assignment[blocks[at]] = slot;
      taken.add(slot);
    });
  });
  assignment.forEach((slot, block) => {
    if (slot >= 0) return;
    const target = targets[block];
    const distance = (to: number): number =>
      Math.abs(slots.x[to] - slots.x[target]) + Math.abs(slots.y[to] - slots.y[target]);
    assignment[block] = least(slots.vacant(assignment, problem.typeOfBlock[block]), distance) ?? target;
  });
  return slots.toPlacement(assignment);
}
