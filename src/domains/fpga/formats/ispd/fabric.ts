// The contest's rules for a slice, put as the wiring of a block, so that the one packer keeps them.
import { InputError, quote } from '../../../../core/errors.ts';
import { NO_SITE, type PinRole } from '../../architecture/device.ts';
import {
  type BlockType,
  type Fabric,
  type Interconnect,
  type Mode,
  Model,
  type PinRange,
  type Port,
  type Tile,
} from '../../architecture/fabric.ts';
import type { IspdParts, SiteMap } from './members.ts';

export const [LUT, FLIP_FLOP, IO] = ['LUT', 'FF', 'IO'];
/** Two LUTs share an element if they have no more inputs than this between them. */
const SHARED_INPUTS = 5;
const ELEMENT_INPUTS = 6;
/** The flip-flops of half a slice share a clock and a reset; those at even places share an enable, as do those at odd ones. */
const FLIP_FLOPS_IN_A_HALF = 8;

type Library = IspdParts['cell library'];
const NOWHERE = { file: '' };

const port = (name: string, role: PinRole, width = 1): Port => ({ name, role, width });
const pins = (block: string, name: string, bits?: [number, number]): PinRange => ({ block, port: name, bits });
const crossbar = (from: PinRange[], to: PinRange[]): Interconnect => ({
  ...NOWHERE,
  kind: 'complete',
  name: '',
  from,
  to,
  delays: [],
});

function pinsWhere(types: readonly BlockType[], test: (port: Port) => boolean): PinRange[] {
  return types.flatMap(({ name, ports }) => ports.filter(test).map((own) => pins(name, own.name)));
}

function widthOf(types: readonly BlockType[], test: (port: Port) => boolean): number {
  return types.reduce(
    (sum, { count, ports }) => sum + count * ports.reduce((bits, own) => bits + (test(own) ? own.width : 0), 0),
    0,
  );
}

const isOutput = ({ role }: Port): boolean => role === 'output';

/** Each pin is a port of its own, in the order of a block type's. */
function cellPlace(model: string, library: Library, count: number, sharesControls = false): BlockType {
  const all = Array.from(library.get(model) ?? [], ([name, { role, control }]) => ({
    ...port(name, role),
    shared: sharesControls && control,
  }));
  const ports = (['input', 'output', 'clock'] as const).flatMap((role) => all.filter((own) => own.role === role));
  return { name: `cell ${model}`, count, ports, modes: [], model };
}

/** A container with a pin for each pin of its children, but one only for each of the ports that they share. */
function container(
  name: string,
  count: number,
  children: readonly BlockType[],
  shares: (port: Port) => boolean = () => false,
): BlockType {
  const ports: Port[] = [];
  const interconnects: Interconnect[] = [];
  for (const child of children) {
    for (const own of child.ports) {
      const outer = {
        ...own,
        name: `${child.name}:${own.name}`,
        width: shares(own) ? own.width : own.width * child.count,
      };
      const ends = [[pins(name, outer.name)], [pins(child.name, own.name)]];
      const [from, to] = isOutput(own) ? ends.reverse() : ends;
      ports.push(outer);
      interconnects.push({ ...crossbar(from, to), kind: shares(own) ? 'complete' : 'direct' });
    }
  }
  return { name, count, ports, modes: [{ name, children, interconnects }] };
}

/** A container with a mode for each option. The cells of an option with `inputs` share that many. */
function choice(name: string, count: number, options: readonly { places: BlockType[]; inputs?: number }[]): BlockType {
  const roles = ['input', 'output', 'clock'] as const;
  const has =
    (role: PinRole) =>
    (own: Port): boolean =>
      own.role === role;
  const most = (role: PinRole): number =>
    Math.max(...options.map(({ places, inputs }) => (role === 'input' && inputs) || widthOf(places, has(role))));
  const ports = roles.map((role) => port(role, role, most(role))).filter(({ width }) => width > 0);
  const modes = options.map(({ places, inputs }): Mode => {
    const interconnects = ports.flatMap(({ role }) => {
      const inner = pinsWhere(places, has(role));
      if (inner.length === 0) return [];
      const outer = [pins(name, role, [0, ((role === 'input' && inputs) || widthOf(places, has(role))) - 1])];
      if (role === 'input' && inputs) return crossbar(outer, inner);
      return { ...(role === 'output' ? crossbar(inner, outer) : crossbar(outer, inner)), kind: 'direct' as const };
    });
    return { name: places[0].name, children: places, interconnects };
  });
  return { name, count, ports, modes };
}

