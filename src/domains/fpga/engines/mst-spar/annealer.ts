import { indicesWhere, netsOf } from '../../../../core/netlist.ts';
import { log } from '../../../../core/portable-math.ts';
import type { Random } from '../../../../core/random.ts';
import { regionIndex } from '../../../../core/restrictions.ts';
import { holdsSite } from '../../architecture/sites.ts';
import { isPad } from '../../model.ts';
import type { Beginning } from '../start.ts';
import type { NetCost } from './costs.ts';

/** Swaps a random block with what is on any other site of its type, and costs the nets of both anew. */
export class Annealer {
  readonly movable: Int32Array;
  private readonly occupants: Int32Array;
  private readonly slotsOfType: Int32Array[];
  private readonly regionOfBlock: Int32Array;
  private readonly netsOfBlock: Int32Array[];
  private readonly nets: number[] = [];

  /** Works on the beginning's assignment in place. It leaves the pads to the cost and the router. */
  constructor(
    private readonly beginning: Beginning,
    readonly costs: NetCost,
    private readonly random: Random,
  ) {
    const { problem, slots, assignment, restrictions } = beginning;
    const { netlist } = problem.circuit;
    this.movable = indicesWhere(
      assignment.length,
      (block) => !restrictions.locked?.[block] && !isPad(problem.circuit.kindOfBlock[block]),
    );
    this.occupants = slots.occupants(assignment);
    this.slotsOfType = problem.device.siteTypes.map((_, type) =>
      indicesWhere(slots.count, (slot) => slots.type[slot] === type),
    );
    this.regionOfBlock = regionIndex(assignment.length, restrictions.regions);
    this.netsOfBlock = Array.from(assignment, (_, block) =>
      netsOf(netlist, block).filter((net) => !netlist.isGlobal[net]),
    );
    for (let net = 0; net < netlist.netCount; net++) if (!netlist.isGlobal[net]) costs.add(net);
  }

  /** Whether the swap was accepted. */
  trySwap(temperature: number): boolean {
    const { costs, nets, random, beginning } = this;
    const block = this.movable[random.below(this.movable.length)];
    const source = beginning.assignment[block];
    const choices = this.slotsOfType[beginning.slots.type[source]];
    const target = choices[random.below(choices.length)];
    const other = this.occupants[target];
    if (target === source || !this.mayGo(block, target) || !this.mayGo(other, source)) return false;
    nets.length = 0;
    for (const net of this.netsOfBlock[block]) nets.push(net);
    for (const net of this.netsOfBlock[other] ?? []) if (!nets.includes(net)) nets.push(net);
    // Metropolis's test, with the draw made first: a net only adds to the cost, so most swaps fail before all are routed.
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
    const { slots, restrictions } = this.beginning;
    if (block < 0) return true;
    const region = restrictions.regions?.[this.regionOfBlock[block]];
    return !restrictions.locked?.[block] && (!region || holdsSite(region.box, slots.x[slot], slots.y[slot]));
  }

  private exchange(one: number, other: number): void {
    const { occupants, beginning } = this;
    const block = occupants[one];
    occupants[one] = occupants[other];
    occupants[other] = block;
    if (occupants[one] >= 0) beginning.assignment[occupants[one]] = one;
    if (occupants[other] >= 0) beginning.assignment[occupants[other]] = other;
  }
}
