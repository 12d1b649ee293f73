// The timing graph of a netlist of cells, before and after it is packed.

import { type BlockType, Model } from '../architecture/architecture.ts';
import type { Edge } from '../architecture/block-graph.ts';
import type { RoutingDelays } from '../architecture/device.ts';
import type { Circuit } from '../model.ts';
import type { CellPin, Logic } from '../netlist/cells.ts';
import { portOf } from '../pack/cluster.ts';
import { blockOfCells, NONE, type Packing } from '../pack/packing.ts';
import { TimingAnalysis } from './analysis.ts';
import { NEVER, TimingBuilder, type TimingGraph } from './graph.ts';

/** Before packing, a net between blocks is taken to go this many sites. */
const USUAL_DISTANCE = 4;
/** For an architecture without delays. Timing then counts levels of logic. */
const UNIT_DELAYS: RoutingDelays = { baseNs: 1, perSiteNs: 0 };

/** The path from a net's driver to one reader: its delay inside blocks, and the net if it uses the routing. */
type Wire = (reader: CellPin) => { delay: number; net: number };

/** A netlist with the primitive and the block of each cell. */
interface MappedLogic {
  readonly logic: Logic;
  readonly types: readonly BlockType[];
  readonly blockOfCell: Int32Array;
}

function cellGraph({ logic, types, blockOfCell }: MappedLogic, wire: Wire, routing: RoutingDelays): TimingGraph {
  const builder = new TimingBuilder();
  const portName = (pin: CellPin): string => types[pin.cell].ports[portOf(types[pin.cell], pin)].name;
  const isClocked = (cell: number): boolean => types[cell].ports.some(({ role }) => role === 'clock');
  const nodeOfNet = new Int32Array(logic.nets.length);
  // The bits of a port share a node, since architectures give delays by the port.
  const outputNodes = logic.cells.map(({ pins, model }, cell) => {
    const { clockToOutput, through } = types[cell].timing ?? {};
    const nodes = new Map<string, number>();
    for (const pin of pins.filter(({ role }) => role === 'output')) {
      const port = portName(pin);
      const launches = model === Model.input || (isClocked(cell) && !through?.size);
      const launch = clockToOutput?.get(port) ?? (launches ? 0 : NEVER);
      nodeOfNet[pin.net] = nodes.get(port) ?? builder.node(logic.nets[pin.net].name, blockOfCell[cell], launch);
      nodes.set(port, nodeOfNet[pin.net]);
    }
    return nodes;
  });
  logic.cells.forEach(({ name, pins, model }, cell) => {
    let endpoint: number | undefined;
    for (const pin of pins.filter(({ role }) => role === 'input')) {
      const { delay, net } = wire(pin);
      const setup = types[cell].timing?.setup.get(portName(pin));
      const through = types[cell].timing?.through.get(portName(pin));
      if (setup !== undefined || model === Model.output || (!through && isClocked(cell))) {
        endpoint ??= builder.endpoint(name, blockOfCell[cell]);
        builder.arc(nodeOfNet[pin.net], endpoint, delay + (setup ?? 0), net, pin.id);
        continue;
      }
      for (const [port, node] of outputNodes[cell]) {
        if (!through || through.has(port))
          builder.arc(nodeOfNet[pin.net], node, delay + (through?.get(port) ?? 0), net, pin.id);
      }
    }
  });
  return builder.build(routing);
}

/** The criticality of each pin that reads a net, before packing. Each molecule counts as a block of its own. */
export function pinCriticalities(mapped: MappedLogic, routing = UNIT_DELAYS): Float32Array {
  const { logic, blockOfCell } = mapped;
  const between = routing.baseNs + USUAL_DISTANCE * routing.perSiteNs;
  const isInside = ({ cell, net }: CellPin): boolean => blockOfCell[cell] === blockOfCell[logic.nets[net].driver.cell];
  const wire: Wire = (reader) => ({ delay: isInside(reader) ? 0 : between, net: NONE });
  const analysis = new TimingAnalysis(cellGraph(mapped, wire, routing)).run();
  const criticalities = new Float32Array(logic.pinCount);
  analysis.graph.tagOfArc.forEach((pin, arc) => {
    criticalities[pin] = Math.max(criticalities[pin], analysis.arcCriticality(arc));
  });
  return criticalities;
}

export function packedTiming(packing: Packing, { netlist }: Circuit): TimingGraph | undefined {
  const { logic, blocks, partOfCell, graphPinOfPin } = packing;
  const { routing } = packing.architecture;
  if (!routing) return undefined;
  const blockOfCell = blockOfCells(packing);
  const exitDelays = new Float64Array(logic.nets.length);
  const entryDelays = new Float64Array(logic.pinCount);
  /** For each pin that reads a net: how the net comes into its block, if it does not start there. */
  const entries = new Array<'routing' | 'direct' | undefined>(logic.pinCount);
  for (const block of blocks) {
    const { graph } = block;
    const edgeOfPin = new Map(Array.from(block.pins, (pin, at) => [pin, block.edges[at]]));
    const edgeInto = (pin: number): Edge | undefined => graph.edges[edgeOfPin.get(pin) ?? NONE];
    const trace = (end: number): { delay: number; origin: number } => {
      const way = { delay: 0, origin: end };
      for (let edge = edgeInto(end); edge; edge = edgeInto(edge.from)) {
        way.delay += edge.delay;
        way.origin = edge.from;
      }
      return way;
    };
    block.pins.forEach((pin, at) => {
      if (pin < graph.outerPinCount && graph.pins[pin].port.role === 'output')
        exitDelays[block.nets[at]] = trace(pin).delay;
    });
    for (const { id } of block.cells.flatMap((cell) => logic.cells[cell].pins.filter(({ role }) => role === 'input'))) {
      const { delay, origin } = trace(graphPinOfPin[id]);
      entryDelays[id] = delay;
      if (origin < graph.outerPinCount) entries[id] = graph.isDirect(origin) ? 'direct' : 'routing';
    }
  }
  const netByName = new Map(netlist.netNames.flatMap((name, net) => (netlist.isGlobal[net] ? [] : [[name, net]])));
  const wire: Wire = ({ id, net }) => ({
    delay: entryDelays[id] + (entries[id] ? exitDelays[net] : 0),
    net: entries[id] === 'routing' ? (netByName.get(logic.nets[net].name) ?? NONE) : NONE,
  });
  const types = logic.cells.map((_, cell) => blocks[blockOfCell[cell]].graph.parts[partOfCell[cell]].type);
  return cellGraph({ logic, types, blockOfCell }, wire, routing);
}
