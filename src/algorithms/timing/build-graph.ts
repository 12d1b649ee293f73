import { bucketsOf } from '../../core/buckets.ts';
import { InputError, quoteSome, type Warn } from '../../core/errors.ts';
import { countOf } from '../../core/text.ts';
import { type Circuit, cellOf } from './circuit.ts';
import { type ClockReach, clockNets, traceClocks } from './clock-network.ts';
import type { ClockEdge, Constraints, PortDelay } from './constraints.ts';
import type { Source, TimingGraph } from './graph.ts';
import { Lanes, latencyOf } from './lanes.ts';
import { type ArcModel, type CellArc, constantTable, EDGES, RISE } from './library.ts';
import { entryOf, IntList } from './lists.ts';
import { LiveArcs } from './live-arcs.ts';
import { topologicalOrder } from './order.ts';
import { TablePool } from './table-pool.ts';
import type { Wires } from './wires.ts';

const NO_DELAY: ArcModel = { delay: constantTable(0), slew: constantTable(0) };
const AT_THE_EDGE = [0, 0];
/** Arrival and required times of all lanes: 16 bytes each. */
const MAX_LANE_NODES = 2 ** 26;

interface Endpoint {
  readonly pin: number;
  readonly clockSlew: number;
  readonly captures: readonly PortDelay[];
}

/** The slowest slew that any of these clock edges has at a pin's edge. */
function clockSlew(edges: readonly ClockEdge[], pinEdge: number): number {
  return Math.max(0, ...edges.map(({ clock }) => clock.slew[pinEdge]));
}

class GraphBuilder {
  readonly arcFrom = new IntList();
  readonly arcTo = new IntList();
  readonly arcPin = new IntList();
  readonly arcSlot = new IntList();
  readonly endpoints: Endpoint[] = [];
  readonly sources: Omit<Source, 'vertex'>[] = [];
  readonly pool = new TablePool();
  readonly lanes: Lanes;
  readonly live: LiveArcs;
  readonly reach: ClockReach;
  /** Blocks whose paths go untimed. */
  readonly untimed = { register: new Set<number>(), input: new Set<number>(), output: new Set<number>() };
  private readonly sourceOfKey = new Map<string, number>();
  private readonly tableOfModel = new Map<ArcModel, number>();

  constructor(
    private readonly circuit: Circuit,
    private readonly constraints: Constraints,
  ) {
    this.lanes = new Lanes(constraints);
    this.live = new LiveArcs(circuit, constraints);
    this.reach = traceClocks(circuit, constraints, this.live);
  }

  addGate(gate: number): void {
    const { netOfPin, firstPin } = this.circuit;
    const { arcs } = cellOf(this.circuit, gate);
    const first = firstPin[gate];
    let checks: Map<string, number> | undefined;
    for (let slot = 0; slot < arcs.length; slot++) {
      const arc = arcs[slot];
      if (!this.live.isLive(gate, arc)) continue;
      const [from, to] = [first + arc.from, first + arc.to];
      const toNode = 2 * netOfPin[to] + arc.toEdge;
      if (arc.kind === 'logic') {
        this.addArc(2 * netOfPin[from] + arc.fromEdge, toNode, from, slot);
        continue;
      }
      const edges = this.clockEdges(gate, arc);
      const slew = clockSlew(edges, arc.fromEdge);
      if (arc.kind === 'launch') this.addArc(this.sourceNode(gate, slew, edges, RISE), toNode, from, slot);
      else {
        checks ??= new Map();
        const end = entryOf(checks, `${from} ${arc.fromEdge} ${to}`, () => this.addEndpoint(to, slew, edges));
        this.addArc(toNode, end + arc.toEdge, to, slot);
      }
    }
  }

  addPort(block: number): void {
    const { circuit, constraints } = this;
    const { direction } = circuit.ports[block - circuit.gateCount];
    const pin = circuit.firstPin[block];
    const net = circuit.netOfPin[pin];
    if (net < 0) return;
    if (direction !== 'output') this.addInput(block, pin, net);
    if (direction === 'input') return;
    const captures = constraints.outputDelays.get(pin);
    if (!captures) this.untimed.output.add(block);
    else {
      const end = this.addEndpoint(pin, 0, captures);
      for (const edge of EDGES) this.addArc(2 * net + edge, end + edge, pin, this.tableOf(NO_DELAY));
    }
  }

  private addInput(block: number, pin: number, net: number): void {
    const { inputDelays, drives, caseValues } = this.constraints;
    const delays = this.reach.has(net) || caseValues.has(pin) ? [] : inputDelays.get(pin);
    if (!delays) this.untimed.input.add(block);
    for (const edge of EDGES) {
      const drive = drives.get(pin)?.[edge] ?? [];
      for (const { model, slew } of drive.length > 0 ? drive : [{ model: NO_DELAY, slew: 0 }])
        this.addArc(this.sourceNode(block, slew, delays ?? [], edge), 2 * net + edge, pin, this.tableOf(model));
    }
  }

  private clockEdges(gate: number, { from, fromEdge }: CellArc): PortDelay[] {
    const rising = this.reach.get(this.circuit.netOfPin[this.circuit.firstPin[gate] + from]) ?? [];
    if (rising.length === 0) this.untimed.register.add(gate);
    return rising.map(({ clock, edge }) => ({ clock, edge: edge ^ fromEdge, delay: AT_THE_EDGE }));
  }

