// Puts the files of an ISPD 2016 design together.

import { group } from 'd3-array';
import { InputError, quote, quoteSome } from '../../../../core/errors.ts';
import type { Findings } from '../../../../core/findings.ts';
import { countOf } from '../../../../core/text.ts';
import { baseName } from '../../../../formats/text/paths.ts';
import type { Statement } from '../../../../formats/text/statements.ts';
import { type Architecture, Model } from '../../architecture/architecture.ts';
import { siteTypeAt } from '../../architecture/device.ts';
import type { FpgaProblem } from '../../model.ts';
import { type Logic, type StatedCell, type StatedPin, standardPin } from '../../netlist/cells.ts';
import { link } from '../../netlist/link.ts';
import { packedDesign } from '../../pack/circuit.ts';
import { emptyClusters } from '../../pack/cluster.ts';
import { targetsOf } from '../../pack/molecules.ts';
import { pack } from '../../pack/packer.ts';
import type { Packing } from '../../pack/packing.ts';
import { earlierBlocks } from '../earlier.ts';
import type { NetlistSource } from '../parts.ts';
import { belOf, IO, isPlainLut, ispdArchitecture } from './architecture.ts';
import { ambiguityOf, type CellPlacement, type IspdParts, type LibraryPin } from './members.ts';
import { blockByCellName, markedBlocks, placementOf } from './pl.ts';

interface IspdDesign extends Pick<NetlistSource, 'pack'> {
  /** The places that the `.pl` files give to the blocks of the problem. */
  placesIn(problem: FpgaProblem): Pick<FpgaProblem, 'fixed' | 'given' | 'marked'>;
}

const MEMBERS = { instances: '.nodes', nets: '.nets', 'cell library': '.lib', 'site map': '.scl' } as const;
type Members = Pick<IspdParts, keyof typeof MEMBERS>;

/** A net without a driver gets a cell of this model. */
const PAD = 'input pad';

function withPad({ 'cell library': library, 'site map': map, ...others }: Members): Members {
  const resources = new Map(map.resources).set(IO, [...(map.resources.get(IO) ?? []), PAD]);
  const pins = new Map<string, LibraryPin>([['O', { role: 'output', control: false }]]);
  return { ...others, 'cell library': new Map(library).set(PAD, pins), 'site map': { ...map, resources } };
}

function readLogic({ instances, nets, 'cell library': library, 'site map': map }: Members, findings: Findings): Logic {
  const cells = new Map<string, StatedCell & { master: string; pins: StatedPin[]; used: Set<string> }>();
  for (const statement of instances) {
    const [name, master] = statement.words;
    if (!library.has(master)) throw new InputError(`the library has no cell ${quote(master)}`, statement);
    const model = isPlainLut(map, library, master) ? Model.lut : master;
    cells.set(name, { name, master, model, line: statement.line, detail: '', pins: [], used: new Set() });
  }
  const twice = instances.find(({ words, line }) => cells.get(words[0])?.line !== line);
  if (twice) throw new InputError(`the instance ${quote(twice.words[0])} is listed twice`, twice);

  const unknown: Statement[] = [];
  /** Returns whether the pin drives the net. */
  const connectPin = (statement: Statement, net: string): boolean => {
    const [instance, port] = statement.words;
    const cell = cells.get(instance);
    if (!cell) throw new InputError(`there is no instance ${quote(instance)}`, statement);
    const role = library.get(cell.master)?.get(port)?.role;
    if (!role) unknown.push(statement);
    if (!role) return false;
    if (cell.used.has(port))
      throw new InputError(`the pin ${quote(port)} of ${quote(instance)} is on two nets`, statement);
    cell.used.add(port);
    const bit = role === 'output' ? 0 : cell.pins.filter((pin) => pin.role === role).length;
    cell.pins.push(cell.model === Model.lut ? standardPin(role, net, bit) : { port, bit: 0, role, net });
    return role === 'output';
  };
  const undriven = nets.filter(({ name, pins }) => {
    const [driver, second] = pins.filter((pin) => connectPin(pin, name));
    if (second) throw new InputError(`net ${quote(name)} is driven twice: here and on line ${driver.line}`, second);
    return !driver && pins.length > 0;
  });
  const pads = undriven.map(({ name: net }) => {
    const pins = [{ ...standardPin('output', net), port: 'O' }];
    return { name: `pad:${net}`, model: PAD, line: 1, detail: '', pins };
  });
  if (unknown.length > 0) {
    const [count, names] = [countOf(unknown.length, 'pin'), quoteSome(unknown.map(({ words }) => words.join(' ')))];
    findings.leaveUnchecked(`passed over ${count} that the library does not have: ${names}`, unknown[0]);
  }
  if (pads.length > 0) {
    const [count, names] = [countOf(pads.length, 'net'), quoteSome(pads.map(({ name }) => name))];
    findings.leaveUnchecked(`added a pad to each of ${count} without a driver: ${names}`, undriven[0].pins[0]);
  }
  return link(instances[0]?.file ?? map.file, [...cells.values(), ...pads]);
}

