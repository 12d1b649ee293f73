// Puts the files of an ISPD 2016 design together.
import { InputError, quote, quoteSome } from '../../../../core/errors.ts';
import type { Findings } from '../../../../core/findings.ts';
import { countOf } from '../../../../core/text.ts';
import { baseName } from '../../../../formats/text/paths.ts';
import type { Statement } from '../../../../formats/text/statements.ts';
import { siteTypeAt } from '../../architecture/device.ts';
import { type Fabric, Model } from '../../architecture/fabric.ts';
import type { FpgaProblem } from '../../model.ts';
import { type Logic, type StatedCell, type StatedPin, standardPin } from '../../netlist/cells.ts';
import { link } from '../../netlist/link.ts';
import { Cluster } from '../../pack/cluster.ts';
import { homesOf } from '../../pack/molecules.ts';
import { pack } from '../../pack/packer.ts';
import type { Packing } from '../../pack/packing.ts';
import { placesOf } from '../../pack/places.ts';
import type { NetlistSource } from '../parts.ts';
import { belOf } from './bels.ts';
import { IO, isPlainLut, ispdFabric } from './fabric.ts';
import { ambiguityOf, type IspdParts, type LibraryPin, type Seat } from './members.ts';
import { placementOf } from './pl.ts';

export interface IspdDesign extends Pick<NetlistSource, 'file' | 'onFabric'> {
  readonly fabric: Fabric;
  /** Adds what the `.pl` files say. */
  withPlaces(problem: FpgaProblem): FpgaProblem;
}

const MEMBERS = { instances: '.nodes', nets: '.nets', 'cell library': '.lib', 'site map': '.scl' } as const;
type Members = Pick<IspdParts, keyof typeof MEMBERS>;

/** The cell that drives a net which has no driver of its own. */
const PAD = 'input pad';

function withPad({ 'cell library': library, 'site map': map, ...others }: Members): Members {
  const resources = new Map(map.resources).set(IO, [...(map.resources.get(IO) ?? []), PAD]);
  const pins = new Map<string, LibraryPin>([['O', { role: 'output', control: false }]]);
  return { ...others, 'cell library': new Map(library).set(PAD, pins), 'site map': { ...map, resources } };
}

function readLogic({ instances, nets, 'cell library': library, 'site map': map }: Members, findings: Findings): Logic {
  const strangers: Statement[] = [];
  const pads: StatedCell[] = [];
  const cells = new Map(
    instances.map((statement) => {
      const [name, master] = statement.words;
      if (!library.has(master)) throw new InputError(`the library has no cell ${quote(master)}`, statement);
      const model = isPlainLut(map, library, master) ? Model.lut : master;
      return [
        name,
        { name, master, model, line: statement.line, detail: '', pins: [] as StatedPin[], used: new Set<string>() },
      ];
    }),
  );
  const twice = instances.find(({ words, line }) => cells.get(words[0])?.line !== line);
  if (twice) throw new InputError(`the instance ${quote(twice.words[0])} is listed twice`, twice);
  for (const { name: net, pins } of nets) {
    const drivers = pins.filter((statement) => {
      const [instance, port] = statement.words;
      const cell = cells.get(instance);
      if (!cell) throw new InputError(`there is no instance ${quote(instance)}`, statement);
      const role = library.get(cell.master)?.get(port)?.role;
      if (!role) strangers.push(statement);
      if (!role) return false;
      if (cell.used.has(port))
        throw new InputError(`the pin ${quote(port)} of ${quote(instance)} is on two nets`, statement);
      cell.used.add(port);
      const bit = role === 'output' ? 0 : cell.pins.filter((pin) => pin.role === role).length;
      cell.pins.push(cell.model === Model.lut ? standardPin(role, net, bit) : { port, bit: 0, role, net });
      return role === 'output';
    });
    if (drivers.length > 1)
      throw new InputError(`net ${quote(net)} is driven twice: here and on line ${drivers[0].line}`, drivers[1]);
    if (drivers.length === 0 && pins.length > 0)
      pads.push({
        name: `pad:${net}`,
        model: PAD,
        line: 1,
        detail: '',
        pins: [{ port: 'O', bit: 0, role: 'output', net }],
      });
  }
  const names = quoteSome(strangers.map(({ words }) => words.join(' ')));
  if (strangers.length > 0)
    findings.leaveUnchecked(
      `passed over ${countOf(strangers.length, 'pin')} that the library does not have: ${names}`,
      strangers[0],
    );
  if (pads.length > 0)
    findings.leaveUnchecked(
      `added a pad to each of ${countOf(pads.length, 'net')} without a driver: ${quoteSome(pads.map(({ name }) => name))}`,
      nets.find(({ name }) => name === pads[0].pins[0].net)?.pins[0],
    );
  return link(instances[0]?.file ?? map.file, [...cells.values(), ...pads]);
}

