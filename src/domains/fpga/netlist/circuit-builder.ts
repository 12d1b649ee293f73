import { InputError, quote, quoteSome, type Warn } from '../../../core/errors.ts';
import { accumulate, connect } from '../../../core/netlist.ts';
import { countOf } from '../../../core/text.ts';
import type { Circuit, Kind } from '../model.ts';
import { checkLimit } from './cells.ts';

interface Block {
  name: string;
  kind: Kind;
  clock: number;
  readonly line: number;
  removed: boolean;
}

/** What a packed netlist says of a pin: its number on its block, and its column and row there. */
interface Pin {
  readonly number: number;
  readonly place?: readonly [number, number];
}

export interface Net {
  readonly id: number;
  readonly name: string;
  /** The driving block, or -1. */
  driver: number;
  readers: number;
  firstReadLine: number;
  global: boolean;
}

/** Collects blocks and pins from a netlist file, and holds the rules that every netlist format shares. */
export class CircuitBuilder {
  readonly blocks: Block[] = [];
  readonly nets: Net[] = [];
  private readonly netByName = new Map<string, Net>();
  private readerBlocks: number[] = [];
  private readonly readerNets: number[] = [];
  /** The pins that the file describes. Drivers are indexed by net, and readers like `readerNets`. */
  private readonly driverPins: (Pin | undefined)[] = [];
  private readonly readerPins: (Pin | undefined)[] = [];
  private widestLut = { inputs: 0, line: 1 };

  constructor(private readonly file: string) {}

  net(name: string): Net {
    let net = this.netByName.get(name);
    if (!net) {
      net = { id: this.nets.length, name, driver: -1, readers: 0, firstReadLine: 0, global: false };
      checkLimit(this.nets.length + this.readerNets.length, 'pins', this.file);
      this.netByName.set(name, net);
      this.nets.push(net);
    }
    return net;
  }

  addBlock(name: string, kind: Kind, line: number): number {
    checkLimit(this.blocks.length, 'blocks', this.file, line);
    return this.blocks.push({ name, kind, line, clock: -1, removed: false }) - 1;
  }

  drive(block: number, net: Net, line: number, pin?: Pin): void {
    const first = net.driver < 0 ? undefined : this.blocks[net.driver];
    if (first) throw this.error(`net ${quote(net.name)} is driven twice: here and on line ${first.line}`, line);
    net.driver = block;
    if (pin) this.driverPins[net.id] = pin;
  }

  read(block: number, net: Net, line: number, pin?: Pin): void {
    checkLimit(this.nets.length + this.readerNets.length, 'pins', this.file, line);
    if (net.readers++ === 0) net.firstReadLine = line;
    if (pin) this.readerPins[this.readerBlocks.length] = pin;
    this.readerBlocks.push(block);
    this.readerNets.push(net.id);
  }

  noteLut(inputs: number, line: number): void {
    if (inputs > this.widestLut.inputs) this.widestLut = { inputs, line };
  }

  /** `hint` is added to the message, for a file that gave other signs of being incomplete. */
  checkDrivers(hint: string): void {
    const undriven = this.nets.filter((net) => net.driver < 0 && net.readers > 0);
    if (undriven.length === 0) return;
    const others = undriven.length > 1 ? `, like ${countOf(undriven.length - 1, 'other net')}` : '';
    const [{ name, firstReadLine }] = undriven;
    throw this.error(`net ${quote(name)} is used here but is undriven${others}${hint}`, firstReadLine);
  }

  /**
   * Removes the blocks that read an undriven net and have no reader, such as aliases of dead wires. Returns the nets
   * that they drove.
   */
  dropDeadEnds(): Net[] {
    const { nets, blocks, readerNets, readerBlocks } = this;
    const onUndriven = new Set(readerBlocks.filter((_, reading) => nets[readerNets[reading]].driver < 0));
    const dead = nets.filter(({ driver, readers }) => readers === 0 && onUndriven.has(driver));
    for (const { driver } of dead) blocks[driver].removed = true;
    if (dead.length > 0)
      for (const [reading, block] of readerBlocks.entries())
        if (blocks[block].removed) nets[readerNets[reading]].readers--;
    return dead;
  }

