import { group } from 'd3-array';
import { InputError, quote } from '../../../../core/errors.ts';
import type { Def } from '../../../../formats/lefdef/def.ts';
import type { Net } from '../../../../formats/lefdef/def-items.ts';
import { findPin, type MacroPin, type Master } from '../../../../formats/lefdef/lef.ts';
import type { DefSource } from '../../model.ts';
import type { NetlistBuilder } from '../stated.ts';

/** The name of every net that only joins pins which the router must connect within one component. */
const MUST_JOIN = /^MUSTJOIN$/i;

function pinOf(master: Master, name: string): MacroPin | undefined {
  return master.pins[findPin(master, name) ?? -1];
}

export class DefNets {
  constructor(
    private readonly circuit: NetlistBuilder,
    private readonly def: Def,
    private readonly masters: readonly Master[],
    /** The block of each I/O pin, by the pin's name. */
    private readonly ioBlocks: ReadonlyMap<string, number>,
  ) {}

  addToCircuit(): void {
    const { circuit, def } = this;
    // Each statement is a net of its own, since some converters give all inner nets one name.
    for (const net of def.nets) {
      if (MUST_JOIN.test(net.name) || this.isSupply(net)) continue;
      circuit.addNet(net.name, net.weight);
      for (let at = 0; at < net.ends.length; at += 2) {
        const [owner, name] = [net.ends[at], net.ends[at + 1]];
        const blocks = this.blocksOf(owner, name);
        if (blocks.length === 0 && owner !== '*') {
          const what = this.isIo(owner) ? `the I/O pin ${quote(name)}` : `the component ${quote(owner)}`;
          throw new InputError(`the net ${quote(net.name)} names ${what}, which the design does not have`, net);
        }
        for (const block of blocks) this.addPin(block, name, net);
      }
    }
  }

  /** The nets that have wires. The power grid is not among them, since it does not depend on any one cell. */
  routed(): DefSource['routedNets'] {
    const { nets, specialNets } = this.def;
    const blocksOn = ({ ends }: Net): number[] =>
      ends.flatMap((owner, at) => (at % 2 ? [] : this.blocksOf(owner, ends[at + 1])));
    // A signal may have regular and special wires, and then is in both sections.
    const signals = specialNets.filter((net) => !this.isPowerGrid(net));
    const mixed = group(signals, ({ name }) => name);
    const regular = nets.filter((net) => !mixed.get(net.name)?.push(net) && net.wires.length > 0);
    return [...mixed.values(), ...regular.map((net) => [net])]
      .map((parts) => ({ blocks: parts.flatMap(blocksOn), wires: parts.flatMap(({ wires }) => wires) }))
      .filter(({ wires }) => wires.length > 0);
  }

  hasPowerGrid(): boolean {
    return this.def.specialNets.some((net) => net.wires.length > 0 && this.isPowerGrid(net));
  }

  private isPowerGrid(net: Net): boolean {
    const [owner, name] = net.ends;
    const master = this.masters[this.circuit.blockByName.get(owner) ?? -1];
    return net.isSupply || net.ends.includes('*') || (master !== undefined && pinOf(master, name)?.isSupply === true);
  }

  /** Supplies are often stated without a `USE`, as a net on the supply pin of every component. */
  private isSupply({ isSupply, ends }: Net): boolean {
    const star = isSupply ? -1 : ends.indexOf('*');
    return isSupply || (star >= 0 && this.masters.some((master) => pinOf(master, ends[star + 1] ?? '')?.isSupply));
  }

  /** Keywords may be in any case, but a component may be named "pin". */
  private isIo(owner: string): boolean {
    if (owner.length !== 3 || owner.toUpperCase() !== 'PIN') return false;
    return owner === 'PIN' || !((this.circuit.blockByName.get(owner) ?? Infinity) < this.masters.length);
  }

  /** `*` stands for every component that has the pin. */
  private blocksOf(owner: string, pin: string): number[] {
    const { masters } = this;
    if (owner === '*') return masters.flatMap((master, block) => (pinOf(master, pin) ? block : []));
    const block = this.isIo(owner) ? this.ioBlocks.get(pin) : this.circuit.blockByName.get(owner);
    return block === undefined || this.isIo(owner) !== block >= masters.length ? [] : [block];
  }

  private addPin(block: number, name: string, net: Net): void {
    const { circuit, masters, def } = this;
    if (block >= masters.length) {
      circuit.addPin(block, 0, 0, 0);
      if (def.pins[block - masters.length].direction === 'input') circuit.markDriver();
      return;
    }
    const pin = findPin(masters[block], name);
    if (pin === undefined)
      throw new InputError(`the master ${quote(masters[block].name)} has no pin ${quote(name)}`, net);
    const { x, y, direction } = masters[block].pins[pin];
    circuit.addPin(block, x, y, pin);
    if (direction === 'output') circuit.markDriver();
  }
}
