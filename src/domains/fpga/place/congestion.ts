import { routedArea } from '../architecture/sites.ts';
import type { FpgaProblem, Placement } from '../model.ts';
import { NetMeasure } from './wirelength.ts';

/**
 * Expected tracks in use in the channels at each logic site, row by row: each net's weighted wire is spread evenly
 * over its bounding box (RUDY), and shared between a site's two channels.
 */
export function trackDemand(problem: FpgaProblem, placement: Placement): Float64Array {
  const [left, bottom, right, top] = routedArea(problem.device);
  const [columns, rows] = [right - left + 1, top - bottom + 1];
  const demand = new Float64Array(columns * rows);
  const mark = (x: number, y: number, amount: number): void => {
    if (x < columns && y < rows) demand[y * columns + x] += amount;
  };
  // Only the corners of each box are marked; the running sums below fill it in.
  const net = new NetMeasure(problem, placement);
  for (let index = 0; index < problem.circuit.netlist.netCount; index++) {
    if (!net.measure(index)) continue;
    const tracks = (net.weight * (net.columns + net.rows)) / (2 * net.columns * net.rows);
    const x = net.left - left;
    const y = net.bottom - bottom;
    mark(x, y, tracks);
    mark(x + net.columns, y, -tracks);
    mark(x, y + net.rows, -tracks);
    mark(x + net.columns, y + net.rows, tracks);
  }
  for (let cell = 0; cell < demand.length; cell++) if (cell % columns > 0) demand[cell] += demand[cell - 1];
  for (let cell = columns; cell < demand.length; cell++) demand[cell] += demand[cell - columns];
  return demand;
}
