import type { HeatLayer } from '../../../core/contracts/scene.ts';
import { netsOf } from '../../../core/netlist.ts';
import { oriented } from '../../../core/orientation.ts';
import { heatLayer } from '../../../core/picture/layers.ts';
import { logScale, scaleTones } from '../../../core/picture/tones.ts';
import { pinPlaces } from '../metrics/wirelength.ts';
import { MACRO, type MacroProblem, type Placement } from '../model.ts';

const BINS = 160;
/** The scale is logarithmic, since the places worth telling apart are the cheap ones. */
const RANGE = 300;

/** Maps how much longer a macro's nets are with its centre in each bin than in the best one. */
export function wireMaskOf(problem: MacroProblem, placement: Placement, block: number): HeatLayer | undefined {
  const { netlist, core, kind, unit } = problem;
  const { netStart, blockOfPin, pinX, pinY, netWeight } = netlist;
  if (kind[block] !== MACRO) return undefined;
  const pins = pinPlaces(problem, placement);
  const [across, up] = [pins.x, pins.y].map((places, axis) => {
    const costs = new Float64Array(BINS);
    for (const net of netsOf(netlist, block)) {
      const own = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
      const others = own.slice();
      for (let pin = netStart[net]; pin < netStart[net + 1]; pin++) {
        const isOwn = blockOfPin[pin] === block;
        const span = isOwn ? own : others;
        const place = isOwn ? oriented(placement.orientation[block], pinX[pin], pinY[pin], axis) : places[pin];
        if (place < span[0]) span[0] = place;
        if (place > span[1]) span[1] = place;
      }
      for (let bin = 0; bin < BINS; bin++) {
        const centre = axis ? core.y + ((bin + 0.5) * core.height) / BINS : core.x + ((bin + 0.5) * core.width) / BINS;
        costs[bin] += netWeight[net] * (Math.max(others[1], centre + own[1]) - Math.min(others[0], centre + own[0]));
      }
    }
    const least = Math.min(...costs);
    return costs.map((cost) => cost - least);
  });
  const high = Math.max(...across) + Math.max(...up);
  if (high < problem.tolerance) return undefined;
  const values = new Float64Array(BINS * BINS).map((_, bin) => across[bin % BINS] + up[Math.floor(bin / BINS)]);
  return heatLayer(core, BINS, scaleTones(values, logScale('heat', 'Wire mask', `added ${unit}`, high / RANGE, high)));
}
