import type { Evaluation, MetricInfo, Violation } from '../../core/contracts/domain.ts';
import { quoteSome } from '../../core/errors.ts';
import { majorMetric, metric, minorMetric } from '../../core/evaluation.ts';
import { indicesWhere } from '../../core/netlist.ts';
import { formatCount, formatNumber } from '../../core/text.ts';
import { forEachMessage, linkTraffic, loadsOf } from './metrics/traffic.ts';
import { type Mapping, type MappingProblem, UNMAPPED } from './model.ts';
import { rangeOf } from './topology/graph.ts';
import { hops } from './topology/target.ts';

export const METRICS: readonly MetricInfo[] = [
  metric(
    'communicationCost',
    'Communication cost',
    "Each edge's volume times the hops between the processors of its tasks.",
  ),
  majorMetric(
    'imbalancePercent',
    'Imbalance, %',
    "The fullest processor's load less the emptiest one's, over the mean load.",
    1,
  ),
  minorMetric('cutVolume', 'Cut volume', 'The volume of the edges between processors.'),
  minorMetric('peakLoad', 'Peak load', 'The weight of the tasks on the fullest processor.'),
  minorMetric('peakTraffic', 'Busiest link', 'The volume on one link, if messages go along one axis after the other.'),
  minorMetric(
    'excessLoad',
    'Excess load',
    'By how much the loads differ more than the imbalance limit, or without one the usual aim, allows.',
  ),
];

function imbalancePercentOf({ meanLoad }: MappingProblem, spread: number): number {
  return meanLoad > 0 ? (100 * spread) / meanLoad : 0;
}

function imbalanceViolation(problem: MappingProblem, { processorOf }: Mapping, loads: Float64Array): Violation {
  const { least, most } = rangeOf(loads);
  const [emptiest, fullest] = [loads.indexOf(least), loads.indexOf(most)];
  const found = `processor ${fullest} has a load of ${formatCount(most)} and processor ${emptiest} of ${formatCount(least)}`;
  const percent = formatNumber(imbalancePercentOf(problem, most - least), 3);
  return {
    message: `${found}: an imbalance of ${percent}%, over the limit of ${problem.settings.imbalance}%`,
    blocks: [...indicesWhere(processorOf.length, (task) => [emptiest, fullest].includes(processorOf[task]))],
  };
}

export function evaluate(problem: MappingProblem, mapping: Mapping): Evaluation {
  const { graph, target, netlist, allowedSpread, settings, unchecked } = problem;
  const unmapped = [...indicesWhere(graph.taskCount, (task) => mapping.processorOf[task] === UNMAPPED)];
  if (unmapped.length > 0) {
    const names = quoteSome(unmapped.map((task) => netlist.blockNames[task]));
    const message = `${names} ${unmapped.length === 1 ? 'has' : 'have'} no processor`;
    return { metrics: {}, violations: [{ message, blocks: unmapped }], unchecked };
  }
  let communicationCost = 0;
  let cutVolume = 0;
  forEachMessage(problem, mapping, (from, to, volume) => {
    communicationCost += volume * hops(target, from, to);
    cutVolume += volume;
  });
  const loads = loadsOf(graph, target.processorCount, mapping.processorOf);
  const { least, most } = rangeOf(loads);
  const metrics = {
    communicationCost,
    imbalancePercent: imbalancePercentOf(problem, most - least),
    cutVolume,
    peakLoad: most,
    peakTraffic: rangeOf(linkTraffic(problem, mapping)).most,
    excessLoad: Math.max(most - least - allowedSpread, 0),
  };
  const isOverLimit = settings.imbalance !== undefined && metrics.excessLoad > 0;
  return { metrics, violations: isOverLimit ? [imbalanceViolation(problem, mapping, loads)] : [], unchecked };
}
