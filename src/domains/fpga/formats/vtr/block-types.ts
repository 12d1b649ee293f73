// The `pb_type` elements of a VTR architecture.

import { InputError, quote } from '../../../../core/errors.ts';
import { entryOf } from '../../../../core/lists.ts';
import {
  attribute,
  childNamed,
  childrenNamed,
  countAttribute,
  numberAttribute,
  wordsOf,
  type XmlElement,
} from '../../../../formats/text/xml.ts';
import {
  type BlockType,
  type CellTiming,
  type Dialect,
  type Interconnect,
  type Mode,
  Model,
  type PinRange,
  type Port,
} from '../../architecture/architecture.ts';
import { PIN_ROLES, type PinRole } from '../../architecture/device.ts';

export const NANOSECONDS = 1e9;
const MAX_COUNT = 4096;
const RANGE = String.raw`(?:\[(\d{1,6})(?::(\d{1,6}))?\])?`;
const PINS = new RegExp(String.raw`^([^[.]+)${RANGE}\.([^[.]+)${RANGE}$`);
const SLICE = 'memory_slice';

function span(one?: string, other = one): [number, number] | undefined {
  return one === undefined ? undefined : [Math.min(Number(one), Number(other)), Math.max(Number(one), Number(other))];
}

export function pinRange(word: string, at: XmlElement): PinRange {
  const [, block, first, last, port, low, high] = PINS.exec(word) ?? [];
  if (!block) throw new InputError(`expected pins such as clb.I[3:0], found ${quote(word)}`, at);
  return { block, instances: span(first, last), port, bits: span(low, high) };
}

export function pinRanges(element: XmlElement, name: string): PinRange[] {
  return wordsOf(attribute(element, name)).map((word) => pinRange(word, element));
}

/** The longest delay that an element states, if it states one for setup analysis. */
function longestDelay(element: XmlElement): number | undefined {
  if (element.name === 'delay_matrix') {
    const delays = wordsOf(element.text).map(Number);
    if (!delays.every(Number.isFinite)) throw new InputError('expected the delays as numbers', element);
    return element.attributes.type === 'min' ? undefined : NANOSECONDS * delays.reduce((a, b) => Math.max(a, b), 0);
  }
  const name = ['max', 'value'].find((key) => key in element.attributes);
  return name === undefined ? undefined : NANOSECONDS * numberAttribute(element, name);
}

function delaysIn(element: XmlElement): Interconnect['delays'] {
  return childrenNamed(element, 'delay_constant', 'delay_matrix').flatMap((child) => {
    const delay = longestDelay(child);
    return delay === undefined ? [] : { from: pinRanges(child, 'in_port'), to: pinRanges(child, 'out_port'), delay };
  });
}

function readTiming(element: XmlElement): CellTiming {
  const through = new Map<string, Map<string, number>>();
  for (const { from, to, delay } of delaysIn(element)) {
    for (const { port } of from) {
      const outputs = entryOf(through, port, () => new Map());
      for (const output of to) outputs.set(output.port, Math.max(delay, outputs.get(output.port) ?? 0));
    }
  }
  const byPort = (name: string): Map<string, number> => {
    const delays = new Map<string, number>();
    for (const child of childrenNamed(element, name))
      for (const word of wordsOf(attribute(child, 'port')))
        delays.set(word.replace(/^.*\.|\[[\d:]*\]$/g, ''), longestDelay(child) ?? 0);
    return delays;
  };
  return { through, setup: byPort('T_setup'), clockToOutput: byPort('T_clock_to_Q') };
}

function readInterconnect(element: XmlElement): Interconnect {
  const { name: kind, file, line } = element;
  if (kind !== 'direct' && kind !== 'mux' && kind !== 'complete')
    throw new InputError(`expected <direct>, <mux> or <complete>, found ${quote(`<${kind}>`)}`, element);
  return {
    file,
    line,
    kind,
    name: attribute(element, 'name'),
    from: pinRanges(element, 'input'),
    to: pinRanges(element, 'output'),
    delays: delaysIn(element),
    pairs: childNamed(element, 'pack_pattern') !== undefined,
  };
}

/** Splits a memory into slices of one bit, which share all pins but the data. VPR expects these very names. */
function sliced(memory: BlockType, dataPorts: readonly Port[], at: XmlElement, dialect: Dialect): BlockType {
  const count = dataPorts.at(0)?.width ?? 0;
  if (count === 0 || dataPorts.some(({ width }) => width !== count))
    throw new InputError(`expected data ports of one width on the memory ${quote(memory.name)}`, at);
  const interconnects: Interconnect[] = [];
  const join = (name: string, { name: port, role }: Port, instances: [number, number]): void => {
    const ends = [[{ block: memory.name, port }], [{ block: SLICE, port, instances }]];
    const [from, to] = role === 'output' ? ends.reverse() : ends;
    interconnects.push({ file: at.file, line: at.line, kind: 'direct', name, from, to, delays: [] });
  };
  for (const port of memory.ports) {
    if (dataPorts.includes(port))
      join(`direct${dialect === 'vtr7' ? '' : ':'}${interconnects.length}`, port, [0, count - 1]);
    else
      for (let slice = 0; slice < count; slice++) join(`direct${interconnects.length}_${slice}`, port, [slice, slice]);
  }
  const ports = memory.ports.map((port) =>
    dataPorts.includes(port) ? { ...port, width: 1 } : { ...port, shared: true },
  );
  const slice = { ...memory, name: SLICE, count, ports };
  return { ...memory, model: undefined, timing: undefined, modes: [{ name: SLICE, children: [slice], interconnects }] };
}

/** BLIF gives no names to the ports of LUTs, flip-flops and pads, so their primitives must list them in this order. */
const STANDARD_PORTS: Readonly<Record<string, string>> = {
  [Model.input]: 'output',
  [Model.output]: 'input',
  [Model.lut]: 'input output',
  [Model.latch]: 'input output clock',
};

export function readBlockType(element: XmlElement, dialect: Dialect): BlockType {
  const name = attribute(element, 'name');
  const portElements = PIN_ROLES.flatMap((role) => childrenNamed(element, role));
  const ports = portElements.map((port) => ({
    name: attribute(port, 'name'),
    role: port.name as PinRole,
    width: countAttribute(port, 'num_pins', MAX_COUNT),
  }));
  const common = { name, count: countAttribute(element, 'num_pb', MAX_COUNT, 1), ports };
  const model = wordsOf(element.attributes.blif_model).at(-1);
  if (model) {
    const expected = Object.hasOwn(STANDARD_PORTS, model) ? STANDARD_PORTS[model] : undefined;
    if (expected && ports.map(({ role }) => role).join(' ') !== expected)
      throw new InputError(`expected a ${model} primitive to have one port each of: ${expected}`, element);
    const primitive = { ...common, modes: [], model, timing: readTiming(element) };
    const dataPorts = ports.filter((_, port) => portElements[port].attributes.port_class?.startsWith('data'));
    return element.attributes.class === 'memory' ? sliced(primitive, dataPorts, element, dialect) : primitive;
  }
  const readMode = (mode: XmlElement): Mode => ({
    name: mode !== element ? attribute(mode, 'name') : dialect === 'vtr7' ? name : 'default',
    children: childrenNamed(mode, 'pb_type').map((child) => readBlockType(child, dialect)),
    interconnects: (childNamed(mode, 'interconnect')?.children ?? []).map(readInterconnect),
    unpackable: mode.attributes.disable_packing === 'true',
  });
  const modes = childrenNamed(element, 'mode');
  return { ...common, modes: (modes.length > 0 ? modes : [element]).map(readMode) };
}
