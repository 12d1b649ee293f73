import { overshoot } from '../../algorithms/timing/loads.ts';
import { endpointsBySlack, pathTo } from '../../algorithms/timing/paths.ts';
import { Timer } from '../../algorithms/timing/timer.ts';
import { bucket } from '../../core/buckets.ts';
import type { Evaluation, MetricInfo, Violation } from '../../core/contracts/domain.ts';
import { locate, quote, quoteSome } from '../../core/errors.ts';
import { groupViolation, majorMetric, metric, minorMetric } from '../../core/evaluation.ts';
import { drives, pinName } from '../../core/gates/netlist.ts';
import { indicesWhere } from '../../core/netlist.ts';
import { countOf, formatNumber } from '../../core/text.ts';
import { barred, type Sizes, type SizingProblem, totalOf } from './model.ts';

export const METRICS: readonly MetricInfo[] = [
  metric('leakageMicrowatts', 'Leakage, µW', "The sum of the cells' leakage power."),
  majorMetric('worstSlackPs', 'Worst slack, ps', 'Of all setup checks. Below 0, the clock is not met.', 2),
  minorMetric('totalNegativeSlackPs', 'TNS, ps', "The sum of the endpoints' negative slacks."),
  minorMetric('worstSlewPs', 'Worst slew, ps', 'At any pin, but for those of clocks.', 1),
  minorMetric('area', 'Area', "The sum of the cells' areas, in the library's unit."),
  minorMetric('resizedGates', 'Resized gates', "Those whose cell is not the netlist's."),
];

const lastTimed = new WeakMap<SizingProblem, Timer>();

/** The last analysis is kept, since a picture, its score and the inspector all ask for it. */
function arrivalsOf(problem: SizingProblem, sizes: Sizes): Timer {
  const last = lastTimed.get(problem);
  if (last?.cellOfGate.every((cell, gate) => cell === sizes[gate])) return last;
  const timer = new Timer(problem.graph, sizes);
  lastTimed.set(problem, timer);
  return timer;
}

/** Returns an analysis that also has the slack of every net, which a score does not need. */
export function timingOf(problem: SizingProblem, sizes: Sizes): Timer {
  return arrivalsOf(problem, sizes).requireAll();
}

function worstPinSlew(timer: Timer): number {
  const { circuit, isClock } = timer.graph;
  return circuit.netOfPin.reduce(
    (worst, net, pin) => (net < 0 || isClock[net] ? worst : Math.max(worst, timer.slewAt(pin, timer.worstSlew(net)))),
    0,
  );
}

function lateViolation(timer: Timer, late: Int32Array): Violation[] {
  if (late.length === 0) return [];
  const { circuit, endPins, netCount } = timer.graph;
  const worst = `${quote(pinName(circuit, endPins[late[0] - netCount]))} by ${formatNumber(-timer.slack(late[0]), 4)} ps`;
  const message = `the clock is not met at ${countOf(late.length, 'endpoint')}, at worst at ${worst}`;
  return [{ message, blocks: [...new Set(pathTo(timer, late[0]).blocks)] }];
}

/**
 * A latch is checked against its opening edge. If data misses that edge, the latch borrows time, which is not analysed.
 */
function borrowing({ graph }: Timer, late: Int32Array): string[] {
  const { circuit, endPins, isLatchEnd, netCount } = graph;
  const ends = [...late].map((endpoint) => endpoint - netCount).filter((end) => isLatchEnd[end]);
  const names = quoteSome(ends.map((end) => pinName(circuit, endPins[end])));
  const message = `data comes after a latch opens at ${names}; the time that it may borrow is not counted`;
  return ends.length > 0 ? [locate(message, { file: circuit.file })] : [];
}

function changedClockTree({ graph, netlist }: SizingProblem, resized: Int32Array): string[] {
  const names = [...resized].filter((gate) => graph.isOnClockTree[gate]).map((gate) => netlist.blockNames[gate]);
  const message = `the delays of a propagated clock are those with the netlist's own cells in ${quoteSome(names)}`;
  return names.length > 0 ? [locate(message, { file: graph.circuit.file })] : [];
}

function areaViolation(problem: SizingProblem, sizes: Sizes): Violation[] {
  const [area, limit] = [totalOf(problem, sizes, 'area'), problem.graph.constraints.maxArea];
  const message = `the area is over set_max_area, with ${formatNumber(area)} of ${formatNumber(limit)}`;
  return overshoot(area, limit) > 0 ? [{ message, blocks: [] }] : [];
}