  /** Sources come last among the vertices, so until their number is known they count down from -1. */
  private sourceNode(block: number, slew: number, launches: readonly PortDelay[], edge: number): number {
    const arrivals = launches
      .map((launch) => ({ lane: this.lanes.laneOf(block, launch), time: latencyOf(launch.clock) + launch.delay[edge] }))
      .filter(({ lane }) => lane >= 0);
    const key = `${slew} ${arrivals.map(({ lane, time }) => `${lane} ${time}`)}`;
    return entryOf(this.sourceOfKey, key, () => -this.sources.push({ slew, arrivals }));
  }

  /** Returns its first node. */
  private addEndpoint(pin: number, slew: number, captures: readonly PortDelay[]): number {
    return 2 * (this.circuit.netNames.length + this.endpoints.push({ pin, clockSlew: slew, captures }) - 1);
  }

  private tableOf(model: ArcModel): number {
    return entryOf(this.tableOfModel, model, () => this.pool.add([model]));
  }

  private addArc(from: number, to: number, pin: number, slot: number): void {
    this.arcFrom.push(from);
    this.arcTo.push(to);
    this.arcPin.push(pin);
    this.arcSlot.push(slot);
  }
}

function deadlinesOf({ endpoints, lanes }: GraphBuilder): Float64Array {
  const { count } = lanes;
  const deadlines = new Float64Array(2 * count * endpoints.length).fill(Number.POSITIVE_INFINITY);
  endpoints.forEach(({ pin, captures }, end) => {
    for (const capture of captures) {
      for (let lane = 0; lane < count; lane++) {
        const deadline = lanes.deadline(lane, pin, capture);
        for (const edge of EDGES) {
          const at = (2 * end + edge) * count + lane;
          deadlines[at] = Math.min(deadlines[at], deadline - capture.delay[edge]);
        }
      }
    }
  });
  return deadlines;
}

/** For the cells in use, and all that behave as one of them. */
function poolCells({ library, cellOfGate }: Circuit, pool: TablePool): Int32Array[] {
  const used = new Set(cellOfGate);
  const behaviours = new Set(Array.from(used, (cell) => library.cells[cell].behaviour));
  return library.cells.map(({ behaviour, arcs }, cell) => {
    const isWanted = used.has(cell) || (behaviour !== undefined && behaviours.has(behaviour));
    return Int32Array.from(isWanted ? arcs : [], ({ models }) => pool.add(models));
  });
}

function warnOfUntimed(circuit: Circuit, { untimed }: GraphBuilder, warn: Warn): void {
  const reasons = {
    register: 'no clock reaches',
    input: 'no set_input_delay covers',
    output: 'no set_output_delay covers',
  };
  for (const kind of ['register', 'input', 'output'] as const) {
    const names = Array.from(untimed[kind], (block) => circuit.blockNames[block]);
    if (names.length > 0)
      warn(`${reasons[kind]} ${countOf(names.length, kind)}, whose paths are not timed: ${quoteSome(names)}`);
  }
  const latch = circuit.cellOfGate.findIndex((cell) => circuit.library.cells[cell].isLatch);
  if (latch >= 0)
    warn(
      `paths end at latches such as ${quoteSome([circuit.blockNames[latch]])}, and the time that they borrow is not passed on`,
    );
}

/** Throws an `InputError` that names a combinational loop, if there is one. */
export function buildGraph(circuit: Circuit, constraints: Constraints, wires: Wires, warn: Warn): TimingGraph {
  const builder = new GraphBuilder(circuit, constraints);
  const { endpoints, lanes } = builder;
  const firstArc = new Int32Array(circuit.blockNames.length + 1);
  for (let block = 0; block < circuit.blockNames.length; block++) {
    if (block < circuit.gateCount) builder.addGate(block);
    else builder.addPort(block);
    firstArc[block + 1] = builder.arcTo.length;
  }
  const netCount = circuit.netNames.length;
  const firstSource = netCount + endpoints.length;
  const vertexCount = firstSource + builder.sources.length;
  if (2 * vertexCount * lanes.count > MAX_LANE_NODES)
    throw new InputError(
      `the clocks and exceptions tell ${lanes.count} kinds of path apart: too many for a design this large`,
    );
  const arcFrom = builder.arcFrom.finish().map((node) => (node < 0 ? 2 * (firstSource - 1 - node) : node));
  const arcTo = builder.arcTo.finish();
  const [arcsInto, arcsOutOf] = [arcTo, arcFrom].map((nodes) => bucketsOf(nodes, 2 * vertexCount));
  const arcs = { circuit, vertexCount, arcFrom, arcTo, arcPin: builder.arcPin.finish(), arcsInto, arcsOutOf };
  const order = topologicalOrder(arcs, firstSource);
  const deadlines = deadlinesOf(builder);
  const tablesOfCell = poolCells(circuit, builder.pool);
  lanes.warnOfUnused(warn);
  warnOfUntimed(circuit, builder, warn);
  return {
    ...arcs,
    ...order,
    constraints,
    wires,
    netCount,
    laneCount: lanes.count,
    isClock: clockNets(circuit, builder.reach, builder.live),
    sources: builder.sources.map((source, index) => ({ ...source, vertex: firstSource + index })),
    endPins: Int32Array.from(endpoints, ({ pin }) => pin),
    endClockSlews: Float64Array.from(endpoints, (endpoint) => endpoint.clockSlew),
    deadlines,
    firstArc,
    arcSlot: builder.arcSlot.finish(),
    pool: builder.pool.finish(),
    tablesOfCell,
  };
}
