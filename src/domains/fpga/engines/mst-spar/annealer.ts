// The annealer of `mst-spar`, and the interface of its costs.

import { extent } from 'd3-array';
import { blocksOn, indicesWhere, netsOf } from '../../../../core/netlist.ts';
import { log } from '../../../../core/portable-math.ts';
import type { Random } from '../../../../core/random.ts';
import { type FpgaProblem, isPad } from '../../model.ts';
import type { InitialPlacement } from '../../place/initial.ts';
import type { Assignment, Slots } from '../../place/slots.ts';

/** A cost that is a sum over nets, and is updated net by net. */
export interface NetCost {
  readonly cost: number;
  /** Takes a net's part out of the cost, and keeps it for `restore`. */
  remove(net: number): void;
  /** Adds a net's part for the present positions of its blocks. */
  add(net: number): void;
  /** Puts back what `remove` took, in the place of anything that was added since. */
  restore(net: number): void;
}

/** The paper's baseline: half the perimeter of each net's box, with no regard for pads or wires. */
export class Semiperimeters implements NetCost {
  cost = 0;
  private readonly lengths: Int32Array;
  private readonly earlier: Int32Array;

  constructor(
    private readonly problem: FpgaProblem,
    private readonly slots: Slots,
    private readonly assignment: Assignment,
  ) {
    this.lengths = new Int32Array(problem.circuit.netlist.netCount);
    this.earlier = this.lengths.slice();
  }

  remove(net: number): void {
    this.earlier[net] = this.lengths[net];
    this.set(net, 0);
  }

  add(net: number): void {
    const { netlist, kindOfBlock } = this.problem.circuit;
    const blocks = blocksOn(netlist, net).filter((block) => !isPad(kindOfBlock[block]));
    const span = (along: Int16Array): number => {
      const [low = 0, high = 0] = extent(blocks, (block) => along[this.assignment[block]]);
      return high - low;
    };
    this.set(net, span(this.slots.x) + span(this.slots.y));
  }

  restore(net: number): void {
    this.set(net, this.earlier[net]);
  }

  private set(net: number, length: number): void {
    this.cost += length - this.lengths[net];
    this.lengths[net] = length;
  }
}

/** Swaps a random block with what is on any other site of its type, and costs the nets of both anew. */
export class Annealer {
  readonly movable: Int32Array;
  private readonly occupants: Int32Array;
  private readonly slotsOfType: Int32Array[];
  private readonly netsOfBlock: Int32Array[];
  private readonly nets: number[] = [];

  /** Works on the initial assignment in place. Pads stay, since the cost and the router choose their slots. */
  constructor(
    private readonly initial: InitialPlacement,
    readonly costs: NetCost,
    private readonly random: Random,
  ) {
    const { problem, slots, assignment, locked } = initial;
    const { netlist, kindOfBlock } = problem.circuit;
    const isRouted = (net: number): boolean => !netlist.isGlobal[net];
    this.movable = indicesWhere(assignment.length, (block) => !locked[block] && !isPad(kindOfBlock[block]));
    this.occupants = slots.occupants(assignment);
    this.slotsOfType = problem.device.siteTypes.map((_, type) => slots.ofType(type));
    this.netsOfBlock = Array.from(assignment, (_, block) => netsOf(netlist, block).filter(isRouted));
    for (let net = 0; net < netlist.netCount; net++) if (isRouted(net)) costs.add(net);
  }

  /** Tries one swap, and returns whether it was accepted. */
  trySwap(temperature: number): boolean {
    const { costs, nets, random, initial } = this;
    const block = this.movable[random.below(this.movable.length)];
    const source = initial.assignment[block];
    const choices = this.slotsOfType[initial.slots.type[source]];
    const target = choices[random.below(choices.length)];
    const other = this.occupants[target];
    if (target === source || !this.mayGo(block, target) || !this.mayGo(other, source)) return false;
    nets.length = 0;
    for (const net of this.netsOfBlock[block]) nets.push(net);
    for (const net of this.netsOfBlock[other] ?? []) if (!nets.includes(net)) nets.push(net);
    // The draw of Metropolis's test is made first and turned into a limit on the cost. Each net only adds to the cost,
    // so most swaps can be rejected before all of their nets are routed.
    const limit = costs.cost - temperature * log(1 - random.fraction());
    for (const net of nets) costs.remove(net);
    this.exchange(source, target);
    for (let at = 0; at < nets.length && costs.cost <= limit; at++) costs.add(nets[at]);
    if (costs.cost <= limit) return true;
    this.exchange(source, target);
    for (const net of nets) costs.restore(net);
    return false;
  }

  private mayGo(block: number, slot: number): boolean {
    const { slots, locked, inRegion } = this.initial;
    return block < 0 || (!locked[block] && inRegion(block, slots.x[slot], slots.y[slot]));
  }

  private exchange(one: number, other: number): void {
    const { occupants, initial } = this;
    const block = occupants[one];
    occupants[one] = occupants[other];
    occupants[other] = block;
    if (occupants[one] >= 0) initial.assignment[occupants[one]] = one;
    if (occupants[other] >= 0) initial.assignment[occupants[other]] = other;
  }
}
