import { InputError, quote } from '../../../core/errors.ts';
import { IntList } from '../../../core/lists.ts';
import { Lexicon } from '../../../formats/text/words/lexicon.ts';
import type { Point } from '../architecture/device.ts';
import { Kind } from '../model.ts';
import { checkLimit } from './cells.ts';
import { CLOCKS, DRIVES, ROLE_BITS, StatedCircuit } from './stated-circuit.ts';

/**
 * Collects blocks and pins from a netlist file. Blocks and nets go by the numbers of their names in `names`, and
 * everything is kept in lists of integers, since a design may have a million blocks.
 */
export class CircuitBuilder {
  private readonly nameOfBlock = new IntList();
  private readonly kindOfBlock = new IntList();
  private readonly lineOfBlock = new IntList();
  private readonly lineOfPins = new IntList();
  private readonly firstPin = new IntList();
  private readonly pins = new IntList();
  private readonly pinNumbers = new IntList();
  private readonly pinPlaces = new Map<number, Point>();
  private readonly driverOfNet = new IntList();
  private readonly globals = new Set<number>();
  private flipFlops = 0;
  private widestLut = { inputs: 0, line: 1 };

  constructor(
    private readonly file: string,
    readonly names = new Lexicon(),
  ) {}

  /** The pins that are added next belong to this block. `pinLine` is the line that lists them. */
  addBlock(name: number, kind: Kind, line: number, pinLine = line): number {
    const block = this.nameOfBlock.length;
    // A flip-flop may yet move into the block of its LUT, so flip-flops are counted apart until the circuit is built.
    checkLimit(kind === Kind.flipFlop ? this.flipFlops++ : block - this.flipFlops, 'blocks', this.file, line);
    this.nameOfBlock.push(name);
    this.kindOfBlock.push(kind);
    this.lineOfBlock.push(line);
    this.lineOfPins.push(pinLine);
    this.firstPin.push(this.pins.length);
    return block;
  }

  /** The block that drives a net, or -1. */
  driverOf(net: number): number {
    return net < this.driverOfNet.length ? this.driverOfNet.at(net) : -1;
  }

  drive(net: number): void {
    const first = this.driverOf(net);
    if (first >= 0) {
      const message = `net ${quote(this.names.at(net))} is driven twice: here and on line ${this.lineOfBlock.at(first)}`;
      throw new InputError(message, { file: this.file, line: this.pinLine });
    }
    while (this.driverOfNet.length <= net) this.driverOfNet.push(-1);
    this.driverOfNet.set(net, this.nameOfBlock.length - 1);
    this.addPin(net, DRIVES);
  }

  read(net: number, isClock = false): void {
    this.addPin(net, isClock ? CLOCKS : 0);
  }

  /** Gives the last pin its number on its block, and its column and row there. A packed netlist states these. */
  describePin(number: number, place?: Point): void {
    while (this.pinNumbers.length < this.pins.length - 1) this.pinNumbers.push(-1);
    this.pinNumbers.push(number);
    if (place) this.pinPlaces.set(this.pins.length - 1, place);
  }

  markGlobal(net: number): void {
    this.globals.add(net);
  }

  noteLut(inputs: number, line: number): void {
    if (inputs > this.widestLut.inputs) this.widestLut = { inputs, line };
  }

  /** Nothing may be added after this. */
  finish(): StatedCircuit {
    const { file, names, globals, pinPlaces, widestLut } = this;
    this.firstPin.push(this.pins.length);
    while (this.driverOfNet.length < names.count) this.driverOfNet.push(-1);
    return new StatedCircuit({
      file,
      names,
      nameOfBlock: this.nameOfBlock.view(),
      kindOfBlock: this.kindOfBlock.view(),
      lineOfBlock: this.lineOfBlock.view(),
      lineOfPins: this.lineOfPins.view(),
      firstPin: this.firstPin.view(),
      pins: this.pins.view(),
      pinNumbers: this.pinNumbers.view(),
      pinPlaces,
      driverOfNet: this.driverOfNet.view(),
      globals,
      widestLut,
    });
  }

  private get pinLine(): number {
    return this.lineOfPins.at(this.lineOfPins.length - 1);
  }

  private addPin(net: number, role: number): void {
    checkLimit(this.pins.length, 'pins', this.file, this.pinLine);
    this.pins.push((net << ROLE_BITS) | role);
  }
}
