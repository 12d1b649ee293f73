// The architecture of the ISPD 2016 contest. Its rules for a slice are expressed as the wiring of a block, so that the
// general packer obeys them.

import { sum } from 'd3-array';
import { InputError, quote } from '../../../../core/errors.ts';
import {
  type Architecture,
  type BlockType,
  type Interconnect,
  type Mode,
  Model,
  type PinRange,
  type Port,
  type Tile,
} from '../../architecture/architecture.ts';
import type { Part } from '../../architecture/block-graph.ts';
import { NO_SITE, PIN_ROLES, type PinRole } from '../../architecture/device.ts';
import type { IspdParts, SiteMap } from './members.ts';

export const [LUT, FLIP_FLOP, IO] = ['LUT', 'FF', 'IO'];
/** Two LUTs share an element if they have no more inputs than this between them. */
const SHARED_INPUTS = 5;
const ELEMENT_INPUTS = 6;
/** The flip-flops of half a slice share a clock and a reset. The even ones share an enable, and so do the odd ones. */
const FLIP_FLOPS_PER_HALF = 8;

type Library = IspdParts['cell library'];
const port = (name: string, role: PinRole, width = 1): Port => ({ name, role, width });
const pins = (block: string, name: string, bits?: [number, number]): PinRange => ({ block, port: name, bits });

function wires(kind: Interconnect['kind'], from: PinRange[], to: PinRange[]): Interconnect {
  return { file: '', kind, name: '', from, to, delays: [] };
}

const portsOf = ({ ports }: BlockType, role: PinRole): Port[] => ports.filter((own) => own.role === role);

function pinsOf(types: readonly BlockType[], role: PinRole): PinRange[] {
  return types.flatMap((type) => portsOf(type, role).map(({ name }) => pins(type.name, name)));
}

function widthOf(types: readonly BlockType[], role: PinRole): number {
  return sum(types, (type) => type.count * sum(portsOf(type, role), ({ width }) => width));
}

/** A port for each role that has any pins, named after the role. */
function portsByRole(width: (role: PinRole) => number): Port[] {
  return PIN_ROLES.map((role) => port(role, role, width(role))).filter((own) => own.width > 0);
}

/** The primitive for a library cell. Each of its pins becomes a port of one bit. */
function primitive(model: string, library: Library, count: number, sharesControls = false): BlockType {
  const all = Array.from(library.get(model) ?? [], ([name, { role, control }]) => ({
    ...port(name, role),
    shared: sharesControls && control,
  }));
  const ports = PIN_ROLES.flatMap((role) => all.filter((own) => own.role === role));
  return { name: `cell ${model}`, count, ports, modes: [], model };
}

/** A container with a pin for each pin of its children, or one for all of them where `shares` holds. */
function container(name: string, count: number, child: BlockType, shares: (port: Port) => boolean): BlockType {
  const ports = child.ports.map((own) => ({
    ...own,
    name: `${child.name}:${own.name}`,
    width: shares(own) ? own.width : own.width * child.count,
  }));
  const interconnects = child.ports.map((own, at) => {
    const ends = [[pins(name, ports[at].name)], [pins(child.name, own.name)]];
    const [from, to] = own.role === 'output' ? ends.reverse() : ends;
    return wires(shares(own) ? 'complete' : 'direct', from, to);
  });
  return { name, count, ports, modes: [{ name, children: [child], interconnects }] };
}

/** A container with a mode for each option. If an option has `inputs`, its cells share that many input pins. */
function choice(name: string, count: number, options: readonly { child: BlockType; inputs?: number }[]): BlockType {
  const needed = ({ child, inputs }: (typeof options)[number], role: PinRole): number =>
    (role === 'input' && inputs) || widthOf([child], role);
  const ports = portsByRole((role) => Math.max(...options.map((option) => needed(option, role))));
  const modes = options.map((option): Mode => {
    const interconnects = ports.flatMap(({ role }) => {
      const inner = pinsOf([option.child], role);
      if (inner.length === 0) return [];
      const outer = [pins(name, role, [0, needed(option, role) - 1])];
      if (role === 'output') return wires('direct', inner, outer);
      return wires(role === 'input' && option.inputs ? 'complete' : 'direct', outer, inner);
    });
    return { name: option.child.name, children: [option.child], interconnects };
  });
  return { name, count, ports, modes };
}

/** An option for each library cell that takes a resource. */
function cellOptions(
  resource: string,
  { resources }: SiteMap,
  library: Library,
): { child: BlockType; model: string }[] {
  const models = (resources.get(resource) ?? []).filter((model) => library.has(model));
  return models.map((model) => ({ model, child: primitive(model, library, 1) }));
}

