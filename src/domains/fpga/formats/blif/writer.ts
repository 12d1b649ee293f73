import { stem } from '../../../../formats/text/paths.ts';
import { type Architecture, isPadModel, Model, modelPorts } from '../../architecture/architecture.ts';
import type { PinRole } from '../../architecture/device.ts';
import type { Cell, Logic } from '../../netlist/cells.ts';

/** VPR 7 reads lines into a buffer of a fixed size. */
const WORDS_PER_LINE = 8;

function wrapped(words: readonly string[]): string {
  return `${words.map((word, index) => (index > 0 && index % WORDS_PER_LINE === 0 ? `\\\n ${word}` : word)).join(' ')}\n`;
}

/** Writes the cleaned netlist that was packed. VPR needs it beside the `.net`. */
export function writeBlif({ file, cells, nets }: Logic, architecture: Architecture): string {
  const models = modelPorts(architecture);
  const formal = (model: string, port: string, bit: number): string =>
    (models.get(model)?.get(port)?.width ?? 0) > 1 ? `${port}[${bit}]` : port;
  const netsOn = ({ pins }: Cell, wanted: PinRole): string[] =>
    pins.filter(({ role }) => role === wanted).map(({ net }) => nets[net].name);
  const statement = (cell: Cell): string => {
    const { model, pins, detail } = cell;
    const [inputs, outputs] = [netsOn(cell, 'input'), netsOn(cell, 'output')];
    const naming = outputs.length > 0 && cell.name !== outputs[0] ? `.cname ${cell.name}\n` : '';
    if (model === Model.lut) return wrapped([model, ...inputs, ...outputs]) + detail + naming;
    if (model === Model.latch) {
      const [type, initial] = detail.split(' ');
      return wrapped([model, ...inputs, ...outputs, type, netsOn(cell, 'clock').at(0) ?? 'NIL', initial]) + naming;
    }
    const bindings = pins.map(({ port, bit, net }) => `${formal(model, port, bit)}=${nets[net].name}`);
    return wrapped(['.subckt', model, ...bindings]) + naming + detail;
  };
  const blackBox = (model: string): string => {
    const ports = [...(models.get(model)?.values() ?? [])];
    const formals = (outputs: boolean): string[] =>
      ports
        .filter(({ role }) => (role === 'output') === outputs)
        .flatMap(({ name, width }) => Array.from({ length: width }, (_, bit) => formal(model, name, bit)));
    return `\n.model ${model}\n${wrapped(['.inputs', ...formals(false)])}${wrapped(['.outputs', ...formals(true)])}.blackbox\n.end\n`;
  };
  const inputs = cells.flatMap(({ model, pins }) => (model === Model.input ? nets[pins[0].net].name : []));
  const outputs = cells.flatMap(({ model, name, pins }) =>
    model === Model.output ? { name: name.replace(/^out:/, ''), net: nets[pins[0].net].name } : [],
  );
  const inner = cells.filter(({ model }) => !isPadModel(model));
  return [
    `.model ${stem(file).replace(/[\s#]/g, '_')}\n`,
    wrapped(['.inputs', ...inputs]),
    wrapped(['.outputs', ...outputs.map(({ name }) => name)]),
    ...outputs.map(({ name, net }) => (name === net ? '' : `.names ${net} ${name}\n1 1\n`)),
    ...inner.map(statement),
    '.end\n',
    ...[...new Set(inner.map(({ model }) => model))].filter((model) => !model.startsWith('.')).map(blackBox),
  ].join('');
}
