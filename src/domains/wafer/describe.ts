import type { Grouping, Outline } from '../../core/contracts/domain.ts';
import { groupBy } from '../../core/grouping.ts';
import { type Fact, factsOf, formatCount, formatNumber } from '../../core/text.ts';
import { distance, protocolsOf, slowestTime } from './evaluate.ts';
import { type Kernel, memoryOf, type Placement, timeOf, type WaferProblem } from './model.ts';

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

function formalFacts({ type, formals, convolutions: [first] }: Kernel): Fact[] {
  const isConv = type === 'conv';
  return factsOf({
    Type: type,
    Image: `${first.H} × ${first.W}`,
    Filter: isConv && `${first.R} × ${first.S}, stride ${first.T}`,
    Features: isConv ? `${first.C} in, ${first.K} out` : String(formals[2]),
  });
}

export function inspectBlock(problem: WaferProblem, placement: Placement, index: number): Fact[] {
  const kernel = problem.kernels[index];
  const placed = placement[index];
  if (!placed) return formalFacts(kernel);
  const { h, w, c, k } = placed.execution;
  const [time, slowest] = [timeOf(kernel, placed.execution), slowestTime(problem, placement)];
  const standing = time === slowest ? 'bottleneck' : `${formatNumber(slowest - time)} to spare`;
  return [
    ...formalFacts(kernel),
    ...factsOf({
      Shape: `${placed.width} × ${placed.height}${placed.rotated ? ', rotated' : ''}`,
      'h, w': `${h}, ${w}`,
      c: c.join(', '),
      k: k.join(', '),
      Time: `${formatNumber(time)}, ${standing}`,
      Memory: `${formatCount(memoryOf(kernel, placed.execution))} of ${formatCount(problem.fabric.memoryLimit)}`,
    }),
  ];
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
