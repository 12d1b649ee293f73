// Checks and measures routes from scratch. It shares nothing with the router but the graph and the nets' ends.

import type { Violation } from '../../../core/contracts/domain.ts';
import { quote, quoteSome } from '../../../core/errors.ts';
import type { Netlist } from '../../../core/netlist.ts';
import type { FpgaProblem, Placement } from '../model.ts';
import { edgesFrom, isTerminal, isWire, Node, type RoutingGraph } from './graph.ts';
import { endsOf, graphFor } from './nets.ts';
import { type Routing, treeOf } from './routing.ts';

export interface Checked {
  readonly graph: RoutingGraph;
  /** How many nets use each node. Sources and sinks are not counted. */
  readonly use: Uint16Array;
  readonly shared: readonly number[];
  readonly violations: readonly Violation[];
  /** For each net, the delay to each block that its route reaches. */
  readonly delays: readonly ReadonlyMap<number, number>[];
  /** The blocks that each net fails to reach, for the nets that have some. */
  readonly missed: ReadonlyMap<number, readonly number[]>;
}

/** A wire in a channel counts the tiles that it spans, and a listed wire counts 1. */
export function wirelengthOf({ kind, weight }: RoutingGraph, nodes: Int32Array): number {
  return nodes.reduce((sum, node) => sum + (kind[node] === Node.wire ? 1 : isWire(kind[node]) ? weight[node] : 0), 0);
}

function sharingViolations(netlist: Netlist, routing: Routing, graph: RoutingGraph, shared: number[]): Violation[] {
  const users = new Map(shared.map((node): [number, number[]] => [node, []]));
  for (let net = 0; net < netlist.netCount && shared.length > 0; net++)
    for (const node of treeOf(routing, net).nodes) users.get(node)?.push(net);
  return Array.from(users, ([node, nets]) => ({
    message: `${graph.describe(node)} is shared by ${quoteSome(nets.map((net) => netlist.netNames[net]))}`,
    blocks: [],
  }));
}

function check(problem: FpgaProblem, placement: Placement, routing: Routing): Checked {
  const { netCount, netNames, blockNames } = problem.circuit.netlist;
  const graph = graphFor(problem, routing.channelWidth);
  const use = new Uint16Array(graph.nodeCount);
  const violations: Violation[] = [];
  const missed = new Map<number, number[]>();
  const delays = Array.from({ length: netCount }, (_, net) => {
    const { source, sinks, readers } = endsOf(problem, graph, placement, net);
    const { nodes, parents } = treeOf(routing, net);
    const fail = (what: string, blocks: number[] = []): void => {
      violations.push({ message: `the route of ${quote(netNames[net])} ${what}`, blocks });
    };
    const arrival = new Map<number, number>();
    nodes.forEach((node, at) => {
      if (!isTerminal(graph.kind[node])) use[node]++;
      const from = parents[at] < at ? nodes[parents[at]] : undefined;
      const before = from === undefined ? undefined : arrival.get(from);
      if (from === undefined && node === source) arrival.set(node, 0);
      else if (from === undefined) fail(`starts at ${graph.describe(node)}, which is not its driver`);
      else if (!edgesFrom(graph, from).includes(node))
        fail(`goes from ${graph.describe(from)} to ${graph.describe(node)}, where there is no switch`);
      else if (before !== undefined) arrival.set(node, before + graph.delay[node]);
    });
    const toBlock = new Map<number, number>();
    const lost = readers.filter((block, sink) => {
      const delay = arrival.get(sinks[sink]);
      if (delay !== undefined) toBlock.set(block, Math.max(delay, toBlock.get(block) ?? 0));
      return delay === undefined;
    });
    if (lost.length > 0) missed.set(net, lost);
    if (lost.length > 0) fail(`does not reach ${quoteSome(lost.map((block) => blockNames[block]))}`, lost);
    return toBlock;
  });
  const shared = [...new Set(routing.nodes.filter((node) => use[node] > 1))];
  violations.push(...sharingViolations(problem.circuit.netlist, routing, graph, shared));
  return { graph, use, shared, delays, missed, violations };
}

/** The metrics, the timing and the scene all need the check of one placement, so it is cached. */
const known = new WeakMap<Placement, Checked>();

export function checkRoutes(problem: FpgaProblem, placement: Placement): Checked | undefined {
  const { routing } = placement;
  if (routing && !known.has(placement)) known.set(placement, check(problem, placement, routing));
  return known.get(placement);
}
