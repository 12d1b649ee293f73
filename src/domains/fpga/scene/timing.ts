import { type LineLayer, scaleTones, type Tones } from '../../../core/contracts/scene.ts';
import { type Histogram, histogramOf } from '../../../core/picture/histogram.ts';
import type { TimingAnalysis } from '../timing/analysis.ts';
import { blockCriticalities, formatDelay } from '../timing/placed.ts';

export function criticalityTones(analysis: TimingAnalysis, blockCount: number): Tones {
  const percents = blockCriticalities(analysis, blockCount).map((share) => 100 * share);
  const legend = {
    kind: 'scale',
    title: 'Longest path through',
    unit: '% of critical',
    low: 0,
    high: 100,
    logarithmic: false,
  } as const;
  return scaleTones(percents, legend);
}

/** The critical path, over the next worst, `count` in all. `rects` are those of the blocks. */
export function pathLayers(analysis: TimingAnalysis, rects: Float32Array, id: string, count: number): LineLayer[] {
  const { blockOfNode, nodeNames } = analysis.graph;
  const centre = (node: number): number[] =>
    [0, 1].map((axis) => rects[4 * blockOfNode[node] + axis] + rects[4 * blockOfNode[node] + 2 + axis] / 2);
  const segmentsOf = (paths: readonly number[][]): Float32Array =>
    Float32Array.from(
      paths.flatMap((path) => path.slice(1).flatMap((node, step) => [...centre(path[step]), ...centre(node)])),
    );
  const [worst, ...others] = analysis.worstPaths(count);
  if (!worst) return [];
  const ends = `${nodeNames[worst[0]].slice(-40)} to ${nodeNames[worst[worst.length - 1]].slice(-40)}`;
  const note = `Critical path (thick): ${formatDelay(analysis.criticalPath)}, ${ends}.`;
  return [
    { kind: 'lines', id, segments: segmentsOf(others), stroke: 'danger', opacity: 0.45, width: 1.25 },
    { kind: 'lines', id, segments: segmentsOf([worst]), stroke: 'background', opacity: 0.9, width: 5.5 },
    { kind: 'lines', id, segments: segmentsOf([worst]), stroke: 'danger', opacity: 1, width: 3, note },
  ];
}

export function slackHistogram({ graph, arrival, criticalPath }: TimingAnalysis): Histogram {
  const slacks = Float64Array.from(graph.endpoints, (node) => criticalPath - arrival[node]);
  return histogramOf(
    { title: 'Slack', unit: 'ns', noun: 'endpoint' },
    slacks,
    graph.endpoints.map((node) => graph.blockOfNode[node]),
  );
}
