// Packs BLIF for a LUT array, with one LUT and one flip-flop to a block, as `t-vpack -no_clustering` does. It builds
// the circuit while the file is parsed, without a netlist of cells, since such designs have up to a million blocks.

import { InputError, type Location, quote, type Warn } from '../../../core/errors.ts';
import type { Findings } from '../../../core/findings.ts';
import { IntList } from '../../../core/lists.ts';
import type { Lexicon } from '../../../formats/text/words/lexicon.ts';
import { type BlifDesign, BlifParser, type BlifSink, type Latch, OPEN_PIN } from '../formats/blif/parser.ts';
import { type Circuit, Kind } from '../model.ts';
import { CircuitBuilder } from '../netlist/circuit-builder.ts';
import type { StatedCircuit } from '../netlist/stated-circuit.ts';

class LutBlocks implements BlifSink {
  /** Each flip-flop's block, followed by its input net. */
  private readonly latches = new IntList();
  private readonly constants = new Set<number>();
  readonly names: Lexicon;

  constructor(private readonly builder: CircuitBuilder) {
    this.names = builder.names;
  }

  input(net: number, line: number): void {
    this.addSource(net, Kind.input, line);
  }

  output(net: number, line: number): void {
    this.builder.addBlock(this.names.add(`out:${this.names.at(net)}`), Kind.output, line);
    this.builder.read(net);
  }

  clock(net: number, line: number): void {
    if (this.builder.driverOf(net) < 0) this.input(net, line);
  }

  lut(pins: readonly number[], output: number, line: number): void {
    const block = this.addSource(output, Kind.lut, line);
    let inputs = 0;
    for (const net of pins) {
      if (net === OPEN_PIN) continue;
      this.builder.read(net);
      inputs++;
    }
    if (inputs === 0) this.constants.add(block);
    this.builder.noteLut(inputs, line);
  }

  latch({ input, output, clock }: Latch, line: number): void {
    this.latches.push(this.builder.addBlock(output, Kind.flipFlop, line));
    this.latches.push(input);
    this.builder.read(input);
    this.builder.drive(output);
    if (clock === undefined) return;
    this.builder.markGlobal(clock);
    this.builder.read(clock, true);
  }

  hasHardCell(): boolean {
    return false;
  }

  hardCell(model: string, _: unknown, at: Location): void {
    throw new InputError(`an array of single LUTs has no hard block for ${quote(model)}; use an XML architecture`, at);
  }

  /** Placement does not depend on what a LUT computes, and blocks are named after their nets. */
  row(): void {}
  annotate(): void {}

  /** A LUT that feeds one flip-flop and nothing else shares its block. */
  pairFlipFlops(circuit: StatedCircuit): void {
    for (let at = 0; at < this.latches.length; at += 2) {
      const block = this.latches.at(at);
      const input = this.latches.at(at + 1);
      if (
        circuit.isKept(block) &&
        circuit.readersOf(input) === 1 &&
        circuit.kindOf(circuit.driverOf(input)) === Kind.lut
      )
        circuit.absorb(input, block, Kind.lutAndFlipFlop);
    }
  }

  dropUnused(circuit: StatedCircuit, warn: Warn): void {
    const unread = circuit.unreadNets();
    const inputs = unread.filter((net) => circuit.kindOf(circuit.driverOf(net)) === Kind.input);
    const constants = unread.filter((net) => this.constants.has(circuit.driverOf(net)));
    for (const net of [...inputs, ...constants]) circuit.remove(circuit.driverOf(net));
    circuit.warnOfNets(inputs, 'unused input', 'dropped', warn);
    // Yosys writes its constants into every file.
    const own = constants.filter((net) => !/^\$(false|true|undef)$/.test(circuit.nameOf(net)));
    circuit.warnOfNets(own, 'unused constant', 'dropped', warn);
    const others = unread.filter((net) => circuit.isKept(circuit.driverOf(net)));
    circuit.warnOfNets(others, 'block', 'placed although nothing reads the output', warn);
  }

  /** A block takes the name of the net that it drives, as in T-VPack. */
  private addSource(net: number, kind: Kind, line: number): number {
    const block = this.builder.addBlock(net, kind, line);
    this.builder.drive(net);
    return block;
  }
}

export function packSingleLuts(design: BlifDesign, findings: Findings): Circuit {
  const [{ file }, { warn }] = [design.top, findings];
  const builder = new CircuitBuilder(file, design.top.text.length);
  const sink = new LutBlocks(builder);
  const { cutOff } = new BlifParser(design, sink, findings).parse();
  const circuit = builder.finish();
  if (!cutOff)
    circuit.warnOfNets(circuit.dropDeadEnds(), 'block', 'dropped, with an undriven input and no reader', warn);
  circuit.checkDrivers(cutOff ? `; ${cutOff}` : '');
  if (cutOff) warn(cutOff, { file });
  sink.pairFlipFlops(circuit);
  sink.dropUnused(circuit, warn);
  return circuit.build();
}
