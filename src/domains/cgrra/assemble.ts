import { InputError, quote, type Warn } from '../../core/errors.ts';
import { Findings } from '../../core/findings.ts';
import { clamp } from '../../core/geometry.ts';
import { connectLists, type Netlist } from '../../core/netlist.ts';
import type { GivenSettings } from '../../core/settings/info.ts';
import { finished } from '../../core/steps.ts';
import { countOf, formatCount, formatNumber } from '../../core/text.ts';
import { dependencesOf, flowOf, isForward } from './dataflow/dependences.ts';
import { delaysOf } from './dataflow/opcodes.ts';
import { scheduleContexts } from './dataflow/schedule.ts';
import { inOrderOf, matchRows } from './formats/binding.ts';
import { timingOf } from './metrics/timing.ts';
import {
  type Binding,
  type CgrraParts,
  type CgrraProblem,
  type Graph,
  largest,
  MAX_CONTEXTS,
  MAX_SLOTS,
  type Schedule,
  TOLERANCE_NS,
} from './model.ts';
import { criticalPathBound, placeCompactly } from './place/compact.ts';
import { type CgrraSettings, MAX_SIDE } from './settings.ts';

const DEFAULT_CLOCK_NS = 5;
const MIN_DEFAULT_SIDE = 4;
/** How many PEs of wire the scheduler allows for each chained edge. They are tried in turn until the clock is met. */
const WIRE_ALLOWANCES = [1, 2, 3, 5, 8, 16, 2 * MAX_SIDE];

/** What is known before scheduling. */
type Kernel = Pick<CgrraProblem, 'graph' | 'flow' | 'delayNs' | 'clockNs' | 'settings'>;

type Placed = Schedule & Pick<CgrraProblem, 'baseline' | 'firstContext'>;

