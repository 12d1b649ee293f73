import { bucket, bucketsOf } from '../../../core/buckets.ts';
import { InputError, quote, quoteSome, type Warn } from '../../../core/errors.ts';
import type { Findings } from '../../../core/findings.ts';
import type { Library, MasterCell } from '../../../core/gates/library.ts';
import {
  drives,
  type GateNetlist,
  type Hierarchy,
  isPortPin,
  numberPins,
  OPEN,
  type Port,
  pinsOn,
} from '../../../core/gates/netlist.ts';
import { indicesWhere } from '../../../core/netlist.ts';
import { countOf } from '../../../core/text.ts';
import { Flattened, findTop, type MissingCell } from './flatten.ts';
import type { Module } from './module.ts';

export interface LinkOptions {
  readonly top?: string;
  /** Whether a cell that no library has may carry signals. Paths through it are then not timed. */
  readonly blackBoxes?: boolean;
}

/** A Liberty library, or the macros of LEF files. */
export interface CellSet<Master extends MasterCell> extends Partial<Pick<Library, 'unreadableCells'>> {
  readonly cells: readonly Master[];
}

export interface Linked<Master extends MasterCell> {
  readonly netlist: GateNetlist<Master> & { readonly hierarchy: Hierarchy };
  /** The instances that were left out of the netlist because no library has their cell. */
  readonly leftOut: ReadonlySet<string>;
}

/** Union-find. Returns for each wire the first wire that is connected to it, or the constant that it is tied to. */
function mergeWires(count: number, joins: Int32Array): Int32Array {
  const leader = Int32Array.from({ length: count }, (_, wire) => wire);
  const find = (from: number): number => {
    let wire = from;
    while (wire >= 0 && leader[wire] !== wire) {
      if (leader[wire] >= 0) leader[wire] = leader[leader[wire]];
      wire = leader[wire];
    }
    return wire;
  };
  for (let at = 0; at < joins.length; at += 2) {
    const [one, other] = [find(joins[at]), find(joins[at + 1])];
    if (one !== OPEN && other !== OPEN && Math.max(one, other) >= 0)
      leader[Math.max(one, other)] = Math.min(one, other);
  }
  return leader.map((_, wire) => find(wire));
}

interface Nets extends Pick<GateNetlist, 'netOfPin' | 'netNames' | 'pinsOfNet'>, Pick<Hierarchy, 'netOfWire'> {}

/** Makes a net of each group of connected wires that has a pin. The net is named after its first wire. */
function netsOf(wireNames: readonly string[], joins: Int32Array, wireOfPin: Int32Array): Nets {
  const leader = mergeWires(wireNames.length, joins);
  const netOfLeader = new Int32Array(wireNames.length).fill(OPEN);
  const netNames: string[] = [];
  const netOfPin = wireOfPin.map((own) => {
    const wire = own < 0 ? own : leader[own];
    if (wire >= 0 && netOfLeader[wire] < 0) netOfLeader[wire] = netNames.push(wireNames[wire]) - 1;
    return wire < 0 ? wire : netOfLeader[wire];
  });
  const netOfWire = leader.map((first) => (first < 0 ? OPEN : netOfLeader[first]));
  return { netOfPin, netNames, netOfWire, pinsOfNet: bucketsOf(netOfPin, netNames.length) };
}

/**
 * An unknown cell on no signal, such as a tap or a filler, can be left out. Leaving out any other would silently cut
 * paths.
 */
function checkMissingCells(
  { netlist }: Linked<MasterCell>,
  missing: readonly [string, MissingCell][],
  { unreadableCells, blackBoxes }: CellSet<MasterCell> & LinkOptions,
  findings: Findings,
): void {
  const { gateCount, hierarchy } = netlist;
  // A net with only input ports on it may be a supply.
  const carriesSignal = (wire: number): boolean =>
    pinsOn(netlist, hierarchy.netOfWire[wire] ?? OPEN).some((pin) => !isPortPin(netlist, pin) || !drives(netlist, pin));
  const wired = missing.filter(([, { wires }]) => gateCount === 0 || wires.some(carriesSignal));
  if (wired.length > 0) {
    const [[cell, { instances, at }], ...others] = wired;
    const more = others.length > 0 ? `, nor is ${quoteSome(others.map(([name]) => name))}` : '';
    const lack = `cell ${quote(cell)} of ${quote(instances[0])} is not in the library${more}`;
    const error = wired.map(([name]) => unreadableCells?.get(name)).find(Boolean);
    if (error) throw error;
    if (blackBoxes) findings.leaveUnchecked(`${lack}, so the paths through such cells are not timed`, at);
    else findings.refuse(`${lack}; open its Liberty file too, or set blackBoxes to leave its paths untimed`, at);
  }
  for (const [cell, { instances, at }] of missing.filter((each) => !wired.includes(each))) {
    const count = countOf(instances.length, 'instance');
    findings.warn(`cell ${quote(cell)} is not in the library; left out ${count} on no signal`, at);
  }
}

function warnOfUndriven(netlist: GateNetlist, warn: Warn): void {
  const { netNames, pinsOfNet } = netlist;
  const undriven = indicesWhere(netNames.length, (net) => !bucket(pinsOfNet, net).some((pin) => drives(netlist, pin)));
  const names = Array.from(undriven, (net) => netNames[net]);
  if (names.length > 0) warn(`nothing drives ${countOf(names.length, 'net')}: ${quoteSome(names)}`);
}

/** Flattens the top module into a netlist of the library's cells. */
export function link<Master extends MasterCell>(
  modules: readonly Module[],
  library: CellSet<Master>,
  options: LinkOptions,
  findings: Findings,
): Linked<Master> {
  const { cells } = library;
  const top = findTop(modules, cells, options.top);
  const flat = new Flattened(top, modules, cells);
  const ports: Port[] = [];
  for (const { direction, bits, bitNames } of top.ports.values()) {
    for (const [place, bit] of bits.entries()) {
      ports.push({ direction, name: bitNames?.[place] ?? top.bitNames[bit] });
      flat.wireOfPin.push(bit);
    }
  }
  const { root, wireNames } = flat;
  const [cellOfGate, joins, wireOfPin] = [flat.cellOfGate, flat.joins, flat.wireOfPin].map((list) => list.finish());
  const gateCount = cellOfGate.length;
  const blockNames = flat.gateNames.concat(ports.map(({ name }) => name));
  const pins = numberPins(blockNames.length, (block) => (block < gateCount ? cells[cellOfGate[block]].pins.length : 1));
  const { netOfWire, ...nets } = netsOf(wireNames, joins, wireOfPin);
  const hierarchy = { root, wireNames, wireOfPin, netOfWire, joins };
  const blocks = { cells, gateCount, blockNames, cellOfGate, ports };
  const netlist = { name: top.name, file: top.file, ...blocks, ...pins, ...nets, hierarchy };
  const missing = [...flat.missingCells];
  const linked = { netlist, leftOut: new Set(missing.flatMap(([, { instances }]) => instances)) };
  checkMissingCells(linked, missing, { ...options, ...library }, findings);
  if (gateCount === 0) throw new InputError(`module ${quote(top.name)} has no gates`, top);
  const benches = modules.filter(({ error, isClosed }) => error && isClosed).map(({ name }) => name);
  if (benches.length > 0)
    findings.warn(`passed over ${countOf(benches.length, 'module')} without ports: ${quoteSome(benches)}`);
  warnOfUndriven(netlist, findings.warn);
  return linked;
}
