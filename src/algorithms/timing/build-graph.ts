import { bucket, bucketsOf } from '../../core/buckets.ts';
import { InputError } from '../../core/errors.ts';
import type { Findings } from '../../core/findings.ts';
import {
  type Constraints,
  derateOf,
  type Exception,
  hasPropagatedClock,
  type PathPoints,
} from '../../core/gates/constraints.ts';
import type { Circuit } from '../../core/gates/netlist.ts';
import { ArcBuilder } from './arc-builder.ts';
import { Deadlines } from './checks.ts';
import { ClockTree } from './clock-tree.ts';
import type { TimingGraph } from './graph.ts';
import { Lanes } from './lanes.ts';
import { type Links, linkLanes } from './links.ts';
import { LoopError, topologicalOrder } from './order.ts';
import { reportUntimed } from './untimed.ts';
import { waveformOf } from './waveform.ts';
import type { Wires } from './wires.ts';

/** A link takes 8 bytes, and its slots up to 16. Ordinary constraints need one link for each arc. */
const MOST_LINKS = 2 ** 26;
const LINKS_PER_ARC = 64;
const SPARE_LINKS = 2 ** 20;
/** Where no constraint gives a time, the sizer and the colours still need a scale. */
const USUAL_PERIOD = 1000;

/** What comes in by a bidirectional port does not leave by it. */
function turnarounds({ ports, firstPin, gateCount }: Circuit): Exception[] {
  return ports.flatMap(({ direction }, port) => {
    const pins = new Set([firstPin[gateCount + port]]);
    const points: PathPoints = { clocks: new Set(), pins, wiresTo: new Set(), names: new Set() };
    return direction === 'inout' ? { from: points, through: [], to: points, effect: { kind: 'false' } } : [];
  });
}

function deadlinesOf(
  { circuit, constraints, endpoints, lanes }: ArcBuilder,
  { firstSlot, laneOfSlot }: Links,
): Float64Array {
  const first = 2 * circuit.netNames.length;
  const deadlines = new Deadlines(constraints, lanes);
  const times = new Float64Array(laneOfSlot.length - firstSlot[first]);
  for (let node = first; node < first + 2 * endpoints.length; node++) {
    for (let slot = firstSlot[node]; slot < firstSlot[node + 1]; slot++)
      times[slot - firstSlot[first]] = deadlines.of(endpoints[(node - first) >> 1], laneOfSlot[slot], node & 1);
  }
  return times;
}

/** A limit on a clock holds on the nets of the data that it launches. */
function spreadClockLimits({ circuit, constraints, lanes }: ArcBuilder, { firstSlot, laneOfSlot }: Links): void {
  for (const limit of ['maxSlew', 'maxLoad'] as const) {
    if (constraints.clocks.every((clock) => clock[limit] === undefined)) continue;
    const ofPin = constraints[`${limit}OfPin`];
    circuit.netOfPin.forEach((net, pin) => {
      for (let slot = firstSlot[2 * net]; net >= 0 && slot < firstSlot[2 * net + 2]; slot++) {
        const most = lanes.launchOf(laneOfSlot[slot]).clock?.[limit];
        if (most !== undefined) ofPin.set(pin, Math.min(most, ofPin.get(pin) ?? most));
      }
    });
  }
}

/** The clock nets that lead to registers' clock pins alone. */
function idealNets(
  isClock: Uint8Array,
  { order, arcsOutOf, arcTo }: Pick<TimingGraph, 'order' | 'arcsOutOf' | 'arcTo'>,
): Uint8Array {
  const isIdeal = isClock.slice();
  for (const net of order.filter((vertex) => isClock[vertex]).reverse())
    isIdeal[net] = Number(
      [0, 1].every((edge) => bucket(arcsOutOf, 2 * net + edge).every((arc) => isIdeal[arcTo[arc] >> 1])),
    );
  return isIdeal;
}

function wireDeratesOf({ circuit, constraints, clocks }: ArcBuilder): Float32Array | undefined {
  const { derates, deratesOfNet } = constraints;
  if (!derates.net && deratesOfNet.size === 0) return undefined;
  return Float32Array.from({ length: 2 * circuit.netNames.length }, (_, node) =>
    derateOf([deratesOfNet.get(node >> 1), derates], 'net', clocks.reaches(node >> 1), node & 1),
  );
}

function periodOf({ clocks, exceptions }: Constraints): number {
  const delays = exceptions.flatMap(({ effect }) => (effect.kind === 'delay' && effect.delay > 0 ? effect.delay : []));
  const times = clocks.length > 0 ? clocks.map(({ period }) => period) : delays;
  return times.length > 0 ? times.reduce((least, time) => Math.min(least, time)) : USUAL_PERIOD;
}