/** Given both files, the graph supplies the edges, and the mapping the contexts, PEs and any delays. */
function combined({ graph, mapping }: Partial<CgrraParts>): { graph: Graph; binding?: Binding } {
  if (!graph && !mapping) throw new InputError('found no design; expected a .dot graph or a .csv binding');
  if (!graph || !mapping) return { graph: (graph ?? mapping) as Graph, binding: mapping?.binding };
  const names = graph.operations.map(({ name }) => name);
  const rows = matchRows(mapping, names);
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
  const found = `${quote(name)}${opcode && ` (${quote(opcode).slice(1, -1)})`} takes ${formatNumber(delayNs[op])} ns`;
  const expected = `at most ${formatNumber(clockNs, 4)} ns at ${formatNumber(1000 / clockNs)} MHz`;
  throw new InputError(`${found}, which is slower than the clock: expected ${expected}`, at);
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

function defaultSide(least: number): number {
  let side = MIN_DEFAULT_SIDE;
  while (side < Math.min(least, MAX_SIDE)) side *= 2;
  return side;
}

/** `contexts` count from 0. `reach` is the side that a given binding spans, which is the default side of its fabric. */
function scheduleOf({ graph, flow, delayNs, settings }: Kernel, contexts: Int32Array, first = 0, reach = 0): Schedule {
  const { file, operations, edges } = graph;
  const count = largest(contexts) + 1;
  const overLimit = (limit: number, what: string, found: string): InputError =>
    new InputError(`expected at most ${formatCount(limit)} ${what}, found ${found}`, { file });
  if (count > MAX_CONTEXTS) throw overLimit(MAX_CONTEXTS, 'contexts', formatCount(count));
  const opsOfContext = Array.from({ length: count }, (): number[] => []);
  for (const [op, context] of contexts.entries()) opsOfContext[context].push(op);
  const fullest = largest(opsOfContext.map(({ length }) => length));
  const needed = Math.ceil(Math.sqrt(fullest));
  const side = settings.side ?? (reach > 0 ? clamp(needed, reach, MAX_SIDE) : defaultSide(needed));
  const crowded = opsOfContext.findIndex(({ length }) => length > side * side);
  if (crowded >= 0) {
    const found = `context ${first + crowded} has ${countOf(opsOfContext[crowded].length, 'operation')}`;
    const { at } = operations[opsOfContext[crowded][side * side]];
    throw new InputError(`${found}; expected at most ${side * side}, for a side of ${side}`, at);
  }
  if (count * side * side > MAX_SLOTS)
    throw overLimit(MAX_SLOTS, 'PEs over all contexts', `${formatCount(count)} of ${formatCount(side * side)}`);
  const chained = edges.filter((edge) => isForward(edge) && contexts[edge.from] === contexts[edge.to]);
  const chains = dependencesOf(operations.length, chained);
  const contextOf = Uint16Array.from(contexts);
  return { side, wireDelayNs: settings.wireDelay, delayNs, contextOf, opsOfContext, flow, chains };
}

/** Schedules and places the graph, with less chaining each time, until the wires fit into the clock period too. */
function closeTiming(kernel: Kernel): Placed {
  const { side = MAX_SIDE, wireDelay } = kernel.settings;
  const meetsClock = (pathNs: number): boolean => pathNs <= kernel.clockNs + TOLERANCE_NS;
  let schedule: Schedule | undefined;
  let baseline: Binding | undefined;
  for (const allowance of WIRE_ALLOWANCES) {
    const contexts = scheduleContexts({ ...kernel, wireNs: allowance * wireDelay }, side * side);
    if (schedule?.contextOf.every((context, op) => context === contexts[op])) continue;
    schedule = scheduleOf(kernel, contexts);
    baseline = meetsClock(criticalPathBound(schedule)) ? finished(placeCompactly(schedule, kernel.clockNs)) : undefined;
    if (baseline && meetsClock(timingOf(schedule, baseline).criticalPathNs)) break;
  }
  const last = schedule as Schedule;
  return { ...last, firstContext: 0, baseline: baseline ?? finished(placeCompactly(last, kernel.clockNs)) };
}

function reachOf({ x, y }: Binding): number {
  return Math.max(largest(x), largest(y)) + 1;
}

/** Release 0.1.0 rounded the fabric of a given binding up, and its results use those PEs. */
export function firstReleaseSettings({ mapping }: Partial<CgrraParts>): GivenSettings {
  return mapping ? { side: defaultSide(reachOf(mapping.binding)) } : {};
}

function withStatedContexts(kernel: Kernel, stated: readonly number[], given: Binding | undefined, warn: Warn): Placed {
  const firstContext = stated.reduce((least, context) => Math.min(least, context));
  const contexts = Int32Array.from(stated, (context) => context - firstContext);
  const schedule = scheduleOf(kernel, contexts, firstContext, given ? reachOf(given) : 0);
  const used = `only the ${schedule.side} × ${schedule.side} PEs that it spans are used`;
  if (given && kernel.settings.side === undefined)
    warn(`a binding does not state its fabric, so ${used}; the setting "side" gives more`);
  return { ...schedule, firstContext, baseline: given ?? finished(placeCompactly(schedule, kernel.clockNs)) };
}

function netlistOf({ operations, edges }: Graph): Netlist {
  const blockNames = operations.map(({ name }) => name);
  const { consumers } = dependencesOf(operations.length, edges);
  const nets = consumers.flatMap((readers, op) => (readers.length > 0 ? [[op, ...readers]] : []));
  const netNames = nets.map(([driver]) => blockNames[driver]);
  return { ...connectLists(blockNames.length, nets), blockNames, netNames };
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
  const plannedNs = setNs ?? Math.max(DEFAULT_CLOCK_NS, largest(delayNs));
  const kernel = { graph, flow: flowOf(graph), delayNs, clockNs: plannedNs, settings };
  checkClock(kernel);
  const stated = statedContexts(graph);
  const placed = stated ? withStatedContexts(kernel, stated, binding, warn) : closeTiming(kernel);
  const clockNs = setNs ?? Math.max(plannedNs, timingOf(placed, placed.baseline).criticalPathNs);
  const { unchecked } = findings;
  return { ...placed, graph, netlist: netlistOf(graph), settings, clockNs, imported: binding !== undefined, unchecked };
}
