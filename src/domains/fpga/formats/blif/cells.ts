// Reads BLIF as a netlist of cells, for the packer.

import { InputError, quote } from '../../../../core/errors.ts';
import type { Findings } from '../../../../core/findings.ts';
import { baseName } from '../../../../formats/text/paths.ts';
import type { Statement } from '../../../../formats/text/statements.ts';
import { Lexicon } from '../../../../formats/text/words/lexicon.ts';
import { type Architecture, Model, modelPorts } from '../../architecture/architecture.ts';
import { checkLimit, type Logic, type StatedCell, type StatedPin, standardPin } from '../../netlist/cells.ts';
import { checkDrivers, cleaned, link } from '../../netlist/link.ts';
import {
  type Binding,
  type BlifDesign,
  BlifParser,
  type BlifSink,
  type Latch,
  OPEN_PIN,
  type Parsed,
  UNCONNECTED,
} from './parser.ts';

type OpenCell = { -readonly [Key in keyof StatedCell]: StatedCell[Key] };

class Cells implements BlifSink {
  readonly cells: OpenCell[] = [];
  readonly names = new Lexicon();
  private readonly models: ReturnType<typeof modelPorts>;
  private readonly driven = new Set<string>();
  private pinCount = 0;
  /** The inputs of the last LUT, including the open ones. */
  private lutInputs: readonly number[] = [];

  constructor(
    private readonly file: string,
    private readonly architecture: Architecture,
  ) {
    this.models = modelPorts(architecture);
  }

  input(net: number, line: number): void {
    this.add(Model.input, [this.pin('output', net)], line);
  }

  output(net: number, line: number): void {
    this.add(Model.output, [this.pin('input', net)], line).name = `out:${this.names.at(net)}`;
  }

  clock(net: number, line: number): void {
    if (!this.driven.has(this.names.at(net))) this.input(net, line);
  }

  lut(inputs: readonly number[], output: number, line: number): void {
    const pins = inputs.filter((net) => net !== OPEN_PIN).map((net, bit) => this.pin('input', net, bit));
    this.lutInputs = inputs;
    this.add(Model.lut, [...pins, this.pin('output', output)], line);
  }

  /** An open input counts as 0. */
  row(inputs: string, output: string): void {
    const cell = this.cells[this.cells.length - 1];
    let columns = inputs;
    if (cell.pins.length <= inputs.length) {
      const isOpen = (column: number): boolean => this.lutInputs[column] === OPEN_PIN;
      const needsOne = [...inputs].some((value, column) => value === '1' && isOpen(column));
      columns = [...inputs].filter((_, column) => !isOpen(column)).join('');
      if (needsOne) return;
    }
    cell.detail += columns ? `${columns} ${output}\n` : `${output}\n`;
  }

  latch({ input, output, clock, type, initial }: Latch, line: number): void {
    const pins = [this.pin('input', input), this.pin('output', output)];
    if (clock !== undefined) pins.push(this.pin('clock', clock));
    this.add(Model.latch, pins, line).detail = `${type} ${initial}`;
  }

  hasHardCell(model: string): boolean {
    return this.models.has(model);
  }

  hardCell(model: string, formals: readonly Binding[], at: Statement): void {
    const ports = model.startsWith('.') ? undefined : this.models.get(model);
    const architecture = baseName(this.architecture.file);
    if (!ports) throw new InputError(`${architecture} has no block for cells of the model ${quote(model)}`, at);
    const pins = new Map<string, StatedPin>();
    for (const [formal, net] of formals) {
      if (net === UNCONNECTED) continue;
      const [, port = formal, index = '0'] = /^(.+)\[(\d{1,6})\]$/.exec(formal) ?? [];
      const bit = Number(index);
      const { role, width = 0 } = ports.get(port) ?? {};
      if (!role || bit >= width)
        throw new InputError(`no ${quote(model)} of ${architecture} has the pin ${quote(formal)}`, at);
      if (pins.has(`${port} ${bit}`)) throw new InputError(`the pin ${quote(formal)} is connected twice`, at);
      pins.set(`${port} ${bit}`, { port, bit, role, net });
    }
    this.add(model, [...pins.values()], at.line);
  }

  annotate(words: readonly string[]): void {
    const cell = this.cells.at(-1);
    if (cell && words[0] === '.cname') cell.name = words[1];
    else if (cell && !cell.model.startsWith('.')) cell.detail += `${words.join(' ')}\n`;
  }

  private pin(role: StatedPin['role'], net: number, bit?: number): StatedPin {
    return standardPin(role, this.names.at(net), bit);
  }

  private add(model: string, pins: readonly StatedPin[], line: number): OpenCell {
    this.pinCount += pins.length;
    checkLimit(this.cells.length, 'blocks', this.file, line);
    checkLimit(this.pinCount, 'pins', this.file, line);
    for (const { role, net } of pins) if (role === 'output') this.driven.add(net);
    const cell = { name: '', model, line, pins, detail: '' };
    this.cells.push(cell);
    return cell;
  }
}

export function readCells(design: BlifDesign, architecture: Architecture, findings: Findings): Logic & Parsed {
  const { file } = design.top;
  const sink = new Cells(file, architecture);
  const { cutOff, hasFunctions } = new BlifParser(design, sink, findings).parse();
  // Unused logic may read undriven nets, so drivers are normally checked after it is dropped. In a file that may be cut
  // off, an undriven net is a sign of the cut, so they are checked first.
  if (cutOff) checkDrivers(file, sink.cells, `; ${cutOff}`);
  if (cutOff) findings.warn(cutOff, { file });
  return { ...link(file, cleaned(file, sink.cells, architecture.dialect !== 'vtr7', findings.warn)), hasFunctions };
}
