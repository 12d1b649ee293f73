import type { Outline } from '../../core/contracts/domain.ts';
import { blocksOn } from '../../core/netlist.ts';
import { type Fact, factsOf, formatCount, formatNumber } from '../../core/text.ts';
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

export function outline(problem: CgrraProblem): Outline {
  const { graph, netlist, side, opsOfContext, settings, imported } = problem;
  const carried = graph.edges.filter((edge) => edge.carried).length;
  const facts = factsOf({
    Operations: formatCount(netlist.blockCount),
    Edges: formatCount(graph.edges.length),
    'Loop-carried': carried > 0 && formatCount(carried),
    Contexts: formatCount(opsOfContext.length),
    Fabric: `${side} × ${side}`,
    Usage: `${Math.round((100 * netlist.blockCount) / (opsOfContext.length * side * side))}%`,
    Clock: `${formatNumber(1000 / problem.clockNs, 5)} MHz`,
    Baseline: imported ? 'from the file' : 'compact',
  });
  const names = opsOfContext.map((_, context) => contextTitle(problem, context));
  const groups = { names, groupOfBlock: problem.contextOf };
  const conventions = { side: String(side), wireDelay: String(settings.wireDelay) };
  return { name: stem(graph.file), facts, netlist, groups, conventions, directed: true, settingNotes: [] };
}

export function inspectBlock(problem: CgrraProblem, binding: Binding, op: number): Fact[] {
  const { graph, side, delayNs, contextOf, firstContext, baseline } = problem;
  const { arrivalNs, throughNs } = timingOf(problem, binding);
  const { stressNs, kelvin, lifeYears } = agingOf(problem, binding);
  const pe = peOf(side, binding, op);
  return factsOf({
    Opcode: graph.operations[op].opcode || 'none',
    Context: String(firstContext + contextOf[op]),
    PE: `${binding.x[op]}, ${binding.y[op]}`,
    'In the baseline': `${baseline.x[op]}, ${baseline.y[op]}`,
    Delay: nanoseconds(delayNs[op]),
    'Done after': nanoseconds(arrivalNs[op]),
    Slack: nanoseconds(pathLimitNs(problem) - throughNs[op]),
    'Stress of its PE': pe >= 0 && nanoseconds(stressNs[pe]),
    Temperature: pe >= 0 && `${kelvin[pe].toFixed(1)} K`,
    'Life of its PE': pe >= 0 && (stressNs[pe] > 0 ? years(lifeYears[pe]) : 'no aging'),
  });
}

export function inspectNet(problem: CgrraProblem, binding: Binding, net: number): Fact[] {
  const [driver, ...readers] = blocksOn(problem.netlist, net);
  const chained = problem.chains.consumers[driver];
  const { overEdgeNs } = timingOf(problem, binding);
  const wireNs = problem.wireDelayNs * largest(chained.map((reader) => hops(binding, driver, reader)));
  const pathNs = largest(chained.map((reader) => overEdgeNs(driver, reader)));
  return factsOf({
    'Chained readers': formatCount(chained.length),
    'Through a register': formatCount(readers.length - chained.length),
    'Longest wire': chained.length > 0 && nanoseconds(wireNs),
    Slack: chained.length > 0 && nanoseconds(pathLimitNs(problem) - pathNs),
  });
}
