import type { Grouping, Outline } from '../../core/contracts/domain.ts';
import { groupBy } from '../../core/grouping.ts';
import { type Fact, factsOf, formatCount, formatNumber } from '../../core/text.ts';
import { distance, protocolsOf, slowestTime } from './evaluate.ts';
import { memoryOf, type Placement, timeOf, type WaferProblem } from './model.ts';

export function groupByType({ kernels }: WaferProblem): Grouping {
  return groupBy(kernels.length, (kernel) => kernels[kernel].type) as Grouping;
}

export function outline(problem: WaferProblem): Outline {
  const { name, netlist, fabric, weights } = problem;
  const terms = [
    { metric: 'maxTime', setting: 'wdeltat', weight: weights.time },
    { metric: 'wirelength', setting: 'wlength', weight: weights.wire },
    { metric: 'adapters', setting: 'wadapter', weight: weights.adapter },
  ];
  const facts = factsOf({
    Kernels: formatCount(netlist.blockCount),
    Links: formatCount(netlist.netCount),
    Fabric: `${fabric.width} × ${fabric.height}`,
    'Memory limit': formatCount(fabric.memoryLimit),
    Weights: terms.map(({ weight }) => weight).join(' : '),
  });
  const conventions = {
    score: terms.map(({ weight, metric }) => `${weight} × ${metric}`).join(' + '),
    formulas: "the CU.POKer paper's, not checked against the contest's evaluator",
  };
  const settingNotes = terms.map((term) => ({ kind: 'term' as const, ...term }));
  return { name, facts, netlist, groups: groupByType(problem), conventions, directed: true, settingNotes };
}

export function inspectBlock(problem: WaferProblem, placement: Placement, index: number): Fact[] {
  const kernel = problem.kernels[index];
  const { H, W, R, S, C, K, T } = kernel.convolutions[0];
  const isConv = kernel.type === 'conv';
  const formal = {
    Type: kernel.type,
    Image: `${H} × ${W}`,
    Filter: isConv && `${R} × ${S}, stride ${T}`,
    Features: isConv ? `${C} in, ${K} out` : String(kernel.formals[2]),
  };
  if (!placement[index]) return factsOf(formal);
  const { execution, width, height, rotated } = placement[index];
  const [time, slowest] = [timeOf(kernel, execution), slowestTime(problem, placement)];
  return factsOf({
    ...formal,
    Shape: `${width} × ${height}${rotated ? ', rotated' : ''}`,
    'h, w': `${execution.h}, ${execution.w}`,
    c: execution.c.join(', '),
    k: execution.k.join(', '),
    Time: `${formatNumber(time)}, ${time === slowest ? 'bottleneck' : `${formatNumber(slowest - time)} to spare`}`,
    Memory: `${formatCount(memoryOf(kernel, execution))} of ${formatCount(problem.fabric.memoryLimit)}`,
  });
}

export function inspectNet({ links }: WaferProblem, placement: Placement, net: number): Fact[] {
  const [from, to] = [placement[links[net].from], placement[links[net].to]];
  if (!from || !to) return [];
  return [
    { label: 'Length', value: `${formatNumber(distance(from, to))} tiles` },
    ...protocolsOf(from.execution, to.execution).map(([label, given, taken]) => ({
      label,
      value: given === taken ? String(given) : `${given} to ${taken}, an adapter`,
    })),
  ];
}
