import { type Connectivity, connect } from '../../../core/netlist.ts';
import { CHANNEL_WIDTH, netWeight } from '../net-weight.ts';
import type { Assignment, Slots } from './slots.ts';

/** The nets whose cost a move can change, each block once on each. */
export interface WeightedNets extends Connectivity {
  readonly weights: Float64Array;
  /** The part of the cost, in sites, that no placement changes: one channel each way for every net. */
  readonly fixedCost: number;
}

export function weightedNets(netlist: Connectivity): WeightedNets {
  const netStart = new Int32Array(netlist.netCount + 1);
  const blockOfPin = new Int32Array(netlist.blockOfPin.length);
  const weights = new Float64Array(netlist.netCount);
  const lastNet = new Int32Array(netlist.blockCount).fill(-1);
  let kept = 0;
  let fixedCost = 0;
  for (let net = 0; net < netlist.netCount; net++) {
    if (netlist.isGlobal[net]) continue;
    const weight = netWeight(netlist.netStart[net + 1] - netlist.netStart[net]);
    fixedCost += 2 * weight;
    let end = netStart[kept];
    for (let pin = netlist.netStart[net]; pin < netlist.netStart[net + 1]; pin++) {
      const block = netlist.blockOfPin[pin];
      if (lastNet[block] !== net) blockOfPin[end++] = block;
      lastNet[block] = net;
    }
    if (end - netStart[kept] < 2) continue;
    weights[kept] = weight;
    netStart[++kept] = end;
  }
  const pins = blockOfPin.subarray(0, netStart[kept]);
  const nets = connect(netlist.blockCount, netStart.subarray(0, kept + 1), pins, new Uint8Array(kept));
  return { ...nets, weights: weights.subarray(0, kept), fixedCost };
}

/** Puts a sum of weighted half-perimeters on the scale of `bbCost`. */
export function asBbCost(nets: WeightedNets, wire: number): number {
  return (wire + nets.fixedCost) / CHANNEL_WIDTH;
}

/** The weighted half-perimeters, in sites. */
export function wireOf(
  { netCount, netStart, blockOfPin, weights }: WeightedNets,
  slots: Slots,
  assignment: Assignment,
): number {
  let wire = 0;
  for (const along of [slots.costX, slots.costY]) {
    const at = new Int16Array(assignment.length);
    for (let block = 0; block < at.length; block++) at[block] = along[assignment[block]];
    for (let net = 0; net < netCount; net++) {
      let low = at[blockOfPin[netStart[net]]];
      let high = low;
      for (let pin = netStart[net] + 1; pin < netStart[net + 1]; pin++) {
        // Branch-free minimum and maximum, since which pin is outermost cannot be predicted.
        const below = at[blockOfPin[pin]] - low;
        const above = high - at[blockOfPin[pin]];
        low += below & (below >> 31);
        high -= above & (above >> 31);
      }
      wire += weights[net] * (high - low);
    }
  }
  return wire;
}
