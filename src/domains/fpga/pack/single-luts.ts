// Packs BLIF for a LUT array, with one LUT and one flip-flop to a block, as `t-vpack -no_clustering` does. It builds
// the circuit while the file is parsed, without a netlist of cells, since such designs have up to a million blocks.

import { InputError, type Location, quote, type Warn } from '../../../core/errors.ts';
import type { Findings } from '../../../core/findings.ts';
import { type BlifDesign, BlifParser, type BlifSink, type Latch, UNCONNECTED } from '../formats/blif/parser.ts';
import { type Circuit, Kind } from '../model.ts';
import { CircuitBuilder, type Net } from '../netlist/circuit-builder.ts';

class LutBlocks implements BlifSink {
  private readonly latches: { readonly block: number; readonly input: Net }[] = [];
  private readonly constants = new Set<number>();

  constructor(private readonly builder: CircuitBuilder) {}

  input(name: string, line: number): void {
    this.addSource(name, Kind.input, line);
  }

  output(name: string, line: number): void {
    this.builder.read(this.builder.addBlock(`out:${name}`, Kind.output, line), this.builder.net(name), line);
  }

  clock(name: string, line: number): void {
    if (this.builder.net(name).driver < 0) this.input(name, line);
  }

  lut(pins: readonly string[], output: string, line: number): void {
    const block = this.addSource(output, Kind.lut, line);
    const inputs = pins.filter((name) => name !== UNCONNECTED);
    for (const name of inputs) this.builder.read(block, this.builder.net(name), line);
    if (inputs.length === 0) this.constants.add(block);
    this.builder.noteLut(inputs.length, line);
  }

  latch(latch: Latch, line: number): void {
    const input = this.builder.net(latch.input);
    const block = this.addSource(latch.output, Kind.flipFlop, line);
    this.builder.read(block, input, line);
    this.latches.push({ block, input });
    if (latch.clock === undefined) return;
    const clock = this.builder.net(latch.clock);
    clock.global = true;
    this.builder.read(block, clock, line);
    this.builder.blocks[block].clock = clock.id;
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
  pairFlipFlops(): void {
    const { blocks } = this.builder;
    const flipFlopOfLut = new Map<number, number>();
    for (const { block, input } of this.latches) {
      if (blocks[block].removed || input.readers !== 1 || blocks[input.driver].kind !== Kind.lut) continue;
      flipFlopOfLut.set(input.driver, block);
      blocks[block].kind = Kind.lutAndFlipFlop;
      // The net now lies inside the block.
      input.driver = -1;
    }
    this.builder.merge(flipFlopOfLut);
  }

  dropUnused(warn: Warn): void {
    const { builder } = this;
    const unread = builder.unreadNets();
    const inputs = unread.filter((net) => builder.blocks[net.driver].kind === Kind.input);
    const constants = unread.filter((net) => this.constants.has(net.driver));
    for (const net of [...inputs, ...constants]) builder.blocks[net.driver].removed = true;
    builder.warnOfNets(inputs, 'unused input', 'dropped', warn);
    // Yosys writes its constants into every file.
    const own = constants.filter(({ name }) => !/^\$(false|true|undef)$/.test(name));
    builder.warnOfNets(own, 'unused constant', 'dropped', warn);
    builder.warnOfNets(builder.unreadNets(), 'block', 'placed although nothing reads the output', warn);
  }

  /** A block takes the name of the net that it drives, as in T-VPack. */
  private addSource(name: string, kind: Kind, line: number): number {
    const block = this.builder.addBlock(name, kind, line);
    this.builder.drive(block, this.builder.net(name), line);
    return block;
  }
}

export function packSingleLuts(design: BlifDesign, findings: Findings): Circuit {
  const [{ file }, { warn }] = [design.top, findings];
  const builder = new CircuitBuilder(file);
  const sink = new LutBlocks(builder);
  const { cutOff } = new BlifParser(design, sink, findings).parse();
  if (!cutOff)
    builder.warnOfNets(builder.dropDeadEnds(), 'block', 'dropped, with an undriven input and no reader', warn);
  builder.checkDrivers(cutOff ? `; ${cutOff}` : '');
  if (cutOff) warn(cutOff, { file });
  sink.pairFlipFlops();
  sink.dropUnused(warn);
  return builder.build();
}
