import { InputError, quote, type Warn } from '../../core/errors.ts';
import { Findings } from '../../core/findings.ts';
import { accumulate, connect, type Netlist } from '../../core/netlist.ts';
import type { GivenSettings } from '../../core/settings/info.ts';
import { finished } from '../../core/steps.ts';
import { countOf, formatCount, formatNumber } from '../../core/text.ts';
import { dependencesOf, flowOf, isForward } from './dataflow/dependences.ts';
import { delaysOf } from './dataflow/opcodes.ts';
import { scheduleContexts } from './dataflow/schedule.ts';
import { placeCompactly } from './engines/baseline/placer.ts';
import { inOrderOf, matchRows } from './formats/binding.ts';
import { timingOf } from './metrics/timing.ts';
import {
  type Binding,
  type CgrraParts,
  type CgrraProblem,
  type Dependences,
  type Graph,
  largest,
  MAX_CONTEXTS,
  MAX_SLOTS,
  type Schedule,
  TOLERANCE_NS,
} from './model.ts';
import { type CgrraSettings, MAX_SIDE } from './settings.ts';

const USUAL_CLOCK_NS = 5;
const SMALLEST_USUAL_SIDE = 4;
/** The PEs of wire to set aside for each edge of a chain, tried in turn until the placement meets the clock. */
const WIRE_ALLOWANCES = [1, 2, 3, 5, 8, 16, 2 * MAX_SIDE];

/** What is known before scheduling. */
interface Kernel {
  readonly graph: Graph;
  readonly flow: Dependences;
  readonly delayNs: Float64Array;
  readonly clockNs: number;
  readonly settings: CgrraSettings;
}

type Placed = Schedule & Pick<CgrraProblem, 'baseline' | 'firstContext'>;

/** Given both, the graph has the edges, and the mapping the contexts, the PEs and any delays. */
function combined({ graph, mapping }: Partial<CgrraParts>): { graph: Graph; binding?: Binding } {
  if (!graph && !mapping) throw new InputError('found no design; expected a .dot graph or a .csv binding');
  if (!graph || !mapping) return { graph: (graph ?? mapping) as Graph, binding: mapping?.binding };
  const rows = matchRows(
    mapping,
    graph.operations.map(({ name }) => name),
  );
  const operations = graph.operations.map((operation, op) => {
    const { context, delayNs = operation.delayNs, at } = mapping.operations[rows[op]];
    return { ...operation, context, delayNs, at };
  });
  return { graph: { ...graph, operations }, binding: inOrderOf(mapping.binding, rows) };
}

function checkClock({ graph, delayNs, clockNs }: Kernel): void {
  const op = delayNs.findIndex((delay) => delay > clockNs + TOLERANCE_NS);
  if (op < 0) return;
  const { name, opcode, at } = graph.operations[op];
  throw new InputError(
    `${quote(name)}${opcode && ` (${quote(opcode).slice(1, -1)})`} takes ${formatNumber(delayNs[op])} ns, which is slower than the clock: ` +
      `expected at most ${formatNumber(clockNs, 4)} ns at ${formatNumber(1000 / clockNs)} MHz`,
    at,
  );
}

/** The contexts that the files state, if they do. */
function statedContexts({ operations, edges }: Graph): number[] | undefined {
  if (operations.every(({ context }) => context === undefined)) return undefined;
  const contexts = operations.map(({ name, context, at }) => {
    if (context !== undefined) return context;
    throw new InputError(`expected a context for every operation or for none, found none for ${quote(name)}`, at);
  });
  const backward = edges.find((edge) => isForward(edge) && contexts[edge.from] > contexts[edge.to]);
  if (!backward) return contexts;
  const [input, reader] = [backward.from, backward.to].map(
    (op) => `${quote(operations[op].name)} in context ${contexts[op]}`,
  );
  throw new InputError(`${reader} runs before its input ${input}`, operations[backward.to].at);
}

function usualSide(least: number): number {
  let side = SMALLEST_USUAL_SIDE;
  while (side < Math.min(least, MAX_SIDE)) side *= 2;
  return side;
}

