// The timing of a placement, as users see it.
import { formatNumber } from '../../../core/text.ts';
import { type FpgaProblem, type Placement, UNPLACED } from '../model.ts';
import { checkRoutes } from '../route/check.ts';
import { TimingAnalysis } from './analysis.ts';

/** Returns nothing if there are no delays or a block is unplaced. A link without a route is looked up. */
export function timingOf(problem: FpgaProblem, placement: Placement): TimingAnalysis | undefined {
  const { timing } = problem;
  if (!timing || placement.x.includes(UNPLACED)) return undefined;
  const analysis = new TimingAnalysis(timing).runAt(timing.lookup, placement.x, placement.y);
  const delays = checkRoutes(problem, placement)?.delays;
  if (!delays) return analysis;
  timing.links.net.forEach((net, link) => {
    analysis.linkDelays[link] = delays[net].get(timing.links.to[link]) ?? analysis.linkDelays[link];
  });
  return analysis.run();
}

/** For each block, the highest criticality among the signals that start or end in it. */
export function blockCriticalities(analysis: TimingAnalysis, blockCount: number): Float64Array {
  const criticalities = new Float64Array(blockCount);
  analysis.graph.blockOfNode.forEach((block, node) => {
    criticalities[block] = Math.max(criticalities[block], analysis.nodeCriticality(node));
  });
  return criticalities;
}

export function formatDelay(delayNs: number): string {
  return `${formatNumber(Number(delayNs.toFixed(3)), 4)} ns`;
}
