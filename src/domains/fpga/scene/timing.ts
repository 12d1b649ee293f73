import type { LineLayer, Tones } from '../../../core/contracts/scene.ts';
import { type Histogram, histogramOf } from '../../../core/picture/histogram.ts';
import { flylines, lineLayer, polyline } from '../../../core/picture/layers.ts';
import { linearScale, scaleTones } from '../../../core/picture/tones.ts';
import type { TimingAnalysis } from '../timing/analysis.ts';
import { blockCriticalities, formatDelay } from '../timing/placed.ts';

export function criticalityTones(analysis: TimingAnalysis, blockCount: number): Tones {
  const percents = blockCriticalities(analysis, blockCount).map((share) => 100 * share);
  return scaleTones(percents, linearScale('scale', 'Longest path through', '% of critical', 0, 100));
}

/** Draws the `count` worst paths, with the critical one on top. `rects` are those of the blocks. */
export function pathLayers(analysis: TimingAnalysis, rects: Float32Array, count: number): LineLayer[] {
  const { blockOfNode, nodeNames } = analysis.graph;
  const segmentsOf = (paths: readonly number[][]): Float32Array =>
    flylines(
      rects,
      paths.flatMap((path) => polyline(path.map((node) => [blockOfNode[node]]))),
    );
  const [worst, ...others] = analysis.worstPaths(count);
  if (!worst) return [];
  const ends = `${nodeNames[worst[0]].slice(-40)} to ${nodeNames[worst[worst.length - 1]].slice(-40)}`;
  const note = `Critical path (thick): ${formatDelay(analysis.criticalPath)}, ${ends}.`;
  return [
    lineLayer(segmentsOf(others), 'danger', 0.45, 1.25),
    lineLayer(segmentsOf([worst]), 'background', 0.9, 5.5),
    { ...lineLayer(segmentsOf([worst]), 'danger', 1, 3), note },
  ];
}

export function slackHistogram({ graph, arrival, criticalPath }: TimingAnalysis): Histogram {
  const slacks = Float64Array.from(graph.endpoints, (node) => criticalPath - arrival[node]);
  const blocks = graph.endpoints.map((node) => graph.blockOfNode[node]);
  return histogramOf({ title: 'Slack', unit: 'ns', noun: 'endpoint' }, slacks, blocks);
}
