import { min } from 'd3-array';
import { bucket, bucketsOf } from '../../core/buckets.ts';
import { InputError } from '../../core/errors.ts';
import type { Findings } from '../../core/findings.ts';
import { type Constraints, type Exception, hasPropagatedClock, type PathPoints } from '../../core/gates/constraints.ts';
import type { Circuit } from '../../core/gates/netlist.ts';
import { ArcBuilder } from './arc-builder.ts';
import { Deadlines } from './checks.ts';
import { ClockTree } from './clock-tree.ts';
import { reportUntimed } from './diagnostics.ts';
import type { TimingGraph } from './graph.ts';
import { type Links, linkTags } from './links.ts';
import { LoopError, topologicalOrder } from './order.ts';
import { Tags } from './tags.ts';
import { waveformOf } from './waveform.ts';
import type { Wires } from './wires.ts';

/** A link takes 8 bytes, and its slots up to 16. Ordinary constraints need one link for each arc. */
const MAX_LINKS = 2 ** 26;
const LINKS_PER_ARC = 64;
const SPARE_LINKS = 2 ** 20;
/** Where no constraint gives a time, the sizer and the colours still need a scale. */
const DEFAULT_PERIOD = 1000;

/** False paths that keep a signal from entering and leaving by the same bidirectional port. */
function turnarounds({ ports, firstPin, gateCount }: Circuit): Exception[] {
  return ports.flatMap(({ direction }, port) => {
    const pins = new Set([firstPin[gateCount + port]]);
    const points: PathPoints = { clocks: new Set(), pins, wiresTo: new Set(), names: new Set() };
    return direction === 'inout' ? { from: points, through: [], to: points, effect: { kind: 'false' } } : [];
  });
}

function deadlinesOf(builder: ArcBuilder, { firstSlot, tagOfSlot }: Links): Float64Array {
  const { circuit, constraints, endpoints, tags } = builder;
  const first = 2 * circuit.netNames.length;
  const deadlines = new Deadlines(constraints, tags);
  const times = new Float64Array(tagOfSlot.length - firstSlot[first]);
  for (let node = first; node < first + 2 * endpoints.length; node++) {
    for (let slot = firstSlot[node]; slot < firstSlot[node + 1]; slot++)
      times[slot - firstSlot[first]] = deadlines.of(endpoints[(node - first) >> 1], tagOfSlot[slot], node & 1);
  }
  return times;
}

/** A slew or load limit that is set on a clock applies to the nets of the data that the clock launches. */
function spreadClockLimits({ circuit, constraints, tags }: ArcBuilder, { firstSlot, tagOfSlot }: Links): void {
  for (const limit of ['maxSlew', 'maxLoad'] as const) {
    if (constraints.clocks.every((clock) => clock[limit] === undefined)) continue;
    const ofPin = constraints[`${limit}OfPin`];
    circuit.netOfPin.forEach((net, pin) => {
      for (let slot = firstSlot[2 * net]; net >= 0 && slot < firstSlot[2 * net + 2]; slot++) {
        const most = tags.launchOf(tagOfSlot[slot]).clock?.[limit];
        if (most !== undefined) ofPin.set(pin, Math.min(most, ofPin.get(pin) ?? most));
      }
    });
  }
}

/** Marks the clock nets that lead only to the clock pins of registers. */
function idealNets(isClock: Uint8Array, arcs: Pick<TimingGraph, 'order' | 'arcsOutOf' | 'arcTo'>): Uint8Array {
  const { order, arcsOutOf, arcTo } = arcs;
  const isIdeal = isClock.slice();
  const staysIdeal = (node: number): boolean => bucket(arcsOutOf, node).every((arc) => isIdeal[arcTo[arc] >> 1]);
  for (const net of order.filter((vertex) => isClock[vertex]).reverse())
    isIdeal[net] = Number(staysIdeal(2 * net) && staysIdeal(2 * net + 1));
  return isIdeal;
}

function wireDeratesOf(builder: ArcBuilder): Float32Array | undefined {
  const { derates, deratesOfNet } = builder.constraints;
  if (!derates.net && deratesOfNet.size === 0) return undefined;
  return Float32Array.from({ length: 2 * builder.circuit.netNames.length }, (_, node) => builder.wireDerate(node));
}

function periodOf({ clocks, exceptions }: Constraints): number {
  const delays = exceptions.flatMap(({ effect }) => (effect.kind === 'delay' && effect.delay > 0 ? effect.delay : []));
  return min(clocks, ({ period }) => period) ?? min(delays) ?? DEFAULT_PERIOD;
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
  const most = Math.min(LINKS_PER_ARC * arcTo.length + SPARE_LINKS, MAX_LINKS);
  const isIdeal = idealNets(isClock, arcs);
  const arcRoute = builder.arcRoute.finish();
  // A clock is timed as data only where it reaches an endpoint.
  for (let arc = firstArc[circuit.gateCount]; arc < arcTo.length; arc++)
    if (isIdeal[arcTo[arc] >> 1]) routes[arcRoute[arc]] = { starts: [] };
  const mayHaveIdleSlots = constraints.clocks.every(({ maxSlew, maxLoad }) => (maxSlew ?? maxLoad) === undefined);
  const linked = linkTags({ ...arcs, arcRoute, routes, mayHaveIdleSlots }, most);
  if (!linked) return undefined;
  const { tagOfSlot, ...slots } = linked;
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
    ...slots,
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
    new ArcBuilder(circuit, constraints, new Tags(kept, circuit.netOfPin.length), tree);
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
