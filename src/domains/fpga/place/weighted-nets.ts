// The nets as the placers see them, and their cost for a whole assignment.

import { type Connectivity, connect } from '../../../core/netlist.ts';
import type { Point } from '../architecture/device.ts';
import type { Circuit, FpgaProblem } from '../model.ts';
import type { Assignment, Slots } from './slots.ts';
import { CHANNEL_WIDTH, netWeight } from './wirelength.ts';

/** The nets whose cost a move can change. Each block appears once on each of its nets. */
export interface WeightedNets extends Connectivity {
  readonly weights: Float64Array;
  /** The part of the cost, in sites, that no placement changes: one channel each way for every net. */
  readonly fixedCost: number;
  /**
   * For designs with tall blocks. For each pin, the box of the block's real pins on the net, relative to the block's
   * centre: (left, bottom, -right, -top).
   */
  readonly shifts?: Int16Array;
}

type CentreOf = (block: number) => Point | undefined;

/** `pinPlaces` is the circuit's, and `centreOf` gives the place in a block from which engines measure. */
export function weightedNets(netlist: Connectivity, pinPlaces?: Uint8Array, centreOf?: CentreOf): WeightedNets {
  const shifts = pinPlaces && new Int16Array(4 * netlist.blockOfPin.length);
  const entryOfBlock = new Int32Array(shifts ? netlist.blockCount : 0);
  const widen = (pin: number, block: number, isFirst: boolean): void => {
    for (let lane = 0; shifts && lane < 4; lane++) {
      const shift = (pinPlaces[2 * pin + (lane & 1)] - (centreOf?.(block)?.[lane & 1] ?? 0)) * (lane < 2 ? 1 : -1);
      const at = 4 * entryOfBlock[block] + lane;
      shifts[at] = isFirst ? shift : Math.min(shifts[at], shift);
    }
  };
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
      const isFirst = lastNet[block] !== net;
      if (isFirst && shifts) entryOfBlock[block] = end;
      if (isFirst) blockOfPin[end++] = block;
      if (shifts) widen(pin, block, isFirst);
      lastNet[block] = net;
    }
    if (end - netStart[kept] < 2) {
      for (const shift of shifts?.subarray(4 * netStart[kept], 4 * end) ?? []) fixedCost -= weight * shift;
      continue;
    }
    weights[kept] = weight;
    netStart[++kept] = end;
  }
  const pins = blockOfPin.subarray(0, netStart[kept]);
  const nets = connect(netlist.blockCount, netStart.subarray(0, kept + 1), pins, new Uint8Array(kept));
  return { ...nets, weights: weights.subarray(0, kept), fixedCost, shifts: shifts?.subarray(0, 4 * pins.length) };
}

const wiresByCircuit = new WeakMap<Circuit, WeightedNets>();

/** They are built once for a design, since that would take most of the time of a re-optimization. Do not change them. */
export function wiresOf({ circuit, device, typeOfBlock }: FpgaProblem): WeightedNets {
  const centreOf: CentreOf = (block) => device.siteTypes[typeOfBlock[block]].centre;
  const wires = wiresByCircuit.get(circuit) ?? weightedNets(circuit.netlist, circuit.pinPlaces, centreOf);
  wiresByCircuit.set(circuit, wires);
  return wires;
}

/** Puts a sum of weighted half-perimeters on the scale of `bbCost`. */
export function asBbCost(nets: WeightedNets, wire: number): number {
  return (wire + nets.fixedCost) / CHANNEL_WIDTH;
}

/** For nets with `shifts`: the extent of a net along x (axis 0) or y (axis 1), with each pin at its own cell. */
export function shiftedSpan(nets: WeightedNets, net: number, at: ArrayLike<number>, axis: number): number {
  const { netStart, blockOfPin, shifts } = nets;
  let low = Number.POSITIVE_INFINITY;
  let high = Number.NEGATIVE_INFINITY;
  for (let pin = netStart[net]; shifts && pin < netStart[net + 1]; pin++) {
    low = Math.min(low, at[blockOfPin[pin]] + shifts[4 * pin + axis]);
    high = Math.max(high, at[blockOfPin[pin]] - shifts[4 * pin + 2 + axis]);
  }
  return high - low;
}

/** The weighted half-perimeters, in sites. */
export function wireOf(nets: WeightedNets, slots: Slots, assignment: Assignment): number {
  const { netCount, netStart, blockOfPin, weights, shifts } = nets;
  let wire = 0;
  for (const [axis, along] of [slots.costX, slots.costY].entries()) {
    const at = new Int16Array(assignment.length);
    for (let block = 0; block < at.length; block++) at[block] = along[assignment[block]];
    for (let net = 0; net < netCount; net++) {
      if (shifts) {
        wire += weights[net] * shiftedSpan(nets, net, at, axis);
        continue;
      }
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
