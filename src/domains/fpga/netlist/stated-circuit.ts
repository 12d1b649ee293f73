import { InputError, quote, quoteSome, type Warn } from '../../../core/errors.ts';
import { accumulate, connect } from '../../../core/netlist.ts';
import { countOf } from '../../../core/text.ts';
import type { Lexicon } from '../../../formats/text/words/lexicon.ts';
import type { Point } from '../architecture/device.ts';
import type { Circuit, Kind } from '../model.ts';
import { checkLimit } from './cells.ts';

// A pin is the number of its net, with its role in the lowest bits.
export const DRIVES = 1;
export const CLOCKS = 2;
export const ROLE_BITS = 2;

const REMOVED = -1;

/** What a `CircuitBuilder` has collected. A net's number is that of its name. */
interface Statements extends Pick<Circuit, 'file' | 'lineOfBlock' | 'widestLut'> {
  readonly names: Lexicon;
  readonly nameOfBlock: Int32Array;
  readonly kindOfBlock: Int32Array;
  readonly lineOfPins: Int32Array;
  /** The pins of block b are `firstPin[b]` up to `firstPin[b + 1]`. */
  readonly firstPin: Int32Array;
  readonly pins: Int32Array;
  /** It ends with the last pin that has a number. */
  readonly pinNumbers: Int32Array;
  readonly pinPlaces: ReadonlyMap<number, Point>;
  readonly driverOfNet: Int32Array;
  readonly globals: ReadonlySet<number>;
}

/** The blocks and nets as a file states them, with the rules that every netlist format shares. */
export class StatedCircuit {
  /** The nets in the order of their first pins. */
  private readonly nets: Int32Array;
  private readonly readersOfNet: Int32Array;
  /** For each block, the block that has its pins: itself, one that it was merged into, or none. */
  private readonly holders: Int32Array;

  constructor(private readonly stated: Statements) {
    const { names, pins, nameOfBlock } = stated;
    const nets = new Int32Array(names.count);
    const counts = new Int32Array(names.count).fill(-1);
    let netCount = 0;
    for (let pin = 0; pin < pins.length; pin++) {
      const net = pins[pin] >> ROLE_BITS;
      if (counts[net] < 0) nets[netCount++] = net;
      counts[net] = Math.max(counts[net], 0) + 1 - (pins[pin] & DRIVES);
    }
    this.nets = nets.subarray(0, netCount);
    this.readersOfNet = counts;
    this.holders = new Int32Array(nameOfBlock.length);
    for (let block = 0; block < nameOfBlock.length; block++) this.holders[block] = block;
  }

  nameOf(net: number): string {
    return this.stated.names.at(net);
  }

  /** The block that drives a net, or -1. */
  driverOf(net: number): number {
    return this.stated.driverOfNet[net];
  }

  readersOf(net: number): number {
    return this.readersOfNet[net];
  }

  kindOf(block: number): number {
    return this.stated.kindOfBlock[block];
  }

  /** The line of the block that drives a net. */
  lineOf(net: number): number {
    return this.stated.lineOfBlock[this.driverOf(net)];
  }

  isKept(block: number): boolean {
    return this.holders[block] === block;
  }

  /** Removes a block with its pins and the nets that it drives. */
  remove(block: number): void {
    this.holders[block] = REMOVED;
  }

  /** Moves the driver of a net into the block that reads it, which becomes of another kind. The net then lies inside. */
  absorb(net: number, reader: number, kind: Kind): void {
    this.holders[this.driverOf(net)] = reader;
    this.stated.kindOfBlock[reader] = kind;
  }

  /** `hint` is added to the message, for a file that gave other signs of being incomplete. */
  checkDrivers(hint: string): void {
    const undriven = this.netsWhere((net) => this.driverOf(net) < 0 && this.readersOfNet[net] > 0);
    if (undriven.length === 0) return;
    const { pins, firstPin, lineOfPins } = this.stated;
    const others = undriven.length > 1 ? `, like ${countOf(undriven.length - 1, 'other net')}` : '';
    const pin = pins.findIndex((each) => each >> ROLE_BITS === undriven[0]);
    const line = lineOfPins[firstPin.findLastIndex((first) => first <= pin)];
    throw this.error(`net ${quote(this.nameOf(undriven[0]))} is used here but is undriven${others}${hint}`, line);
  }

  /**
   * Removes the blocks that read an undriven net and have no reader, such as aliases of dead wires. Returns the nets
   * that they drove.
   */
  dropDeadEnds(): number[] {
    const { pins, firstPin } = this.stated;
    const readBy = (block: number): Int32Array =>
      pins
        .subarray(firstPin[block], firstPin[block + 1])
        .filter((pin) => !(pin & DRIVES))
        .map((pin) => pin >> ROLE_BITS);
    const dead = this.unreadNets().filter((net) => readBy(this.driverOf(net)).some((read) => this.driverOf(read) < 0));
    for (const net of dead) {
      this.remove(this.driverOf(net));
      for (const read of readBy(this.driverOf(net))) this.readersOfNet[read]--;
    }
    return dead;
  }

  /** Nets that are driven but never read. */
  unreadNets(): number[] {
    return this.netsWhere((net) => this.readersOfNet[net] === 0 && this.isLive(net));
  }