  /** Nets that are driven but never read. */
  unreadNets(): Net[] {
    return this.nets.filter((net) => net.readers === 0 && this.isLive(net));
  }

  warnOfNets(nets: readonly Net[], noun: string, what: string, warn: Warn): void {
    if (nets.length === 0) return;
    const at = { file: this.file, line: this.blocks[nets[0].driver].line };
    warn(`${countOf(nets.length, noun)} ${what}: ${quoteSome(nets.map((net) => net.name))}`, at);
  }

  /** Leaves out removed blocks, with their pins and the nets that they drove. */
  build(): Circuit {
    const blocks = this.blocks.filter((block) => !block.removed);
    const nets = this.nets.filter((net) => this.isLive(net));
    if (blocks.length === 0) throw this.error('expected a netlist, found no blocks', 1);
    this.checkNames(blocks);

    let kept = 0;
    const blockIndex = this.blocks.map((block) => (block.removed ? -1 : kept++));
    const netIndex = new Int32Array(this.nets.length).fill(-1);
    for (let index = 0; index < nets.length; index++) netIndex[nets[index].id] = index;
    const room = nets.length + this.readerNets.length;
    const stated = [...this.driverPins, ...this.readerPins];
    const pinPlaces = stated.some((pin) => pin?.place) ? new Uint8Array(2 * room) : undefined;
    const pinNumbers = stated.length > 0 ? new Int32Array(room).fill(-1) : undefined;
    const forEachPin = (visit: (net: number, block: number, pin?: Pin) => void): void => {
      for (const net of nets) visit(netIndex[net.id], blockIndex[net.driver], this.driverPins[net.id]);
      this.readerNets.forEach((net, reading) => {
        const block = blockIndex[this.readerBlocks[reading]];
        if (netIndex[net] >= 0 && block >= 0) visit(netIndex[net], block, this.readerPins[reading]);
      });
    };
    const netStart = new Int32Array(nets.length + 1);
    forEachPin((net) => netStart[net + 1]++);
    const next = accumulate(netStart).slice();
    const blockOfPin = new Int32Array(netStart[nets.length]);
    forEachPin((net, block, pin) => {
      if (pin?.place) pinPlaces?.set(pin.place, 2 * next[net]);
      if (pin && pinNumbers) pinNumbers[next[net]] = pin.number;
      blockOfPin[next[net]++] = block;
    });

    const isGlobal = new Uint8Array(nets.map((net) => Number(net.global)));
    return {
      file: this.file,
      netlist: {
        ...connect(blocks.length, netStart, blockOfPin, isGlobal),
        blockNames: blocks.map((block) => block.name),
        netNames: nets.map((net) => net.name),
      },
      kindOfBlock: new Uint8Array(blocks.map((block) => block.kind)),
      lineOfBlock: new Int32Array(blocks.map((block) => block.line)),
      clockOfBlock: new Int32Array(blocks.map((block) => (block.clock < 0 ? -1 : netIndex[block.clock]))),
      widestLut: this.widestLut,
      pinPlaces,
      pinNumbers,
    };
  }

  /** For each entry of the map, moves every pin of the first block to the second, and removes the first. */
  merge(into: ReadonlyMap<number, number>): void {
    for (const from of into.keys()) this.blocks[from].removed = true;
    this.readerBlocks = this.readerBlocks.map((block) => into.get(block) ?? block);
    for (const net of this.nets) net.driver = into.get(net.driver) ?? net.driver;
  }

  private isLive(net: Net): boolean {
    return net.driver >= 0 && !this.blocks[net.driver].removed;
  }

  private checkNames(blocks: readonly Block[]): void {
    const lineByName = new Map<string, number>();
    for (const { name, line } of blocks) {
      const first = lineByName.get(name);
      if (first !== undefined) throw this.error(`block ${quote(name)} is already defined on line ${first}`, line);
      lineByName.set(name, line);
    }
  }

  private error(message: string, line?: number): InputError {
    return new InputError(message, { file: this.file, line });
  }
}
