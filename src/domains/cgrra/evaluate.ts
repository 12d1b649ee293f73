import { group } from 'd3-array';
import type { Evaluation, MetricInfo, Violation } from '../../core/contracts/domain.ts';
import { quote, quoteSome } from '../../core/errors.ts';
import { majorMetric, metric } from '../../core/evaluation.ts';
import { oncePer } from '../../core/memo.ts';
import { formatNumber } from '../../core/text.ts';
import { agingOf, baselineAging } from './metrics/aging.ts';
import { evenShareBound, packingBound } from './metrics/bounds.ts';
import { type Timing, timingOf } from './metrics/timing.ts';
import { type Binding, type CgrraProblem, largest, peOf, placeOf, TOLERANCE_NS } from './model.ts';

export const METRICS: readonly MetricInfo[] = [
  metric('peakStress', 'Peak stress, ns', 'The most time that one PE works in a pass through all contexts.', 2),
  metric('mttfGain', 'Lifetime gain', "The MTTF over the baseline's, with temperature.", 2),
  metric('stressGain', 'From stress alone', "The baseline's peak stress over this one: no constant plays a part.", 2),
  majorMetric('mttf', 'MTTF, years', 'Until the threshold voltage of the first PE has risen by 10%.', 1),
  metric('criticalPath', 'Critical path, ns', 'The longest chain in any context, with its wires.', 2),
  majorMetric(
    'slack',
    'Slack, ns',
    "The baseline's critical path, or a shorter clock period, less this one. Below 0, speed is lost.",
    2,
  ),
  metric('peakTemperature', 'Hottest PE, K', 'In the steady state.', 1),
  metric('packingBound', 'Lower bound, ns', 'No binding has a lower peak stress, since operations stay whole.', 2),
];

const baselinePathNs = oncePer((problem: CgrraProblem) => timingOf(problem, problem.baseline).criticalPathNs);

/** No binding may be slower than the baseline, or than the clock. */
export function pathLimitNs(problem: CgrraProblem): number {
  return Math.min(baselinePathNs(problem), problem.clockNs);
}

function placeViolations(problem: CgrraProblem, binding: Binding): Violation[] {
  const { side, opsOfContext, netlist, firstContext } = problem;
  const { blockNames } = netlist;
  return opsOfContext.flatMap((ops, context) => {
    const opsOfPe = group(ops, (op) => peOf(side, binding, op));
    const offFabric = (opsOfPe.get(-1) ?? []).map((op) => ({
      message: `${quote(blockNames[op])} is at (${binding.x[op]}, ${binding.y[op]}), off the ${side} × ${side} fabric`,
      blocks: [op],
    }));
    const shared = [...opsOfPe].flatMap(([pe, blocks]) => {
      if (pe < 0 || blocks.length === 1) return [];
      const names = quoteSome(blocks.map((op) => blockNames[op]));
      const { x, y } = placeOf(side, pe);
      return { message: `${names} share the PE (${x}, ${y}) in context ${firstContext + context}`, blocks };
    });
    return [...offFabric, ...shared];
  });
}

/** Reports one violation for each context that is too slow. */
function timingViolations(problem: CgrraProblem, { throughNs }: Timing): Violation[] {
  const limitNs = pathLimitNs(problem);
  return problem.opsOfContext.flatMap((ops, context) => {
    const blocks = ops
      .filter((op) => throughNs[op] > limitNs + TOLERANCE_NS)
      .sort((a, b) => throughNs[b] - throughNs[a]);
    if (blocks.length === 0) return [];
    const names = quoteSome(blocks.map((op) => problem.netlist.blockNames[op]));
    const [limit, found] = [limitNs, throughNs[blocks[0]]].map((ns) => formatNumber(ns));
    const missesClock = limitNs < baselinePathNs(problem);
    const cause = missesClock ? `of ${found} ns misses the clock's ${limit} ns` : `grew from ${limit} to ${found} ns`;
    const message = `the critical path ${cause} in context ${problem.firstContext + context}, through ${names}`;
    return { message, blocks };
  });
}

/** Rounds a time, so that two equal results do not differ by the order in which they were summed. */
function rounded(ns: number): number {
  return Number(ns.toFixed(10));
}

export function evaluate(problem: CgrraProblem, binding: Binding): Evaluation {
  const timing = timingOf(problem, binding);
  const [aging, before] = [agingOf(problem, binding), baselineAging(problem)];
  const [peakStress, baselinePeakStress] = [aging, before].map(({ stressNs }) => rounded(largest(stressNs)));
  const slack = pathLimitNs(problem) - timing.criticalPathNs;
  const ages = peakStress > 0 && baselinePeakStress > 0;
  const metrics = {
    peakStress,
    ...(ages && {
      mttfGain: aging.mttfYears / before.mttfYears,
      stressGain: baselinePeakStress / peakStress,
      mttf: aging.mttfYears,
    }),
    criticalPath: rounded(timing.criticalPathNs),
    slack: Math.abs(slack) <= TOLERANCE_NS ? 0 : slack,
    peakTemperature: largest(aging.kelvin),
    baselinePeakStress,
    packingBound: rounded(packingBound(problem)),
    peakStressBound: rounded(evenShareBound(problem)),
  };
  const violations = [...placeViolations(problem, binding), ...timingViolations(problem, timing)];
  return { metrics, violations, unchecked: problem.unchecked };
}