/** `contexts` count from 0. Without a side in the settings, the fabric is as wide as `reach`, which a given binding shows to be there. */
function scheduleOf({ graph, flow, delayNs, settings }: Kernel, contexts: Int32Array, first = 0, reach = 0): Schedule {
  const { file, operations, edges } = graph;
  const count = largest(contexts) + 1;
  if (count > MAX_CONTEXTS)
    throw new InputError(`expected at most ${formatCount(MAX_CONTEXTS)} contexts, found ${formatCount(count)}`, {
      file,
    });
  const opsOfContext = Array.from({ length: count }, (): number[] => []);
  for (const [op, context] of contexts.entries()) opsOfContext[context].push(op);
  const fullest = largest(opsOfContext.map(({ length }) => length));
  const side =
    settings.side ??
    (reach > 0 ? Math.min(Math.max(Math.ceil(Math.sqrt(fullest)), reach), MAX_SIDE) : usualSide(Math.sqrt(fullest)));
  const crowded = opsOfContext.findIndex(({ length }) => length > side * side);
  if (crowded >= 0) {
    const found = countOf(opsOfContext[crowded].length, 'operation');
    const { at } = operations[opsOfContext[crowded][side * side]];
    throw new InputError(
      `context ${first + crowded} has ${found}; expected at most ${side * side}, for a side of ${side}`,
      at,
    );
  }
  if (count * side * side > MAX_SLOTS) {
    const found = `${formatCount(count)} of ${formatCount(side * side)}`;
    throw new InputError(`expected at most ${formatCount(MAX_SLOTS)} PEs over all contexts, found ${found}`, { file });
  }
  const chained = edges.filter((edge) => isForward(edge) && contexts[edge.from] === contexts[edge.to]);
  const chains = dependencesOf(operations.length, chained);
  return {
    side,
    wireDelayNs: settings.wireDelay,
    delayNs,
    contextOf: Uint16Array.from(contexts),
    opsOfContext,
    flow,
    chains,
  };
}

function baselineOf(schedule: Schedule): Binding {
  return finished(placeCompactly(schedule));
}

function meetsClock({ clockNs }: Kernel, placed: Placed): boolean {
  return timingOf(placed, placed.baseline).criticalPathNs <= clockNs + TOLERANCE_NS;
}

/** Schedules and places, with ever less chaining, until the wires fit into the cycle too. */
function closeTiming(kernel: Kernel): Placed {
  const { side = MAX_SIDE, wireDelay } = kernel.settings;
  let placed: Placed | undefined;
  for (const allowance of WIRE_ALLOWANCES) {
    const contexts = scheduleContexts({ ...kernel, wireNs: allowance * wireDelay }, side * side);
    if (placed?.contextOf.every((context, op) => context === contexts[op])) continue;
    const schedule = scheduleOf(kernel, contexts);
    placed = { ...schedule, firstContext: 0, baseline: baselineOf(schedule) };
    if (meetsClock(kernel, placed)) break;
  }
  return placed as Placed;
}

function reachOf({ x, y }: Binding): number {
  return Math.max(largest(x), largest(y)) + 1;
}

/** Release 0.1.0 rounded the fabric of a given binding up, and its results use those PEs. */
export function firstReleaseSettings({ mapping }: Partial<CgrraParts>): GivenSettings {
  return mapping ? { side: usualSide(reachOf(mapping.binding)) } : {};
}

function withStatedContexts(kernel: Kernel, stated: readonly number[], given: Binding | undefined, warn: Warn): Placed {
  const { settings } = kernel;
  const firstContext = stated.reduce((least, context) => Math.min(least, context));
  const contexts = Int32Array.from(stated, (context) => context - firstContext);
  const reach = given ? reachOf(given) : 0;
  const schedule = scheduleOf(kernel, contexts, firstContext, reach);
  const placed = { ...schedule, firstContext, baseline: given ?? baselineOf(schedule) };
  if (given && settings.side === undefined)
    warn(
      `a binding does not state its fabric, so only the ${placed.side} × ${placed.side} PEs that it spans are used; the setting "side" gives more`,
    );
  return placed;
}

function netlistOf({ operations, edges }: Graph): Netlist {
  const blockNames = operations.map(({ name }) => name);
  const { consumers } = dependencesOf(operations.length, edges);
  const nets = consumers.flatMap((readers, op) => (readers.length > 0 ? [[op, ...readers]] : []));
  const netStart = accumulate(Int32Array.from([0, ...nets.map(({ length }) => length)]));
  return {
    ...connect(blockNames.length, netStart, Int32Array.from(nets.flat()), new Uint8Array(nets.length)),
    blockNames,
    netNames: nets.map(([driver]) => blockNames[driver]),
  };
}

export function assemble(
  parts: Partial<CgrraParts>,
  settings: CgrraSettings,
  warn: Warn,
  isStored?: boolean,
): CgrraProblem {
  const findings = new Findings(warn, isStored, parts.mistakes);
  const { graph, binding } = combined(parts);
  const delayNs = delaysOf(graph.operations, settings, findings);
  const setNs = settings.clock && 1000 / settings.clock;
  const kernel = {
    graph,
    flow: flowOf(graph),
    delayNs,
    clockNs: setNs ?? Math.max(USUAL_CLOCK_NS, largest(delayNs)),
    settings,
  };
  checkClock(kernel);
  const stated = statedContexts(graph);
  const placed = stated ? withStatedContexts(kernel, stated, binding, warn) : closeTiming(kernel);
  const clockNs = setNs ?? Math.max(kernel.clockNs, timingOf(placed, placed.baseline).criticalPathNs);
  const { unchecked } = findings;
  return { ...placed, graph, netlist: netlistOf(graph), settings, clockNs, imported: binding !== undefined, unchecked };
}
