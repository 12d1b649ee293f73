import { max } from 'd3-array';
import type { Timer } from '../../algorithms/timing/timer.ts';
import { bucket } from '../../core/buckets.ts';
import type { Grouping, Outline } from '../../core/contracts/domain.ts';
import { type Circuit, cellOf, drives, pinsOf, portOf } from '../../core/gates/netlist.ts';
import { groupBy } from '../../core/grouping.ts';
import { type Fact, factsOf, formatCount, formatNumber } from '../../core/text.ts';
import { timingOf } from './evaluate.ts';
import { blockLevel } from './floor.ts';
import { cellsOf, familyOf, type Sizes, type SizingProblem } from './model.ts';

const PORT_KINDS = { input: 'Input', output: 'Output', inout: 'Inout' };

function isRegister(circuit: Circuit, gate: number): boolean {
  return cellOf(circuit, gate).arcs.some(({ kind }) => kind !== 'logic');
}

function kindOf(circuit: Circuit, block: number): string {
  const port = portOf(circuit, block);
  return port ? PORT_KINDS[port.direction] : isRegister(circuit, block) ? 'Register' : 'Logic';
}

/** Groups blocks by the top level of the hierarchy, or by their kind if they have none or there are too many groups. */
function groupsOf(circuit: Circuit): Grouping {
  const { blockNames, gateCount } = circuit;
  const byScope = (block: number): string => {
    const slash = block < gateCount ? blockNames[block].indexOf('/') : -1;
    return slash > 0 ? blockNames[block].slice(0, slash) : kindOf(circuit, block);
  };
  return (groupBy(blockNames.length, byScope) ??
    groupBy(blockNames.length, (block) => kindOf(circuit, block))) as Grouping;
}

function wireModel({ graph: { wires, circuit } }: SizingProblem): string {
  if (wires.annotatedCount > 0) return wires.parent.length > 0 ? 'RC trees' : 'lumped';
  return circuit.library.wireLoad?.(1) ? 'wire load model' : 'none';
}

export function outline(problem: SizingProblem): Outline {
  const { netlist, graph } = problem;
  const { circuit, constraints, endPins } = graph;
  const { clocks } = constraints;
  const period = `${formatNumber(graph.period)} ps`;
  return {
    name: circuit.name,
    netlist,
    groups: groupsOf(circuit),
    facts: factsOf({
      Gates: formatCount(circuit.gateCount),
      Nets: formatCount(netlist.netCount),
      Endpoints: formatCount(endPins.length),
      Clock: clocks.length === 0 ? 'none' : clocks.length > 1 ? `${period} and ${clocks.length - 1} more` : period,
      'Library cells': formatCount(circuit.library.cells.length),
      Wires: wireModel(problem),
    }),
    directed: true,
    settingNotes: [],
    conventions: {
      checks: 'setup',
      clocks: graph.isOnClockTree.includes(1) ? 'propagated' : 'ideal',
      wires: wireModel(problem),
    },
  };
}

function slackText(slack: number): string {
  return Number.isFinite(slack) ? `${slack.toFixed(2)} ps` : 'on no timed path';
}

function within(value: number, limit: number, unit: string): string {
  return `${formatNumber(value, 4)}${Number.isFinite(limit) ? ` of ${formatNumber(limit, 4)}` : ''} ${unit}`;
}

function signalFacts(timer: Timer, net: number): Fact[] {
  const { firstSlot, isClock } = timer.graph;
  const arrivals = [2 * net, 2 * net + 1].map(
    (node) => max(timer.arrival.subarray(firstSlot[node], firstSlot[node + 1])) ?? Number.NEGATIVE_INFINITY,
  );
  return factsOf({
    'Arrival, rise / fall':
      arrivals.every(Number.isFinite) && `${arrivals.map((time) => time.toFixed(1)).join(' / ')} ps`,
    Slew: !isClock[net] && within(timer.worstSlew(net), timer.maxSlew[net], 'ps'),
    Load: within(timer.worstLoad(net), timer.maxLoad[net], 'fF'),
  });
}

export function inspectBlock(problem: SizingProblem, sizes: Sizes, block: number): Fact[] {
  const { graph, thresholds } = problem;
  const { circuit } = graph;
  const timer = timingOf(problem, sizes);
  const wired = pinsOf(circuit, block).filter((pin) => circuit.netOfPin[pin] >= 0);
  const shown = wired.find((pin) => block >= circuit.gateCount || drives(circuit, pin));
  const signal = shown === undefined ? [] : signalFacts(timer, circuit.netOfPin[shown]);
  const Slack = slackText(timer.blockSlack(block));
  if (block >= circuit.gateCount) return [...factsOf({ Type: kindOf(circuit, block), Slack }), ...signal];
  const cell = cellsOf(problem)[sizes[block]];
  const whyKept = graph.isOnClockTree[block] ? 'kept for a propagated clock' : 'dont_touch';
  return [
    ...factsOf({
      Cell: cell.name,
      'In the netlist': cell !== cellOf(circuit, block) && cellOf(circuit, block).name,
      Threshold: thresholds.names.length > 1 && thresholds.names[thresholds.classOfCell[sizes[block]]],
      Leakage: `${formatNumber(cell.leakage, 4)} µW`,
      Slack,
      'Logic level': !isRegister(circuit, block) && String(Math.max(blockLevel(graph, block) - 1, 0)),
      Sizing: problem.isUntouchable[block] ? whyKept : familyOf(problem, block).length === 1 && 'no other cell fits',
    }),
    ...signal,
  ];
}

export function inspectNet(problem: SizingProblem, sizes: Sizes, net: number): Fact[] {
  const { circuit, wires, isClock } = problem.graph;
  const timer = timingOf(problem, sizes);
  const pins = bucket(circuit.pinsOfNet, net);
  const elmore = max(pins, (pin) => timer.elmore[pin]) ?? 0;
  return [
    ...factsOf({
      Fanout: formatCount(pins.filter((pin) => !drives(circuit, pin)).length),
      Slack: isClock[net] ? 'a clock' : slackText(timer.slack(net)),
      Wire: `${formatNumber(wires.capacitance[net], 4)} fF`,
      'Elmore delay': elmore > 0 && `up to ${formatNumber(elmore, 3)} ps`,
    }),
    ...signalFacts(timer, net),
  ];
}
