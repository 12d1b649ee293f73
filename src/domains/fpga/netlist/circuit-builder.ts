import { InputError, quote } from '../../../core/errors.ts';
import { IntList } from '../../../core/lists.ts';
import { Lexicon } from '../../../formats/text/words/lexicon.ts';
import type { Point } from '../architecture/device.ts';
import { Kind } from '../model.ts';
import { checkLimit } from './cells.ts';
import { CLOCKS, DRIVES, ROLE_BITS, StatedCircuit } from './stated-circuit.ts';

/** About how much of a netlist file each takes. */
const CHARACTERS_PER = { name: 64, block: 32, pin: 12 };

/**
 * Collects blocks and pins from a netlist file. Blocks and nets go by the numbers of their names in `names`, and
 * everything is kept in lists of integers, since a design may have a million blocks.
 */
export class CircuitBuilder {
  readonly names: Lexicon;
  private readonly nameOfBlock: IntList;
  private readonly kindOfBlock: IntList;
  private readonly lineOfBlock: IntList;
  private readonly lineOfPins: IntList;
  private readonly firstPin: IntList;
  private readonly pins: IntList;
  private readonly pinNumbers: IntList;
  private readonly pinPlaces = new Map<number, Point>();
  private readonly driverOfNet: IntList;
  private readonly globals = new Set<number>();
  private flipFlops = 0;
  private widestLut = { inputs: 0, line: 1 };

  /** The lists are made for a file of `characters`, since growing them is slow and unused room costs no memory. */
  constructor(
    private readonly file: string,
    characters = 0,
  ) {
    const listFor = (charactersEach: number): IntList => new IntList(Math.floor(characters / charactersEach));
    this.names = new Lexicon(Math.floor(characters / CHARACTERS_PER.name));
    this.nameOfBlock = listFor(CHARACTERS_PER.block);
    this.kindOfBlock = listFor(CHARACTERS_PER.block);
    this.lineOfBlock = listFor(CHARACTERS_PER.block);
    this.lineOfPins = listFor(CHARACTERS_PER.block);
    this.firstPin = listFor(CHARACTERS_PER.block);
    this.driverOfNet = listFor(CHARACTERS_PER.block);
    this.pins = listFor(CHARACTERS_PER.pin);
    this.pinNumbers = listFor(CHARACTERS_PER.pin);
  }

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
