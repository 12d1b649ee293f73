import { clamp } from '../../../core/geometry.ts';
import { routedArea, type SiteRange } from '../architecture/sites.ts';
import type { FpgaProblem, Placement } from '../model.ts';
import { UNPLACED } from '../model.ts';
import { CHANNEL_WIDTH, netWeight } from './net-weight.ts';

/** Measures one net at a time, into fields that are reused so that a pass over all nets allocates nothing. */
export class NetMeasure {
  halfPerimeter = 0;
  weight = 0;
  /** The channels that the net may use. A pad counts as being on the logic site beside it. */
  left = 0;
  bottom = 0;
  columns = 0;
  rows = 0;
  private readonly area: SiteRange;

  constructor(
    private readonly problem: FpgaProblem,
    private readonly placement: Placement,
  ) {
    this.area = routedArea(problem.device);
  }

  /** False for a net that costs nothing: a global one, or one with no placed block. */
  measure(net: number): boolean {
    const { netStart, blockOfPin, isGlobal } = this.problem.circuit.netlist;
    if (isGlobal[net]) return false;
    const { x, y } = this.placement;
    const { pinPlaces } = this.problem.circuit;
    let left = Number.POSITIVE_INFINITY;
    let right = Number.NEGATIVE_INFINITY;
    let bottom = left;
    let top = right;
    for (let pin = netStart[net]; pin < netStart[net + 1]; pin++) {
      const block = blockOfPin[pin];
      if (x[block] === UNPLACED) continue;
      const pinX = x[block] + (pinPlaces ? pinPlaces[2 * pin] : 0);
      const pinY = y[block] + (pinPlaces ? pinPlaces[2 * pin + 1] : 0);
      left = Math.min(left, pinX);
      right = Math.max(right, pinX);
      bottom = Math.min(bottom, pinY);
      top = Math.max(top, pinY);
    }
    if (left > right) return false;
    const { area } = this;
    this.halfPerimeter = right - left + top - bottom;
    this.weight = netWeight(netStart[net + 1] - netStart[net]);
    this.left = clamp(left, area[0], area[2]);
    this.bottom = clamp(bottom, area[1], area[3]);
    this.columns = clamp(right, area[0], area[2]) - this.left + 1;
    this.rows = clamp(top, area[1], area[3]) - this.bottom + 1;
    return true;
  }

  get bbCost(): number {
    return (this.weight * (this.columns + this.rows)) / CHANNEL_WIDTH;
  }
}

export function wireLengths(problem: FpgaProblem, placement: Placement): { bbCost: number; hpwl: number } {
  const net = new NetMeasure(problem, placement);
  let bbCost = 0;
  let hpwl = 0;
  for (let index = 0; index < problem.circuit.netlist.netCount; index++) {
    if (!net.measure(index)) continue;
    bbCost += net.bbCost;
    hpwl += net.halfPerimeter;
  }
  return { bbCost, hpwl };
}