/** The cells that a result puts on one site make a block, or each one of their own on a site that holds several. */
function packAsSeated(logic: Logic, fabric: Fabric, seats: readonly Seat[]): Packing {
  const seatByName = new Map(seats.map((seat) => [seat.name, seat]));
  const missing = logic.cells.filter(({ name }) => !seatByName.has(name)).map(({ name }) => name);
  if (missing.length > 0)
    throw new InputError(`expected a place for every cell, found none for ${quoteSome(missing)}`, {
      file: seats[0].file,
    });
  const homes = homesOf(logic, fabric);
  const seatOf = (cell: number): Seat => seatByName.get(logic.cells[cell].name) ?? seats[0];
  const groups = new Map<string, number[]>();
  homes.forEach(({ tile }, cell) => {
    const key = fabric.tiles[tile].use === 'logic' ? `${tile} ${seatOf(cell).x} ${seatOf(cell).y}` : `${cell}`;
    if (!groups.get(key)?.push(cell)) groups.set(key, [cell]);
  });
  const seating = { partOfCell: new Int32Array(logic.cells.length), graphPinOfPin: new Int32Array(logic.pinCount) };
  const clusters = fabric.tiles.map((tile) => new Cluster(placesOf(tile).graph, logic, seating));
  const blocks = Array.from(groups.values(), (cells) => {
    const { tile } = homes[cells[0]];
    for (const cell of cells) {
      const seat = seatOf(cell);
      const parts = homes[cell].roots.filter((part) => fabric.tiles[tile].use !== 'logic' || belOf(part) === seat.bel);
      if (parts.some((part) => clusters[tile].add([cell], [part]))) continue;
      const rules =
        'it is taken or not for such a cell, or the LUT inputs or the clock, reset and enable that it shares are in other use';
      throw new InputError(
        `${quote(seat.name)} cannot be at BEL ${seat.bel} of (${seat.x}, ${seat.y}): ${rules}`,
        seat,
      );
    }
    return clusters[tile].finish(tile);
  });
  return { logic, fabric, blocks, ...seating };
}

function fixedPlaces(problem: FpgaProblem, seats: readonly Seat[]): FpgaProblem['fixed'] {
  const { device, typeOfBlock, circuit, packing } = problem;
  if (!packing || seats.length === 0) return undefined;
  const blockByCell = new Map(
    packing.blocks.flatMap(({ cells }, block) => cells.map((cell) => [packing.logic.cells[cell].name, block])),
  );
  for (const seat of seats) {
    const block = blockByCell.get(seat.name);
    if (block === undefined) throw new InputError(`${circuit.file} has no instance ${quote(seat.name)}`, seat);
    const { name, use, capacity } = device.siteTypes[typeOfBlock[block]];
    if (use === 'logic') throw new InputError('fixed LUTs and flip-flops are not supported', seat);
    if (siteTypeAt(device, seat.x, seat.y) !== typeOfBlock[block] || seat.bel >= capacity)
      throw new InputError(
        `${quote(seat.name)} needs a ${name} site, and (${seat.x}, ${seat.y}) has none with a BEL ${seat.bel}`,
        seat,
      );
  }
  return placementOf(seats, packing);
}

/** Returns nothing if there is no file of this format. `rival` is a netlist of another. */
export function ispdDesign(
  parts: Partial<IspdParts>,
  rival: string | undefined,
  findings: Findings,
): IspdDesign | undefined {
  const { instances, nets, 'cell library': library, 'site map': map, 'list of files': list } = parts;
  const { 'fixed places': held, 'packed places': seats } = parts;
  if (!(instances || nets || library || map || list)) return undefined;
  if (rival) throw new InputError(`${rival} and the Bookshelf files both give the netlist; open one of them`);
  if (!(instances && nets && library && map)) {
    const lacking = Object.entries(MEMBERS).flatMap(([part, extension]) =>
      part in parts
        ? []
        : (list?.names.find((name) => name.toLowerCase().endsWith(extension)) ?? `a ${extension} file`),
    );
    throw new InputError(`the design lacks ${lacking.join(' and ')}`, list && { file: list.file });
  }
  const pl = list?.names.find((name) => /\.pl$/i.test(name));
  if (pl && !held && !seats)
    findings.leaveUnchecked(`${baseName(pl)} is missing, so no cell is fixed`, list && { file: list.file });
  const { 'file without nets': empty, 'unused weight': weight } = parts;
  if (empty) findings.refuse('expected nets, found none; the file may be cut off', { file: empty });
  if (weight) findings.leaveUnchecked('net weights are not used', weight);
  findings.unchecked.push(...ambiguityOf(held ?? []));
  const members = withPad({ instances, nets, 'cell library': library, 'site map': map });
  const logic = readLogic(members, findings);
  const fixed = (held ?? seats ?? []).filter((seat) => seat.fixed);
  return {
    file: logic.file,
    fabric: ispdFabric(members['site map'], members['cell library']),
    onFabric: (fabric, dense) => (seats?.length ? packAsSeated(logic, fabric, seats) : pack(logic, fabric, dense)),
    withPlaces: (problem) => ({
      ...problem,
      fixed: fixedPlaces(problem, fixed),
      given: seats && problem.packing && placementOf(seats, problem.packing),
    }),
  };
}
