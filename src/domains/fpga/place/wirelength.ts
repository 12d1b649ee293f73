// VPR's bounding-box cost, computed from scratch.

import { clamp } from '../../../core/geometry.ts';
import { routedArea, type SiteRange } from '../architecture/sites.ts';
import { type FpgaProblem, type Placement, UNPLACED } from '../model.ts';

/** Cheng's crossing counts (RISA, ICCAD 1994) for nets of 1 to 50 pins, as VPR 4.30 interpolates them. */
const CROSSINGS = [
  1.0, 1.0, 1.0, 1.0828, 1.1536, 1.2206, 1.2823, 1.3385, 1.3991, 1.4493, 1.4974, 1.5455, 1.5937, 1.6418, 1.6899, 1.7304,
  1.7709, 1.8114, 1.8519, 1.8924, 1.9288, 1.9652, 2.0015, 2.0379, 2.0743, 2.1061, 2.1379, 2.1698, 2.2016, 2.2334,
  2.2646, 2.2958, 2.3271, 2.3583, 2.3895, 2.4187, 2.4479, 2.4772, 2.5064, 2.5356, 2.561, 2.5864, 2.6117, 2.6371, 2.6625,
  2.6887, 2.7148, 2.741, 2.7671, 2.7933,
];
const CROSSINGS_PER_FURTHER_PIN = 0.02616;

/** It lies beyond any place that a file can state. */
const FAR = 2 ** 30;

/** The lesser of two integers, without a branch, since which pin is outermost cannot be predicted. */
function least(one: number, other: number): number {
  return one + ((other - one) & ((other - one) >> 31));
}

/** VPR divides wire by this nominal channel width to give `bbCost`. */
export const CHANNEL_WIDTH = 100;

/** By how much a net's wire is expected to exceed the half-perimeter of its bounding box. */
export function netWeight(pins: number): number {
  if (pins <= CROSSINGS.length) return CROSSINGS[pins - 1];
  return CROSSINGS[CROSSINGS.length - 1] + CROSSINGS_PER_FURTHER_PIN * (pins - CROSSINGS.length);
}

/** Measures one net at a time, into fields that are reused so that a pass over all nets allocates nothing. */
export class NetMeasure {
  halfPerimeter = 0;
  weight = 0;
  /** The box of channels that the net may use. A pad counts as being on the logic site beside it. */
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
    let left = FAR;
    let right = -FAR;
    let bottom = left;
    let top = right;
    for (let pin = netStart[net]; pin < netStart[net + 1]; pin++) {
      const block = blockOfPin[pin];
      if (x[block] === UNPLACED) continue;
      const pinX = x[block] + (pinPlaces ? pinPlaces[2 * pin] : 0);
      const pinY = y[block] + (pinPlaces ? pinPlaces[2 * pin + 1] : 0);
      left = least(left, pinX);
      right = right + pinX - least(right, pinX);
      bottom = least(bottom, pinY);
      top = top + pinY - least(top, pinY);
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