/** Whether a library cell is a LUT with one output. All of these are packed alike. */
export function isPlainLut({ resources }: SiteMap, library: Library, model: string): boolean {
  const outputs = [...(library.get(model)?.values() ?? [])].filter(({ role }) => role === 'output');
  return outputs.length === 1 && (resources.get(LUT)?.includes(model) ?? false);
}

function elements(luts: number, map: SiteMap, library: Library): BlockType {
  const lut = (inputs: number, count: number): BlockType => ({
    name: `lut${inputs}`,
    count,
    ports: [port('in', 'input', inputs), port('out', 'output')],
    modes: [],
    model: Model.lut,
  });
  return choice(LUT, luts / 2, [
    { child: lut(SHARED_INPUTS, 2), inputs: SHARED_INPUTS },
    { child: lut(ELEMENT_INPUTS, 1) },
    ...cellOptions(LUT, map, library).filter(({ model }) => !isPlainLut(map, library, model)),
  ]);
}

function flipFlops(count: number, model: string, library: Library): BlockType {
  const isControl = ({ role, shared }: Port): boolean => role === 'clock' || shared === true;
  const quarter = container('quarter', 2, primitive(model, library, FLIP_FLOPS_PER_HALF / 2, true), isControl);
  const isSharedByHalf = (own: Port): boolean => isControl(own) && !/:CE$/i.test(own.name);
  return container(FLIP_FLOP, count / FLIP_FLOPS_PER_HALF, quarter, isSharedByHalf);
}

function resourceBlock(resource: string, count: number, map: SiteMap, library: Library): BlockType | [] {
  const options = cellOptions(resource, map, library);
  if (options.length === 0) return [];
  if (resource !== LUT && resource !== FLIP_FLOP) return choice(resource, count, options);
  if (resource === LUT && count % 2 === 0) return elements(count, map, library);
  if (resource === FLIP_FLOP && count % FLIP_FLOPS_PER_HALF === 0 && options.length === 1)
    return flipFlops(count, options[0].model, library);
  const site = `a site with ${count} of ${quote(resource)} for ${options.length} kinds of cell`;
  throw new InputError(`${site} is not supported`, { file: map.file });
}

/** A slice has no limit on its inputs, and any output can feed any input. */
function slice(name: string, children: readonly BlockType[]): BlockType {
  const [inputs, outputs, clocks] = PIN_ROLES.map((role) => pinsOf(children, role));
  const interconnects = [
    wires('complete', [pins(name, 'input'), ...outputs], inputs),
    wires('direct', outputs, [pins(name, 'output')]),
    ...(clocks.length > 0 ? [wires('complete', [pins(name, 'clock')], clocks)] : []),
  ];
  return {
    name,
    count: 1,
    ports: portsByRole((role) => widthOf(children, role)),
    modes: [{ name, children, interconnects }],
  };
}

/** A site reaches up to the next one in its column, so the shortest such gap is the height of its type. */
function heightOf({ typeOfCell, width, height }: SiteMap, type: number): number {
  let shortest = height;
  typeOfCell.forEach((own, cell) => {
    if (own !== type) return;
    let gap = 1;
    while (gap < shortest && typeOfCell[cell + gap * width] === NO_SITE) gap++;
    shortest = gap;
  });
  return shortest;
}

export function ispdArchitecture(map: SiteMap, library: Library): Architecture {
  const tiles = Array.from(map.sites, ([name, resources], type): Tile => {
    const size = { width: 1, height: heightOf(map, type) };
    const [[only, capacity] = ['', 1], second] = resources;
    if (second || only === LUT || only === FLIP_FLOP) {
      const children = [...resources].flatMap(([resource, count]) => resourceBlock(resource, count, map, library));
      return { ...size, block: slice(name, children), use: 'logic', capacity: 1 };
    }
    const block = choice(name, 1, cellOptions(only, map, library));
    return { ...size, block, use: only === IO ? 'pad' : 'hard', capacity };
  });
  const layout = { name: 'fixed', size: [map.width, map.height] as const, aspect: 1, grid: () => map.typeOfCell };
  const wiring = { refusal: `${map.file} does not describe any wires` };
  return { file: map.file, dialect: 'ispd', tiles, layouts: [layout], wiring };
}

/**
 * The contest's number (BEL) for a part of a slice. LUTs and flip-flops each count from 0 to 15. A LUT that takes a
 * whole element has the odd number of the two.
 */
export function belOf(part: Part): number {
  const { parent } = part;
  if (!parent) return 0;
  if (parent.type.name === LUT) return 2 * parent.index + (part.type.count === 2 ? part.index : 1);
  if (parent.parent?.type.name === FLIP_FLOP)
    return 2 * (parent.parent.index * part.type.count + part.index) + parent.index;
  return parent.index;
}
