import type { OutputFormat } from '../../../core/contracts/format.ts';
import type { FpgaProblem, Placement } from '../model.ts';
import { formatDelay, timingOf } from '../timing/placed.ts';

const PATHS = 20;

function write(problem: FpgaProblem, placement: Placement): string {
  const analysis = timingOf(problem, placement);
  if (!analysis) return 'Some blocks are not placed, so there is no timing.\n';
  const { arrival, criticalPath, graph } = analysis;
  const figure = (delayNs: number): string => delayNs.toFixed(3).padStart(9);
  const paths = analysis.worstPaths(PATHS).map((path, rank) => {
    const rows = path.map((node, step) => {
      const block = graph.blockOfNode[node];
      const site = `(${placement.x[block]}, ${placement.y[block]})`.padEnd(12);
      return `${figure(arrival[node])}${figure(arrival[node] - (step > 0 ? arrival[path[step - 1]] : 0))}  ${site}${graph.nodeNames[node]}\n`;
    });
    const slack = formatDelay(criticalPath - arrival[path[path.length - 1]]);
    return `\nPath ${rank + 1}, slack ${slack}\n  arrival    delay  site        signal\n${rows.join('')}`;
  });
  const basis = placement.routing ? 'along the routes' : 'estimated from distances';
  return `Critical path ${formatDelay(criticalPath)}, ${basis}. Times are in ns.\n${paths.join('')}`;
}

/** The longest path to each of the latest endpoints. */
export const timingReport: OutputFormat<FpgaProblem, Placement> = {
  id: 'timing',
  title: 'Timing report',
  extensions: ['.rpt'],
  refuses: ({ timing }) => (timing ? undefined : 'the design has no architecture with delays'),
  write,
};
