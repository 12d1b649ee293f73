import type { Grouping, Outline } from '../../core/contracts/domain.ts';
import { blocksOn } from '../../core/netlist.ts';
import { type Fact, formatCount, formatNumber } from '../../core/text.ts';
import { stem } from '../../formats/text/paths.ts';
import { pathLimitNs } from './evaluate.ts';
import { agingOf } from './metrics/aging.ts';
import { timingOf } from './metrics/timing.ts';
import { type Binding, type CgrraProblem, contextTitle, hops, largest, peOf } from './model.ts';

export function nanoseconds(value: number): string {
  return `${formatNumber(Number(value.toFixed(6)), 4)} ns`;
}

export function years(value: number): string {
  return `${formatNumber(value, 3)} years`;
}

function groupByContext(problem: CgrraProblem): Grouping {
  return {
    names: problem.opsOfContext.map((_, context) => contextTitle(problem, context)),
    groupOfBlock: problem.contextOf,
  };
}

export function outline(problem: CgrraProblem): Outline {
  const { graph, netlist, side, opsOfContext, settings, imported } = problem;
  const carried = graph.edges.filter((edge) => edge.carried).length;
  const facts = [
    { label: 'Operations', value: formatCount(netlist.blockCount) },
    { label: 'Edges', value: formatCount(graph.edges.length) },
    ...(carried > 0 ? [{ label: 'Loop-carried', value: formatCount(carried) }] : []),
    { label: 'Contexts', value: formatCount(opsOfContext.length) },
    { label: 'Fabric', value: `${side} × ${side}` },
    { label: 'Usage', value: `${Math.round((100 * netlist.blockCount) / (opsOfContext.length * side * side))}%` },
    { label: 'Clock', value: `${formatNumber(1000 / problem.clockNs, 5)} MHz` },
    { label: 'Baseline', value: imported ? 'from the file' : 'compact' },
  ];
  const conventions = { side: String(side), wireDelay: String(settings.wireDelay) };
  return {
    name: stem(graph.file),
    facts,
    netlist,
    groups: groupByContext(problem),
    conventions,
    directed: true,
    settingNotes: [],
  };
}

export function inspectBlock(problem: CgrraProblem, binding: Binding, op: number): Fact[] {
  const { graph, side, delayNs, contextOf, firstContext, baseline } = problem;
  const { arrivalNs, throughNs } = timingOf(problem, binding);
  const { stressNs, kelvin, lifeYears } = agingOf(problem, binding);
  const pe = peOf(side, binding, op);
  const ofPe = (): Fact[] => [
    { label: 'Stress of its PE', value: nanoseconds(stressNs[pe]) },
    { label: 'Temperature', value: `${kelvin[pe].toFixed(1)} K` },
    { label: 'Life of its PE', value: stressNs[pe] > 0 ? years(lifeYears[pe]) : 'no aging' },
  ];
  return [
    { label: 'Opcode', value: graph.operations[op].opcode || 'none' },
    { label: 'Context', value: String(firstContext + contextOf[op]) },
    { label: 'PE', value: `${binding.x[op]}, ${binding.y[op]}` },
    { label: 'In the baseline', value: `${baseline.x[op]}, ${baseline.y[op]}` },
    { label: 'Delay', value: nanoseconds(delayNs[op]) },
    { label: 'Done after', value: nanoseconds(arrivalNs[op]) },
    { label: 'Slack', value: nanoseconds(pathLimitNs(problem) - throughNs[op]) },
    ...(pe >= 0 ? ofPe() : []),
  ];
}

export function inspectNet(problem: CgrraProblem, binding: Binding, net: number): Fact[] {
  const [driver, ...readers] = blocksOn(problem.netlist, net);
  const chained = problem.chains.consumers[driver];
  const { overEdgeNs } = timingOf(problem, binding);
  const longest = (measure: (reader: number) => number): number => largest(chained.map(measure));
  const timed = [
    {
      label: 'Longest wire',
      value: nanoseconds(problem.wireDelayNs * longest((reader) => hops(binding, driver, reader))),
    },
    { label: 'Slack', value: nanoseconds(pathLimitNs(problem) - longest((reader) => overEdgeNs(driver, reader))) },
  ];
  return [
    { label: 'Chained readers', value: formatCount(chained.length) },
    { label: 'Through a register', value: formatCount(readers.length - chained.length) },
    ...(chained.length > 0 ? timed : []),
  ];
}
