import type { Outline } from '../../core/contracts/domain.ts';
import { blocksOn } from '../../core/netlist.ts';
import { type Fact, formatCount, formatNumber } from '../../core/text.ts';
import { stem } from '../../formats/text/paths.ts';
import { costOn, loadsOf } from './metrics/traffic.ts';
import { type Mapping, type MappingProblem, UNMAPPED } from './model.ts';
import { coordinateOf, hops, type Target } from './target.ts';

export function outline({ file, netlist, target, weighting, meanLoad }: MappingProblem): Outline {
  const facts = [
    { label: 'Tasks', value: formatCount(netlist.blockCount) },
    { label: 'Edges', value: formatCount(netlist.netCount) },
    { label: 'Task weights', value: weighting },
    { label: 'Target', value: target.name },
    { label: 'Processors', value: formatCount(target.processorCount) },
    { label: 'Mean load', value: formatNumber(meanLoad, 4) },
  ];
  const groups = { names: ['Tasks'], groupOfBlock: new Uint16Array(netlist.blockCount) };
  return {
    name: stem(file),
    facts,
    netlist,
    groups,
    directed: false,
    settingNotes: [],
    conventions: { target: target.name },
  };
}

function addressOf({ axes }: Target, processor: number): string {
  const coordinates = axes.map((axis) => coordinateOf(axis, processor));
  return axes.every(({ size }) => size === 2) ? coordinates.reverse().join('') : coordinates.join(', ');
}

export function inspectBlock(problem: MappingProblem, mapping: Mapping, task: number): Fact[] {
  const { graph, target } = problem;
  const processor = mapping.processorOf[task];
  const own = [
    { label: 'Weight', value: formatCount(graph.weights[task]) },
    { label: 'Neighbours', value: formatCount(graph.start[task + 1] - graph.start[task]) },
  ];
  if (processor === UNMAPPED) return [...own, { label: 'Processor', value: 'none' }];
  return [
    ...own,
    { label: 'Processor', value: `${processor} (${addressOf(target, processor)})` },
    { label: 'Its load', value: formatCount(loadsOf(graph, target.processorCount, mapping.processorOf)[processor]) },
    { label: 'Cost of its edges', value: formatCount(costOn(problem, mapping, task, processor)) },
  ];
}

export function inspectNet({ graph, netlist, target }: MappingProblem, { processorOf }: Mapping, net: number): Fact[] {
  const [one, other] = blocksOn(netlist, net);
  const volume = graph.volumes[graph.neighbours.indexOf(other, graph.start[one])];
  const [from, to] = [processorOf[one], processorOf[other]];
  const isMapped = from !== UNMAPPED && to !== UNMAPPED;
  return [
    { label: 'Volume', value: formatCount(volume) },
    ...(isMapped ? [{ label: 'Hops', value: formatCount(hops(target, from, to)) }] : []),
  ];
}