  warnOfNets(nets: readonly number[], noun: string, what: string, warn: Warn): void {
    if (nets.length === 0) return;
    const at = { file: this.stated.file, line: this.lineOf(nets[0]) };
    warn(`${countOf(nets.length, noun)} ${what}: ${quoteSome(nets.map((net) => this.nameOf(net)))}`, at);
  }

  /** Leaves out removed blocks, with their pins and the nets that they drove. */
  build(): Circuit {
    const { file, names, globals, widestLut } = this.stated;
    const { blockIndex, blockNames, kindOfBlock, lineOfBlock } = this.keptBlocks();
    const netIndex = new Int32Array(names.count).fill(-1);
    const live = new Int32Array(this.nets.length);
    let netCount = 0;
    for (let at = 0; at < live.length; at++) if (this.isLive(this.nets[at])) live[netCount++] = this.nets[at];
    for (let net = 0; net < netCount; net++) netIndex[live[net]] = net;
    const netNames = names.list(live.subarray(0, netCount));
    const isGlobal = new Uint8Array(netCount);
    for (const net of globals) if (netIndex[net] >= 0) isGlobal[netIndex[net]] = 1;
    const { netStart, blockOfPin, ...ofPins } = this.pinsByNet(blockIndex, blockNames.length, netIndex, netCount);
    const netlist = { ...connect(blockNames.length, netStart, blockOfPin, isGlobal), blockNames, netNames };
    return { file, netlist, kindOfBlock, lineOfBlock, widestLut, ...ofPins };
  }

  private keptBlocks() {
    const { holders, stated } = this;
    const { names, nameOfBlock } = stated;
    const blockIndex = new Int32Array(holders.length).fill(-1);
    const lineOfName = new Int32Array(names.count);
    const own = new Int32Array(holders.length);
    const kinds = new Uint8Array(holders.length);
    const lines = new Int32Array(holders.length);
    let count = 0;
    for (let block = 0; block < holders.length; block++) {
      if (holders[block] !== block) continue;
      const name = nameOfBlock[block];
      const line = stated.lineOfBlock[block];
      if (lineOfName[name] > 0)
        throw this.error(`block ${quote(names.at(name))} is already defined on line ${lineOfName[name]}`, line);
      lineOfName[name] = line;
      own[count] = name;
      kinds[count] = stated.kindOfBlock[block];
      lines[count] = line;
      blockIndex[block] = count++;
    }
    if (count === 0) throw this.error('expected a netlist, found no blocks', 1);
    checkLimit(count - 1, 'blocks', stated.file, lines[count - 1]);
    const blockNames = names.list(own.subarray(0, count));
    return { blockIndex, blockNames, kindOfBlock: kinds.slice(0, count), lineOfBlock: lines.slice(0, count) };
  }

  /** Sorts the pins by net, each net's driver first. */
  private pinsByNet(blockIndex: Int32Array, blockCount: number, netIndex: Int32Array, netCount: number) {
    const { holders, stated } = this;
    const { pins, firstPin } = stated;
    const netStart = new Int32Array(netCount + 1);
    for (let block = 0; block < holders.length; block++) {
      if (holders[block] === REMOVED) continue;
      for (let pin = firstPin[block]; pin < firstPin[block + 1]; pin++) {
        const net = netIndex[pins[pin] >> ROLE_BITS];
        if (net >= 0) netStart[net + 1]++;
      }
    }
    const lastPin = accumulate(netStart).slice();
    const pinCount = netStart[netCount];
    const blockOfPin = new Int32Array(pinCount);
    const clockOfBlock = new Int32Array(blockCount).fill(-1);
    const pinNumbers = stated.pinNumbers.length > 0 ? new Int32Array(pinCount).fill(-1) : undefined;
    const pinPlaces = stated.pinPlaces.size > 0 ? new Uint8Array(2 * pinCount) : undefined;
    for (let block = 0; block < holders.length; block++) {
      if (holders[block] === REMOVED) continue;
      const holder = blockIndex[holders[block]];
      for (let pin = firstPin[block]; pin < firstPin[block + 1]; pin++) {
        const net = netIndex[pins[pin] >> ROLE_BITS];
        if (net < 0) continue;
        const at = pins[pin] & DRIVES ? netStart[net] : ++lastPin[net];
        blockOfPin[at] = holder;
        if (pins[pin] & CLOCKS) clockOfBlock[holder] = net;
        if (pinNumbers && pin < stated.pinNumbers.length) pinNumbers[at] = stated.pinNumbers[pin];
        pinPlaces?.set(stated.pinPlaces.get(pin) ?? [], 2 * at);
      }
    }
    return { netStart, blockOfPin, clockOfBlock, pinPlaces, pinNumbers };
  }

  private netsWhere(test: (net: number) => boolean): number[] {
    const found: number[] = [];
    for (let at = 0; at < this.nets.length; at++) if (test(this.nets[at])) found.push(this.nets[at]);
    return found;
  }

  private isLive(net: number): boolean {
    return this.driverOf(net) >= 0 && this.isKept(this.driverOf(net));
  }

  private error(message: string, line?: number): InputError {
    return new InputError(message, { file: this.stated.file, line });
  }
}
