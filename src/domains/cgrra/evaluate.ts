import type { Evaluation, MetricInfo, Violation } from '../../core/contracts/domain.ts';
import { quote, quoteSome } from '../../core/errors.ts';
import { oncePer } from '../../core/memo.ts';
import { indicesWhere } from '../../core/netlist.ts';
import { formatNumber } from '../../core/text.ts';
import { agingOf, baselineAging } from './metrics/aging.ts';
import { evenShareBound, packingBound } from './metrics/bounds.ts';
import { type Timing, timingOf } from './metrics/timing.ts';
import { type Binding, type CgrraProblem, largest, peOf, TOLERANCE_NS } from './model.ts';

const metric = (id: string, title: string, decimals: number, description: string): MetricInfo => ({
  id,
  title,
  description,
  decimals,
});

export const METRICS: readonly MetricInfo[] = [
  metric('peakStress', 'Peak stress, ns', 2, 'The most time that one PE works in a pass through all contexts.'),
  metric('mttfGain', 'Lifetime gain', 2, "The MTTF over the baseline's, with temperature."),
  metric('stressGain', 'From stress alone', 2, "The baseline's peak stress over this one: no constant plays a part."),
  {
    ...metric('mttf', 'MTTF, years', 1, 'Until the threshold voltage of the first PE has risen by 10%.'),
    prominence: 'major',
  },
  metric('criticalPath', 'Critical path, ns', 2, 'The longest chain in any context, with its wires.'),
  {
    ...metric(
      'slack',
      'Slack, ns',
      2,
      "The baseline's critical path, or a shorter clock period, less this one. Below 0, speed is lost.",
    ),
    prominence: 'major',
  },
  metric('peakTemperature', 'Hottest PE, K', 1, 'In the steady state.'),
  metric('packingBound', 'Lower bound, ns', 2, 'No binding has a lower peak stress, since operations stay whole.'),
];

const baselinePathNs = oncePer((problem: CgrraProblem) => timingOf(problem, problem.baseline).criticalPathNs);

/** No binding may be slower than the baseline, or than the clock. */
export function pathLimitNs(problem: CgrraProblem): number {
  return Math.min(baselinePathNs(problem), problem.clockNs);
}

function placeViolations(problem: CgrraProblem, binding: Binding): Violation[] {
  const { side, opsOfContext, netlist, firstContext } = problem;
  const { blockNames } = netlist;
  const violations: Violation[] = [];
  opsOfContext.forEach((ops, context) => {
    const opsOfPe = new Map<number, number[]>();
    for (const op of ops) {
      const pe = peOf(side, binding, op);
      if (pe >= 0 && !opsOfPe.get(pe)?.push(op)) opsOfPe.set(pe, [op]);
      if (pe >= 0) continue;
      const place = `(${binding.x[op]}, ${binding.y[op]})`;
      violations.push({
        message: `${quote(blockNames[op])} is at ${place}, off the ${side} × ${side} fabric`,
        blocks: [op],
      });
    }
    for (const [pe, blocks] of opsOfPe) {
      if (blocks.length === 1) continue;
      const names = quoteSome(blocks.map((op) => blockNames[op]));
      const place = `(${pe % side}, ${Math.floor(pe / side)})`;
      violations.push({ message: `${names} share the PE ${place} in context ${firstContext + context}`, blocks });
    }
  });
  return violations;
}

/** One for each context that is too slow. */
function timingViolations(problem: CgrraProblem, { throughNs }: Timing): Violation[] {
  const limitNs = pathLimitNs(problem);
  return problem.opsOfContext.flatMap((ops, context) => {
    const late = indicesWhere(ops.length, (index) => throughNs[ops[index]] > limitNs + TOLERANCE_NS);
    if (late.length === 0) return [];
    const blocks = Array.from(late, (index) => ops[index]).sort((a, b) => throughNs[b] - throughNs[a]);
    const names = quoteSome(blocks.map((op) => problem.netlist.blockNames[op]));
    const [limit, found] = [limitNs, throughNs[blocks[0]]].map((ns) => formatNumber(ns));
    const fault =
      limitNs < baselinePathNs(problem)
        ? `of ${found} ns misses the clock's ${limit} ns`
        : `grew from ${limit} to ${found} ns`;
    return {
      message: `the critical path ${fault} in context ${problem.firstContext + context}, through ${names}`,
      blocks,
    };
  });
}

/** The order of a sum must not tell two equal results apart. */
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
  return {
    metrics,
    violations: [...placeViolations(problem, binding), ...timingViolations(problem, timing)],
    unchecked: problem.unchecked,
  };
}