/** Sizing cannot change a fanout. Ideal clock nets are exempt, since they stand for a tree that is yet to be built. */
function fanoutViolation({ graph }: SizingProblem): Violation[] {
  const { circuit, constraints, isClock } = graph;
  const { maxFanout, maxFanoutOfPin } = constraints;
  if (maxFanoutOfPin.size === 0 && !Number.isFinite(maxFanout)) return [];
  const over = circuit.netNames.flatMap((name, net) => {
    const pins = isClock[net] ? [] : [...bucket(circuit.pinsOfNet, net)];
    const drivers = pins.filter((pin) => drives(circuit, pin));
    const limit = Math.min(maxFanout, ...drivers.map((pin) => maxFanoutOfPin.get(pin) ?? maxFanout));
    const fanout = pins.length - drivers.length;
    return drivers.length > 0 && fanout > limit ? { name, fanout, limit, block: circuit.blockOfPin[drivers[0]] } : [];
  });
  if (over.length === 0) return [];
  const worst = over.reduce((one, other) => (other.fanout - other.limit > one.fanout - one.limit ? other : one));
  const figures = `${quote(worst.name)} with ${worst.fanout} of ${formatNumber(worst.limit)}`;
  const message = `the fanout is over set_max_fanout on ${countOf(over.length, 'net')}, at worst on ${figures}; that needs buffers`;
  return [{ message, blocks: over.map(({ block }) => block) }];
}

function limitViolations({ netlist }: SizingProblem, timer: Timer): Violation[] {
  const limits = [
    { name: 'slew', unit: 'ps', limit: timer.maxSlew, value: (net: number): number => timer.worstSlew(net) },
    { name: 'load', unit: 'fF', limit: timer.maxLoad, value: (net: number): number => timer.worstLoad(net) },
  ];
  return limits.flatMap(({ name, unit, limit, value }) => {
    const over = (net: number): number => overshoot(value(net), limit[net]);
    const nets = indicesWhere(netlist.netCount, (net) => over(net) > 0);
    if (nets.length === 0) return [];
    const worst = nets.reduce((one, other) => (over(other) > over(one) ? other : one));
    const figures = `${formatNumber(value(worst), 4)} of ${formatNumber(limit[worst], 4)} ${unit}`;
    const message = `the ${name} is over its limit on ${countOf(nets.length, 'net')}, at worst on ${quote(netlist.netNames[worst])} with ${figures}`;
    return { message, blocks: Array.from(nets, (net) => netlist.blockOfPin[netlist.netStart[net]]) };
  });
}

function choiceViolations(problem: SizingProblem, sizes: Sizes, resized: Int32Array): Violation[] {
  const reasonOf = (gate: number): string | undefined => barred(problem, gate, sizes[gate]);
  const messages = { dont_touch: 'resized in spite of dont_touch', dont_use: 'given a dont_use cell' };
  return Object.entries(messages).flatMap(([reason, message]) => {
    const blocks = [...resized.filter((gate) => reasonOf(gate) === reason)];
    return groupViolation(blocks, (gate) => problem.netlist.blockNames[gate], message);
  });
}

export function evaluate(problem: SizingProblem, sizes: Sizes): Evaluation {
  const timer = arrivalsOf(problem, sizes);
  const endpoints = endpointsBySlack(timer);
  const late = endpoints.filter((endpoint) => timer.slack(endpoint) < 0);
  const resized = indicesWhere(sizes.length, (gate) => sizes[gate] !== problem.graph.circuit.cellOfGate[gate]);
  return {
    metrics: {
      leakageMicrowatts: totalOf(problem, sizes, 'leakage'),
      ...(endpoints.length > 0 && {
        worstSlackPs: timer.slack(endpoints[0]),
        totalNegativeSlackPs: late.reduce((sum, endpoint) => sum + timer.slack(endpoint), 0),
      }),
      worstSlewPs: worstPinSlew(timer),
      area: totalOf(problem, sizes, 'area'),
      resizedGates: resized.length,
    },
    unchecked: [...problem.unchecked, ...borrowing(timer, late), ...changedClockTree(problem, resized)],
    violations: [
      ...choiceViolations(problem, sizes, resized),
      ...lateViolation(timer, late),
      ...limitViolations(problem, timer),
      ...fanoutViolation(problem),
      ...areaViolation(problem, sizes),
    ],
  };
}
