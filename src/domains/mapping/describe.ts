import type { Outline } from '../../core/contracts/domain.ts';
import { blocksOn } from '../../core/netlist.ts';
import { type Fact, factsOf, formatCount, formatNumber } from '../../core/text.ts';
import { stem } from '../../formats/text/paths.ts';
import { costOn, loadsOf } from './metrics/traffic.ts';
import { type Mapping, type MappingProblem, UNMAPPED } from './model.ts';
import { coordinateOf, hops, type Target } from './topology/target.ts';

export function outline({ file, netlist, target, weighting, meanLoad }: MappingProblem): Outline {
  const facts = factsOf({
    Tasks: formatCount(netlist.blockCount),
    Edges: formatCount(netlist.netCount),
    'Task weights': weighting,
    Target: target.name,
    Processors: formatCount(target.processorCount),
    'Mean load': formatNumber(meanLoad, 4),
  });
  const groups = { names: ['Tasks'], groupOfBlock: new Uint16Array(netlist.blockCount) };
  const conventions = { target: target.name };
  return { name: stem(file), facts, netlist, groups, conventions, directed: false, settingNotes: [] };
}

function addressOf({ axes }: Target, processor: number): string {
  const coordinates = axes.map((axis) => coordinateOf(axis, processor));
  return axes.every(({ size }) => size === 2) ? coordinates.reverse().join('') : coordinates.join(', ');
}

export function inspectBlock(problem: MappingProblem, mapping: Mapping, task: number): Fact[] {
  const { graph, target } = problem;
  const processor = mapping.processorOf[task];
  const isMapped = processor !== UNMAPPED;
  return factsOf({
    Weight: formatCount(graph.weights[task]),
    Neighbours: formatCount(graph.start[task + 1] - graph.start[task]),
    Processor: isMapped ? `${processor} (${addressOf(target, processor)})` : 'none',
    'Its load': isMapped && formatCount(loadsOf(graph, target.processorCount, mapping.processorOf)[processor]),
    'Cost of its edges': isMapped && formatCount(costOn(problem, mapping, task, processor)),
  });
}

export function inspectNet({ graph, netlist, target }: MappingProblem, { processorOf }: Mapping, net: number): Fact[] {
  const [one, other] = blocksOn(netlist, net);
  const volume = graph.volumes[graph.neighbours.indexOf(other, graph.start[one])];
  const [from, to] = [processorOf[one], processorOf[other]];
  const isMapped = from !== UNMAPPED && to !== UNMAPPED;
  return factsOf({ Volume: formatCount(volume), Hops: isMapped && formatCount(hops(target, from, to)) });
}
