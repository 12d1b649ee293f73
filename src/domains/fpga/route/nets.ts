// What there is to route: a design's graph, and the nodes that each net must join.

import { InputError } from '../../../core/errors.ts';
import { finished } from '../../../core/steps.ts';
import type { SlotPosition } from '../architecture/device.ts';
import { MAX_TRACKS, type Wiring } from '../architecture/wiring.ts';
import type { Circuit, FpgaProblem, Placement } from '../model.ts';
import { NO_NODE, type RoutingGraph } from './graph.ts';
import { IslandGraph } from './island.ts';
import { listedGraph } from './listed.ts';

/** A search for the least channel width goes back and forth between a few widths, so their graphs are cached. */
const GRAPHS_KEPT = 3;
const graphs = new WeakMap<Wiring, { device: FpgaProblem['device']; graph: RoutingGraph }[]>();

export function whyNotRouted({ architecture: { wiring } }: FpgaProblem): string | undefined {
  return 'refusal' in wiring ? `this design cannot be routed: ${wiring.refusal}` : undefined;
}

/** Channel widths are multiples of this. It is 0 for a list of wires, which has no channels. */
export function widthStep({ architecture: { wiring } }: FpgaProblem): number {
  return 'segments' in wiring ? 1 + Number(wiring.directional) : 0;
}

export function* buildGraph(problem: FpgaProblem, width = 0): Generator<void, RoutingGraph, void> {
  const { device } = problem;
  const { wiring } = problem.architecture;
  if ('refusal' in wiring) throw new InputError(whyNotRouted(problem) ?? '');
  const step = widthStep(problem);
  if (step > 0 && (width < 1 || width > MAX_TRACKS || width % step !== 0)) {
    const even = step > 1 ? ' that is even, since wires come in pairs' : '';
    throw new InputError(`expected a channel width up to ${MAX_TRACKS}${even}, found ${width}`);
  }
  const kept = graphs.get(wiring) ?? [];
  const known = kept.find((entry) => entry.device === device && (step === 0 || entry.graph.channelWidth === width));
  const graph =
    known?.graph ?? (yield* 'wires' in wiring ? listedGraph(wiring) : new IslandGraph(device, wiring, width).build());
  graphs.set(wiring, [{ device, graph }, ...kept.filter((entry) => entry !== known)].slice(0, GRAPHS_KEPT));
  return graph;
}

export function graphFor(problem: FpgaProblem, width?: number): RoutingGraph {
  return finished(buildGraph(problem, width));
}

export interface NetEnds {
  readonly source: number;
  /** Each sink appears once. A net that needs no routing has none. */
  readonly sinks: readonly number[];
  /** The block of each sink. */
  readonly readers: readonly number[];
}

/** The source or sink of one pin of the netlist, given the position of its block. */
export function terminalOf(circuit: Circuit, graph: RoutingGraph, net: number, pin: number, at: SlotPosition): number {
  const { x, y, subblock } = at;
  const drives = pin === circuit.netlist.netStart[net];
  return graph.terminal({ x, y, subblock, drives, pin: circuit.pinNumbers?.[pin] ?? -1 });
}

export function endsOf({ circuit }: FpgaProblem, graph: RoutingGraph, placement: Placement, net: number): NetEnds {
  const { netStart, blockOfPin, isGlobal } = circuit.netlist;
  const { x, y, subblock } = placement;
  const terminal = (pin: number): number => {
    const block = blockOfPin[pin];
    return terminalOf(circuit, graph, net, pin, { x: x[block], y: y[block], subblock: subblock[block] });
  };
  const source = terminal(netStart[net]);
  const readerOfSink = new Map<number, number>();
  if (!isGlobal[net] && source !== NO_NODE)
    for (let pin = netStart[net] + 1; pin < netStart[net + 1]; pin++) readerOfSink.set(terminal(pin), blockOfPin[pin]);
  readerOfSink.delete(NO_NODE);
  return { source, sinks: [...readerOfSink.keys()], readers: [...readerOfSink.values()] };
}

export function allEnds(problem: FpgaProblem, graph: RoutingGraph, placement: Placement): NetEnds[] {
  return Array.from({ length: problem.circuit.netlist.netCount }, (_, net) => endsOf(problem, graph, placement, net));
}
