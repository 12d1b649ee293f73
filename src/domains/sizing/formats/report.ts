import { endpointsBySlack, pathTo } from '../../../algorithms/timing/paths.ts';
import type { Timer } from '../../../algorithms/timing/timer.ts';
import type { OutputFormat } from '../../../core/contracts/format.ts';
import { pinName } from '../../../core/gates/netlist.ts';
import { timingOf } from '../evaluate.ts';
import { cellsOf, type Sizes, type SizingProblem } from '../model.ts';

const PATHS_REPORTED = 20;
const COLUMN_WIDTH = 11;

function row(figures: readonly (number | string)[], description: string): string {
  const cells = figures.map((figure) =>
    (typeof figure === 'number' ? figure.toFixed(3) : figure).padStart(COLUMN_WIDTH),
  );
  return `${cells.join('')}  ${description}`;
}

function pathReport(problem: SizingProblem, timer: Timer, endpoint: number): string {
  const { circuit, arcPin, arcTo, endPins, netCount } = timer.graph;
  const { arcs, launched } = pathTo(timer, endpoint);
  const slack = timer.slack(endpoint);
  let time = launched;
  const steps = arcs.map((arc) => {
    const node = arcTo[arc];
    const block = circuit.blockOfPin[arcPin[arc]];
    const cell = block < circuit.gateCount ? cellsOf(problem)[timer.cellOfGate[block]].name : 'port';
    const what = `${node & 1 ? 'v' : '^'} ${pinName(circuit, arcPin[arc])} (${cell})`;
    time += timer.delay[arc];
    if (node >> 1 === endpoint) return row(['', '', timer.delay[arc], time], `${what}, wire and setup`);
    const figures = [timer.load[node], timer.slew[node], timer.delay[arc], time];
    return row(figures, `${what} to net ${circuit.netNames[node >> 1]}`);
  });
  return [
    `Endpoint: ${pinName(circuit, endPins[endpoint - netCount])}`,
    row(['Load, fF', 'Slew, ps', 'Delay, ps', 'Time, ps'], 'Edge at the net, and pin by which it came'),
    row(['', '', launched, launched], 'clock latency and input delay'),
    ...steps,
    row(['', '', '', time + slack], 'required'),
    row(['', '', '', slack], `slack (${slack < 0 ? 'VIOLATED' : 'MET'})`),
  ].join('\n');
}

export const timingReport: OutputFormat<SizingProblem, Sizes> = {
  id: 'timing-report',
  title: 'Timing report',
  extensions: ['.rpt'],
  write(problem, sizes) {
    const timer = timingOf(problem, sizes);
    const worst = endpointsBySlack(timer).subarray(0, PATHS_REPORTED);
    return `${Array.from(worst, (endpoint) => pathReport(problem, timer, endpoint)).join('\n\n') || 'No path is constrained.'}\n`;
  },
};
