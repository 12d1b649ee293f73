import { bucket, bucketsOf } from '../../../core/buckets.ts';
import { InputError, quote, quoteSome, type Warn } from '../../../core/errors.ts';
import type { Findings } from '../../../core/findings.ts';
import type { Library } from '../../../core/gates/library.ts';
import type { Module } from '../../../core/gates/module.ts';
import { type Circuit, drives, type Port } from '../../../core/gates/netlist.ts';
import { accumulate, indicesWhere } from '../../../core/netlist.ts';
import { countOf } from '../../../core/text.ts';
import { Flattened, findTop } from './flatten.ts';
import { OPEN } from './signals.ts';

export interface LinkOptions {
  readonly top?: string;
  /** Whether a cell that no library has may carry signals. Paths through it are then not timed. */
  readonly blackBoxes?: boolean;
}

export interface Linked {
  readonly circuit: Circuit;
  /** The instances that are in the netlist, but in no library. */
  readonly leftOut: ReadonlySet<string>;
}

/** For each wire, the first of those joined to it, or the constant that it is tied to. */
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

/** Numbers the groups of wires that have a pin. */
function netsOf(wireNames: readonly string[], joins: Int32Array, wireOfPin: Int32Array): Nets {
  const leader = mergeWires(wireNames.length, joins);
  const netOfWire = new Int32Array(wireNames.length).fill(OPEN);
  const netNames: string[] = [];
  const netOfPin = wireOfPin.map((own) => {
    const wire = own < 0 ? own : leader[own];
    if (wire >= 0 && netOfWire[wire] < 0) netOfWire[wire] = netNames.push(wireNames[wire]) - 1;
    return wire < 0 ? wire : netOfWire[wire];
  });
  const netAliases = new Map<string, number>();
  leader.forEach((first, wire) => {
    if (first < 0 || first === wire || netOfWire[first] < 0) return;
    netOfWire[wire] = netOfWire[first];
    netAliases.set(wireNames[wire], netOfWire[first]);
  });
  return { netOfPin, netNames, netAliases, netOfWire };
}

type Nets = Pick<Circuit, 'netOfPin' | 'netNames' | 'netAliases'> & { readonly netOfWire: Int32Array };

/** Taps and fillers touch no signal, and can be left out. Any other would cut paths in silence. */
function checkStrangers(circuit: Circuit, flat: Flattened, allowed: boolean, findings: Findings): void {
  const { pinsOfNet, blockOfPin, gateCount, hierarchy, library } = circuit;
  // Supplies come in by ports too, but never by outputs.
  const carriesSignal = (net: number): boolean =>
    net >= 0 && bucket(pinsOfNet, net).some((pin) => blockOfPin[pin] < gateCount || !drives(circuit, pin));
  const strangers = [...flat.strangers];
  const wired = strangers.filter(
    ([, { wires }]) => gateCount === 0 || wires.some((wire) => carriesSignal(hierarchy.netOfWire[wire] ?? OPEN)),
  );
  if (wired.length > 0) {
    const [[cell, { instances, at }], ...others] = wired;
    const more = others.length > 0 ? `, nor is ${quoteSome(others.map(([name]) => name))}` : '';
    const lack = `cell ${quote(cell)} of ${quote(instances[0])} is not in the library${more}`;
    const fault = wired.map(([name]) => library.faultyCells.get(name)).find(Boolean);
    if (fault) throw fault;
    if (allowed) findings.leaveUnchecked(`${lack}, so the paths through such cells are not timed`, at);
    else findings.refuse(`${lack}; open its Liberty file too, or set blackBoxes to leave its paths untimed`, at);
  }
  for (const [cell, { instances, at }] of strangers.filter((stranger) => !wired.includes(stranger)))
    findings.warn(
      `cell ${quote(cell)} is not in the library; left out ${countOf(instances.length, 'instance')} on no signal`,
      at,
    );
}

function warnOfUndriven(circuit: Circuit, warn: Warn): void {
  const { netNames, pinsOfNet } = circuit;
  const undriven = indicesWhere(netNames.length, (net) => !bucket(pinsOfNet, net).some((pin) => drives(circuit, pin)));
  const names = Array.from(undriven, (net) => netNames[net]);
  if (names.length > 0) warn(`nothing drives ${countOf(names.length, 'net')}: ${quoteSome(names)}`);
}

/** Flattens the top module, and binds its instances to the library's cells. */
export function link(modules: readonly Module[], library: Library, options: LinkOptions, findings: Findings): Linked {
  const top = findTop(modules, library.cells, options.top);
  const flat = new Flattened(top, modules, library.cells);
  const cellOfGate = flat.cellOfGate.finish();
  const blockNames = flat.gateNames;
  const ports: Port[] = [];
  for (const [bus, { direction, bits, bitNames }] of top.ports) {
    for (const [place, bit] of bits.entries()) {
      ports.push({ direction, bus });
      blockNames.push(bitNames?.[place] ?? top.bitNames[bit]);
      flat.wireOfPin.push(bit);
    }
  }
  const gateCount = cellOfGate.length;
  const firstPin = new Int32Array(blockNames.length + 1).fill(1, 1);
  for (let gate = 0; gate < gateCount; gate++) firstPin[gate + 1] = library.cells[cellOfGate[gate]].pins.length;
  accumulate(firstPin);
  const { root, wireNames } = flat;
  const [joins, wireOfPin] = [flat.joins.finish(), flat.wireOfPin.finish()];
  const { netOfWire, ...nets } = netsOf(wireNames, joins, wireOfPin);
  const blockOfPin = new Int32Array(nets.netOfPin.length);
  for (let block = 0; block < blockNames.length; block++) blockOfPin.fill(block, firstPin[block], firstPin[block + 1]);
  const pinsOfNet = bucketsOf(nets.netOfPin, nets.netNames.length);
  const circuit = {
    name: top.name,
    library,
    gateCount,
    blockNames,
    cellOfGate,
    ports,
    firstPin,
    blockOfPin,
    pinsOfNet,
    ...nets,
    hierarchy: { root, wireNames, wireOfPin, netOfWire, joins },
  };
  checkStrangers(circuit, flat, options.blackBoxes ?? false, findings);
  if (gateCount === 0) throw new InputError(`module ${quote(top.name)} has no gates`, top);
  const benches = modules.filter(({ fault, isClosed }) => fault && isClosed).map(({ name }) => name);
  if (benches.length > 0)
    findings.warn(`passed over ${countOf(benches.length, 'module')} without ports: ${quoteSome(benches)}`);
  warnOfUndriven(circuit, findings.warn);
  return {
    circuit,
    leftOut: new Set([...flat.strangers.values()].flatMap(({ instances }) => instances)),
  };
}
