import { sum } from 'd3-array';
import { BoxIndex } from '../../algorithms/packing/box-index.ts';
import type { Evaluation, MetricInfo, Violation } from '../../core/contracts/domain.ts';
import type { Figures } from '../../core/contracts/engine.ts';
import { quote, quoteSome } from '../../core/errors.ts';
import { majorMetric, metric, minorMetric } from '../../core/evaluation.ts';
import { areaOf, type Box, contains } from '../../core/geometry.ts';
import { formatCount } from '../../core/text.ts';
import {
  boundsOf,
  type Execution,
  memoryOf,
  type PlacedShape,
  type Placement,
  placedKernels,
  timeOf,
  type WaferProblem,
} from './model.ts';

export const METRICS: readonly MetricInfo[] = [
  metric('score', 'Score', 'The weighted sum of the slowest time, the wirelength and the adapters.'),
  metric('maxTime', 'Slowest time', 'Of any kernel. It sets the pace of the pipeline.'),
  metric('wirelength', 'Wirelength', 'L1 distances between the centres of linked kernels, in tiles.'),
  majorMetric('adapters', 'Adapters', 'One for each of h, w and c that differs across a link.'),
  minorMetric('maxMemory', 'Most memory', 'That any kernel needs on a tile.'),
  minorMetric('utilization', 'Fabric used, %', 'The share of tiles under kernels.', 1),
];

export function distance(a: Box, b: Box): number {
  return Math.abs(a.x + a.width / 2 - b.x - b.width / 2) + Math.abs(a.y + a.height / 2 - b.y - b.height / 2);
}

/** The protocols at both ends of a link. A block sends with its last convolution and receives with its first. */
export function protocolsOf(from: Execution, to: Execution): [name: string, given: number, taken: number][] {
  return [
    ['h', from.h, to.h],
    ['w', from.w, to.w],
    ['c', from.c[from.c.length - 1], to.c[0]],
  ];
}

export function adaptersBetween(from: Execution, to: Execution): number {
  return Number(from.h !== to.h) + Number(from.w !== to.w) + Number(from.c[from.c.length - 1] !== to.c[0]);
}

/** The wirelength and the adapters, over the links whose kernels are both placed. */
export function linkTerms({ links }: WaferProblem, placement: Placement): { wirelength: number; adapters: number } {
  const terms = { wirelength: 0, adapters: 0 };
  for (const { from, to } of links) {
    if (!placement[from] || !placement[to]) continue;
    terms.wirelength += distance(placement[from], placement[to]);
    terms.adapters += adaptersBetween(placement[from].execution, placement[to].execution);
  }
  return terms;
}

export function slowestTime({ kernels }: WaferProblem, placement: Placement): number {
  return Math.max(0, ...placement.map((placed, kernel) => (placed ? timeOf(kernels[kernel], placed.execution) : 0)));
}

/** The score and its terms, over the kernels that are placed. */
export function termsOf(problem: WaferProblem, placement: Placement): Figures {
  const maxTime = slowestTime(problem, placement);
  const { wirelength, adapters } = linkTerms(problem, placement);
  const { time, wire, adapter } = problem.weights;
  return { score: time * maxTime + wire * wirelength + adapter * adapters, maxTime, wirelength, adapters };
}

/** Reports one violation for each kernel that overlaps earlier ones. */
function overlapsOf({ fabric, netlist }: WaferProblem, placement: Placement): Violation[] {
  const index = new BoxIndex(boundsOf(fabric), placement.length);
  return placedKernels(placement).flatMap(([kernel, { x, y, width, height }]) => {
    const others = [...index.found.subarray(0, index.search(x, y, width, height))];
    index.add(kernel, x, y, width, height);
    if (others.length === 0) return [];
    const names = quoteSome(others.map((other) => netlist.blockNames[other]));
    return [{ message: `${quote(netlist.blockNames[kernel])} overlaps ${names}`, blocks: [kernel, ...others] }];
  });
}

function violationsOf({ fabric, kernels, netlist }: WaferProblem, kernel: number, placed?: PlacedShape): Violation[] {
  const memory = placed ? memoryOf(kernels[kernel], placed.execution) : 0;
  const broken = placed ? [] : ['is not placed'];
  if (memory > fabric.memoryLimit)
    broken.push(`needs ${formatCount(memory)} of memory, over the limit of ${formatCount(fabric.memoryLimit)}`);
  if (placed && !contains(boundsOf(fabric), placed)) broken.push('leaves the fabric');
  return broken.map((rule) => ({ message: `${quote(netlist.blockNames[kernel])} ${rule}`, blocks: [kernel] }));
}

export function evaluate(problem: WaferProblem, placement: Placement): Evaluation {
  const { kernels, fabric, unchecked } = problem;
  const violations = placement.flatMap((placed, kernel) => violationsOf(problem, kernel, placed));
  violations.push(...overlapsOf(problem, placement));
  const entries = placedKernels(placement);
  if (entries.length < kernels.length) return { metrics: {}, violations, unchecked };
  const maxMemory = Math.max(...entries.map(([kernel, { execution }]) => memoryOf(kernels[kernel], execution)));
  const area = sum(entries, ([, placed]) => areaOf(placed));
  const utilization = (100 * area) / (fabric.width * fabric.height);
  return { metrics: { ...termsOf(problem, placement), maxMemory, utilization }, violations, unchecked };
}