/** Takes the packing from a result. The cells on one slice form a block, and any other cell is a block of its own. */
function packAsPlaced(logic: Logic, architecture: Architecture, places: readonly CellPlacement[]): Packing {
  const placeByName = new Map(places.map((place) => [place.name, place]));
  const missing = logic.cells.filter(({ name }) => !placeByName.has(name)).map(({ name }) => name);
  const at = { file: places[0].file };
  if (missing.length > 0)
    throw new InputError(`expected a place for every cell, found none for ${quoteSome(missing)}`, at);
  const targets = targetsOf(logic, architecture);
  const placeOf = logic.cells.map(({ name }) => placeByName.get(name) ?? places[0]);
  const isLogic = (cell: number): boolean => architecture.tiles[targets[cell].tile].use === 'logic';
  const siteOf = (cell: number): string => `${targets[cell].tile} ${placeOf[cell].x} ${placeOf[cell].y}`;
  const groups = group(targets.keys(), (cell) => (isLogic(cell) ? siteOf(cell) : cell));
  const { clusters, locations } = emptyClusters(logic, architecture);
  const blocks = Array.from(groups.values(), (cells) => {
    const cluster = clusters[targets[cells[0]].tile];
    for (const cell of cells) {
      const { name, x, y, bel } = placeOf[cell];
      const parts = targets[cell].roots.filter((part) => !isLogic(cell) || belOf(part) === bel);
      if (parts.some((part) => cluster.add([cell], [part]))) continue;
      const rules =
        'it is taken or not for such a cell, or the LUT inputs or the clock, reset and enable that it shares are in other use';
      throw new InputError(`${quote(name)} cannot be at BEL ${bel} of (${x}, ${y}): ${rules}`, placeOf[cell]);
    }
    return cluster.finish();
  });
  return { logic, architecture, blocks, ...locations };
}

function fixedPlaces(problem: FpgaProblem, places: readonly CellPlacement[]): FpgaProblem['fixed'] {
  const { device, typeOfBlock, circuit, packing } = problem;
  if (!packing || places.length === 0) return undefined;
  const blockByCell = blockByCellName(packing);
  for (const place of places) {
    const { name, x, y, bel } = place;
    const block = blockByCell.get(name);
    if (block === undefined) throw new InputError(`${circuit.file} has no instance ${quote(name)}`, place);
    const site = device.siteTypes[typeOfBlock[block]];
    if (site.use === 'logic') throw new InputError('fixed LUTs and flip-flops are not supported', place);
    if (siteTypeAt(device, x, y) !== typeOfBlock[block] || bel >= site.capacity)
      throw new InputError(
        `${quote(name)} needs a ${site.name} site, and (${x}, ${y}) has none with a BEL ${bel}`,
        place,
      );
  }
  return placementOf(places, packing);
}

/** Returns nothing if no file has this format. `otherNetlist` names a netlist of another format among the files. */
export function ispdDesign(
  parts: Partial<IspdParts>,
  otherNetlist: string | undefined,
  findings: Findings,
): IspdDesign | undefined {
  const { instances, nets, 'cell library': library, 'site map': map, 'list of files': list } = parts;
  const { 'fixed places': held, 'packed places': packed, 'unused weight': weight } = parts;
  if (!(instances || nets || library || map || list)) return undefined;
  if (otherNetlist)
    throw new InputError(`${otherNetlist} and the Bookshelf files both give the netlist; open one of them`);
  const listed = (extension: string): string | undefined =>
    list?.names.find((name) => name.toLowerCase().endsWith(extension));
  if (!(instances && nets && library && map)) {
    const lacking = Object.entries(MEMBERS).filter(([part]) => !(part in parts));
    const names = lacking.map(([, extension]) => listed(extension) ?? `a ${extension} file`);
    throw new InputError(`the design lacks ${names.join(' and ')}`, list);
  }
  const pl = listed('.pl');
  if (pl && !held && !packed) findings.leaveUnchecked(`${baseName(pl)} is missing, so no cell is fixed`, list);
  if (weight) findings.leaveUnchecked('net weights are not used', weight);
  findings.unchecked.push(...ambiguityOf(held ?? []));
  const members = withPad({ instances, nets, 'cell library': library, 'site map': map });
  const logic = readLogic(members, findings);
  const architecture = ispdArchitecture(members['site map'], members['cell library']);
  const fixed = (held ?? []).filter((place) => place.fixed);
  return {
    pack: (_, dense, __, earlier) =>
      packedDesign(
        packed?.length
          ? packAsPlaced(logic, architecture, packed)
          : pack(logic, architecture, dense, earlierBlocks(logic, architecture, earlier)),
      ),
    placesIn: (problem) => ({
      fixed: fixedPlaces(problem, fixed),
      marked: packed && problem.packing && markedBlocks(packed, problem.packing),
      given: packed && problem.packing && placementOf(packed, problem.packing),
    }),
  };
}
