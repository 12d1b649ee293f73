import type { Tones } from '../../../core/contracts/scene.ts';
import { oncePer } from '../../../core/memo.ts';
import { logScale, scaleTones } from '../../../core/picture/tones.ts';
import { type FpgaProblem, type Placement, UNPLACED } from '../model.ts';
import { NetMeasure } from '../place/wirelength.ts';

/** Where the blocks were in the last picture, and the wire per pin of each net there. At first no block is placed. */
const lastMeasured = oncePer(({ circuit: { netlist } }: FpgaProblem) => ({
  x: new Int32Array(netlist.blockCount).fill(UNPLACED),
  y: new Int32Array(netlist.blockCount),
  shares: new Float64Array(netlist.netCount),
}));

/** An edit moves few blocks, so only the nets of those that have moved since the last picture are measured again. */
function wirePerPin(problem: FpgaProblem, placement: Placement): Float64Array {
  const { netStart, blockStart, netsOfBlock, netCount, blockCount } = problem.circuit.netlist;
  const { x, y, shares } = lastMeasured(problem);
  const isStale = new Uint8Array(netCount);
  for (let block = 0; block < blockCount; block++) {
    if (x[block] === placement.x[block] && y[block] === placement.y[block]) continue;
    for (let at = blockStart[block]; at < blockStart[block + 1]; at++) isStale[netsOfBlock[at]] = 1;
  }
  const measure = new NetMeasure(problem, placement);
  for (let net = 0; net < netCount; net++) {
    if (!isStale[net]) continue;
    const pins = netStart[net + 1] - netStart[net];
    shares[net] = measure.measure(net) ? (measure.weight * measure.halfPerimeter) / pins : 0;
  }
  x.set(placement.x);
  y.set(placement.y);
  return shares;
}

/**
 * Shares each net's wire among its pins. The scale depends only on the device, so the colours darken as a run improves.
 */
export function wireTones(problem: FpgaProblem, placement: Placement): Tones {
  const { netStart, blockOfPin, netCount, blockCount } = problem.circuit.netlist;
  const shares = wirePerPin(problem, placement);
  const wire = new Float32Array(blockCount);
  for (let net = 0; net < netCount; net++)
    for (let pin = netStart[net]; pin < netStart[net + 1]; pin++) wire[blockOfPin[pin]] += shares[net];
  const high = Math.max(problem.device.width, problem.device.height);
  return scaleTones(wire, logScale('scale', 'Wire per block', 'sites', 1, high));
}