function graphOf(builder: ArcBuilder, wires: Wires): TimingGraph | undefined {
  const { circuit, constraints, tree } = builder;
  const { endpoints, sources, routes, isClock, firstArc } = builder;
  const netCount = circuit.netNames.length;
  const firstSource = netCount + endpoints.length;
  const vertexCount = firstSource + sources.size;
  const arcFrom = builder.arcFrom.finish().map((node) => (node < 0 ? 2 * (firstSource - 1 - node) : node));
  const arcTo = builder.arcTo.finish();
  const [arcsInto, arcsOutOf] = [arcTo, arcFrom].map((nodes) => bucketsOf(nodes, 2 * vertexCount));
  const unordered = { circuit, vertexCount, arcFrom, arcTo, arcPin: builder.arcPin.finish(), arcsInto, arcsOutOf };
  const arcs = { ...unordered, ...topologicalOrder(unordered, firstSource) };
  const most = Math.min(LINKS_PER_ARC * arcTo.length + SPARE_LINKS, MOST_LINKS);
  const isIdeal = idealNets(isClock, arcs);
  const arcRoute = builder.arcRoute.finish();
  // A clock is followed as data only where it gets to an endpoint.
  for (let arc = firstArc[circuit.gateCount]; arc < arcTo.length; arc++)
    if (isIdeal[arcTo[arc] >> 1]) routes[arcRoute[arc]] = { starts: [] };
  const mayHaveIdleSlots = constraints.clocks.every(({ maxSlew, maxLoad }) => (maxSlew ?? maxLoad) === undefined);
  const linked = linkLanes({ ...arcs, arcRoute, routes, mayHaveIdleSlots }, most);
  if (!linked) return undefined;
  const { firstSlot, firstLink, links, startTimes } = linked;
  const deadlines = deadlinesOf(builder, linked);
  const tablesOfCell = builder.tables.addTo(builder.pool);
  spreadClockLimits(builder, linked);
  const isOnClockTree = new Uint8Array(circuit.gateCount);
  for (let pin = 0; tree && pin < circuit.firstPin[circuit.gateCount]; pin++)
    if (tree.has(circuit.netOfPin[pin])) isOnClockTree[circuit.blockOfPin[pin]] = 1;
  return {
    ...arcs,
    constraints,
    wires,
    waveform: waveformOf(circuit.library.slewThresholds),
    netCount,
    period: periodOf(constraints),
    isClock,
    isIdeal,
    isOnClockTree,
    sourceSlews: Float64Array.from(sources.keys()),
    endPins: Int32Array.from(endpoints, ({ pin }) => pin),
    endClockSlews: Float64Array.from(endpoints, ({ clockSlew }) => clockSlew),
    isLatchEnd: Uint8Array.from(endpoints, ({ captures }) => Number(captures.some(({ kind }) => kind === 'latch'))),
    firstSlot,
    firstLink,
    links,
    startTimes,
    deadlines,
    firstArc,
    arcTable: builder.arcTable.finish(),
    pool: builder.pool.finish(),
    tablesOfCell,
    wireDerates: wireDeratesOf(builder),
  };
}

function fittingGraph(circuit: Circuit, constraints: Constraints, wires: Wires, findings: Findings): TimingGraph {
  const exceptions = [...constraints.exceptions, ...turnarounds(circuit)];
  const builderOf = (kept: readonly Exception[], tree?: ClockTree): ArcBuilder =>
    new ArcBuilder(circuit, constraints, new Lanes(kept, circuit.netOfPin.length), tree);
  // The delays of a propagated clock are taken from a first graph, in which it is ideal.
  const ideal = hasPropagatedClock(constraints) ? builderOf([]) : undefined;
  const first = ideal && graphOf(ideal, wires);
  const credits = constraints.creditsCommonPath && constraints.analysis === 'on_chip_variation';
  const tooMany = 'the clocks and exceptions tell too many kinds of path apart for a design this large';
  const attempts = [
    { kept: exceptions, hasBranches: credits },
    ...(first && credits ? [{ kept: exceptions, hasBranches: false, loss: 'no common clock path is credited' }] : []),
    { kept: [], hasBranches: false, loss: 'no exception is applied' },
  ];
  for (const { kept, hasBranches, loss } of attempts) {
    const builder = builderOf(kept, first && new ClockTree(first, ideal.clocks, hasBranches));
    const graph = graphOf(builder, wires);
    if (!graph) continue;
    if (loss) findings.leaveUnchecked(`${tooMany}, so ${loss}`, { file: circuit.file });
    reportUntimed(builder, graph.deadlines.some(Number.isFinite), findings);
    return graph;
  }
  throw new InputError(tooMany);
}

/** A combinational loop is refused. In a stored project, the logic on it and after it goes untimed instead. */
export function buildGraph(circuit: Circuit, constraints: Constraints, wires: Wires, findings: Findings): TimingGraph {
  try {
    return fittingGraph(circuit, constraints, wires, findings);
  } catch (error) {
    if (!(error instanceof LoopError)) throw error;
    if (constraints.keepsIdleSlews) constraints.keepsIdleSlews = false;
    else {
      findings.refuse(error.message, { file: circuit.file });
      for (const gate of error.gates) constraints.disabled.set(gate, [{}]);
    }
    return buildGraph(circuit, constraints, wires, findings);
  }
}
