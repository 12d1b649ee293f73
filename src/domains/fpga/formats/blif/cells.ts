// BLIF as cells, to be packed.
import { InputError, type Location, quote } from '../../../../core/errors.ts';
import type { Findings } from '../../../../core/findings.ts';
import { baseName } from '../../../../formats/text/paths.ts';
import { type Fabric, Model, modelPorts } from '../../architecture/fabric.ts';
import { checkLimit, type Logic, type StatedCell, type StatedPin, standardPin } from '../../netlist/cells.ts';
import { checkDrivers, cleaned, link } from '../../netlist/link.ts';
import { type BlifDesign, type BlifSink, type Latch, type Parsed, parseBlif, UNCONNECTED } from './parser.ts';

type OpenCell = { -readonly [Key in keyof StatedCell]: StatedCell[Key] };

class Cells implements BlifSink {
  readonly cells: OpenCell[] = [];
  private readonly models: ReturnType<typeof modelPorts>;
  private readonly driven = new Set<string>();
  private pinCount = 0;
  /** Of the last LUT, with the open ones. */
  private lutInputs: readonly string[] = [];

  constructor(
    private readonly file: string,
    private readonly fabric: Fabric,
  ) {
    this.models = modelPorts(fabric);
  }

  input(net: string, line: number): void {
    this.add(Model.input, [standardPin('output', net)], line);
  }

  output(net: string, line: number): void {
    this.add(Model.output, [standardPin('input', net)], line).name = `out:${net}`;
  }

  clock(net: string, line: number): void {
    if (!this.driven.has(net)) this.input(net, line);
  }

  lut(inputs: readonly string[], output: string, line: number): void {
    const pins = inputs.filter((net) => net !== UNCONNECTED).map((net, bit) => standardPin('input', net, bit));
    this.lutInputs = inputs;
    this.add(Model.lut, [...pins, standardPin('output', output)], line);
  }

  /** An open input counts as 0. */
  row(inputs: string, output: string): void {
    const cell = this.cells[this.cells.length - 1];
    let columns = inputs;
    if (cell.pins.length <= inputs.length) {
      const isOpen = (column: number): boolean => this.lutInputs[column] === UNCONNECTED;
      const needsOne = [...inputs].some((value, column) => value === '1' && isOpen(column));
      columns = [...inputs].filter((_, column) => !isOpen(column)).join('');
      if (needsOne) return;
    }
    cell.detail += columns ? `${columns} ${output}\n` : `${output}\n`;
  }

  latch({ input, output, clock, type, initial }: Latch, line: number): void {
    const pins = [standardPin('input', input), standardPin('output', output)];
    if (clock !== undefined) pins.push(standardPin('clock', clock));
    this.add(Model.latch, pins, line).detail = `${type} ${initial}`;
  }

  hasHardCell(model: string): boolean {
    return this.models.has(model);
  }

  hardCell(model: string, formals: readonly (readonly [string, string])[], at: Location & { line: number }): void {
    const ports = model.startsWith('.') ? undefined : this.models.get(model);
    const architecture = baseName(this.fabric.file);
    if (!ports) throw new InputError(`${architecture} has no block for cells of the model ${quote(model)}`, at);
    const seen = new Set<string>();
    const pins = formals.flatMap(([formal, net]): StatedPin[] => {
      const [, port = formal, index = '0'] = /^(.+)\[(\d{1,6})\]$/.exec(formal) ?? [];
      const { role, width = 0 } = ports.get(port) ?? {};
      if (net === UNCONNECTED) return [];
      if (!role || Number(index) >= width)
        throw new InputError(`no ${quote(model)} of ${architecture} has the pin ${quote(formal)}`, at);
      if (seen.has(`${port} ${Number(index)}`)) throw new InputError(`the pin ${quote(formal)} is connected twice`, at);
      seen.add(`${port} ${Number(index)}`);
      return [{ port, bit: Number(index), role, net }];
    });
    this.add(model, pins, at.line);
  }

  annotate(words: readonly string[]): void {
    const cell = this.cells.at(-1);
    if (cell && words[0] === '.cname') cell.name = words[1];
    else if (cell && !cell.model.startsWith('.')) cell.detail += `${words.join(' ')}\n`;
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

export function readCells(
  design: BlifDesign,
  fabric: Fabric,
  findings: Findings,
): Logic & Pick<Parsed, 'hasFunctions'> {
  const { file } = design.top;
  const sink = new Cells(file, fabric);
  const { cutOff, hasFunctions } = parseBlif(design, sink, findings);
  // In a whole file, unused logic may read undriven nets, and is dropped first.
  if (cutOff) checkDrivers(file, sink.cells, `; ${cutOff}`);
  if (cutOff) findings.warn(cutOff, { file });
  return { ...link(file, cleaned(file, sink.cells, fabric.dialect !== 'vtr7', findings.warn)), hasFunctions };
}