/** Any such LUT can take the place of any other. */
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
  const others = (map.resources.get(LUT) ?? []).filter(
    (model) => library.has(model) && !isPlainLut(map, library, model),
  );
  return choice(LUT, luts / 2, [
    { places: [lut(SHARED_INPUTS, 2)], inputs: SHARED_INPUTS },
    { places: [lut(ELEMENT_INPUTS, 1)] },
    ...others.map((model) => ({ places: [cellPlace(model, library, 1)] })),
  ]);
}

function flipFlops(count: number, model: string, library: Library): BlockType {
  const isControl = ({ role, shared }: Port): boolean => role === 'clock' || shared === true;
  const quarter = container('quarter', 2, [cellPlace(model, library, FLIP_FLOPS_IN_A_HALF / 2, true)], isControl);
  return container(
    FLIP_FLOP,
    count / FLIP_FLOPS_IN_A_HALF,
    [quarter],
    (own) => isControl(own) && !/:CE$/i.test(own.name),
  );
}

function resourceBlock(resource: string, count: number, map: SiteMap, library: Library): BlockType[] {
  const models = (map.resources.get(resource) ?? []).filter((model) => library.has(model));
  if (models.length === 0) return [];
  if (resource === LUT && count % 2 === 0) return [elements(count, map, library)];
  if (resource === FLIP_FLOP && count % FLIP_FLOPS_IN_A_HALF === 0 && models.length === 1)
    return [flipFlops(count, models[0], library)];
  if (resource === LUT || resource === FLIP_FLOP)
    throw new InputError(
      `a site with ${count} of ${quote(resource)} for ${models.length} kinds of cell is not supported`,
      { file: map.file },
    );
  return [
    choice(
      resource,
      count,
      models.map((model) => ({ places: [cellPlace(model, library, 1)] })),
    ),
  ];
}

/** A slice has no limit on its inputs, and any output can feed any input. */
function slice(name: string, children: readonly BlockType[]): BlockType {
  const roles = (['input', 'output', 'clock'] as const).map((role) => ({
    role,
    test: (own: Port): boolean => own.role === role,
  }));
  const [inputs, outputs, clocks] = roles.map(({ test }) => pinsWhere(children, test));
  const ports = roles
    .map(({ role, test }) => port(role, role, widthOf(children, test)))
    .filter(({ width }) => width > 0);
  const interconnects = [
    crossbar([pins(name, 'input'), ...outputs], inputs),
    { ...crossbar(outputs, [pins(name, 'output')]), kind: 'direct' as const },
    ...(clocks.length > 0 ? [crossbar([pins(name, 'clock')], clocks)] : []),
  ];
  return { name, count: 1, ports, modes: [{ name, children, interconnects }] };
}

/** A site reaches up to the next in its column, so the least such gap is its type's height. */
function heightOf({ typeOfCell, width, height }: SiteMap, type: number): number {
  let least = height;
  typeOfCell.forEach((own, cell) => {
    if (own !== type) return;
    let gap = 1;
    while (gap < least && typeOfCell[cell + gap * width] === NO_SITE) gap++;
    least = gap;
  });
  return least;
}

export function ispdFabric(map: SiteMap, library: Library): Fabric {
  const tiles = Array.from(map.sites, ([name, resources], type): Tile => {
    const size = { width: 1, height: heightOf(map, type) };
    const [[only, capacity] = ['', 1], second] = resources;
    if (second || only === LUT || only === FLIP_FLOP) {
      const children = [...resources].flatMap(([resource, count]) => resourceBlock(resource, count, map, library));
      return { ...size, block: slice(name, children), use: 'logic', capacity: 1 };
    }
    const models = (map.resources.get(only) ?? []).filter((model) => library.has(model));
    const block = choice(
      name,
      1,
      models.map((model) => ({ places: [cellPlace(model, library, 1)] })),
    );
    return { ...size, block, use: only === IO ? 'pad' : 'hard', capacity };
  });
  const layout = { name: 'fixed', size: [map.width, map.height] as const, aspect: 1, grid: () => map.typeOfCell };
  return { file: map.file, dialect: 'ispd', tiles, layouts: [layout] };
}
