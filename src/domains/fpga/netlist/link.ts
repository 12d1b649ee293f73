// Turns the cells that a file states into a netlist.

import { InputError, quote, quoteSome, type Warn } from '../../../core/errors.ts';
import { countOf } from '../../../core/text.ts';
import { isPadModel, Model } from '../architecture/architecture.ts';
import { type CellPin, isConstant, type Logic, type StatedCell } from './cells.ts';

/** `hint` is added to the message about an undriven net, for a file that gave other signs of being incomplete. */
export function checkDrivers(file: string, cells: readonly StatedCell[], hint = ''): void {
  const drivers = driversOf(file, cells);
  for (const { pins, line } of cells) {
    const undriven = pins.find(({ net }) => !drivers.has(net));
    if (undriven)
      throw new InputError(`net ${quote(undriven.net)} is used here but is undriven${hint}`, { file, line });
  }
}

function driversOf(file: string, cells: readonly StatedCell[]): Map<string, StatedCell> {
  const drivers = new Map<string, StatedCell>();
  for (const cell of cells) {
    for (const { role, net } of cell.pins) {
      if (role !== 'output') continue;
      const first = drivers.get(net);
      const at = first && { file, line: cell.line };
      if (first) throw new InputError(`net ${quote(net)} is driven twice: here and on line ${first.line}`, at);
      drivers.set(net, cell);
    }
  }
  return drivers;
}

/** Outputs that nothing reads are left open. Cells without a name take that of the first net that they drive. */
export function link(file: string, stated: readonly StatedCell[]): Logic {
  if (stated.length === 0) throw new InputError('expected a netlist, found no blocks', { file, line: 1 });
  checkDrivers(file, stated);
  const netByName = new Map<string, number>();
  for (const { pins } of stated)
    for (const { role, net } of pins) if (role !== 'output' && !netByName.has(net)) netByName.set(net, netByName.size);
  const drivers: CellPin[] = [];
  const readers = Array.from(netByName, (): CellPin[] => []);
  const lineByName = new Map<string, number>();
  let pinCount = 0;
  const cells = stated.map(({ name: given, model, line, detail, pins: statedPins }, cell) => {
    const used = statedPins.filter(({ net }) => netByName.has(net));
    const pins = used.map(({ port, bit, role, net }) => {
      const pin = { id: pinCount++, cell, port, bit, role, net: netByName.get(net) ?? 0 };
      if (role === 'output') drivers[pin.net] = pin;
      else readers[pin.net].push(pin);
      return pin;
    });
    const name = given || (used.find(({ role }) => role === 'output')?.net ?? `${model}@${cell}`);
    if (lineByName.has(name))
      throw new InputError(`block ${quote(name)} is already defined on line ${lineByName.get(name)}`, { file, line });
    lineByName.set(name, line);
    return { name, model, line, detail, pins };
  });
  const nets = Array.from(netByName, ([name, net]) => ({ name, driver: drivers[net], readers: readers[net] }));
  return { file, cells, nets, pinCount };
}

/** With `padsNameNets`, a net at a pad keeps its name, so a buffer between two pads must stay. */
function withoutBuffers(cells: readonly StatedCell[], padsNameNets: boolean): StatedCell[] {
  const pads = padsNameNets ? cells.filter(({ model }) => isPadModel(model)) : [];
  const atPad = new Set(pads.map(({ pins }) => pins[0].net));
  const aliases = new Map<string, string>();
  const resolve = (net: string): string => {
    let name = net;
    for (let next = aliases.get(name); next !== undefined; next = aliases.get(name)) name = next;
    if (name !== net) aliases.set(net, name);
    return name;
  };
  const kept = cells.filter(({ model, pins, detail }) => {
    if (model !== Model.lut || pins.length !== 2 || (detail !== '1 1\n' && detail !== '0 0\n')) return true;
    const [input, output] = pins.map(({ net }) => resolve(net));
    if (input === output || (atPad.has(input) && atPad.has(output))) return true;
    if (atPad.has(output)) aliases.set(input, output);
    else aliases.set(output, input);
    return false;
  });
  if (aliases.size === 0) return kept;
  return kept.map((cell) => ({ ...cell, pins: cell.pins.map((pin) => ({ ...pin, net: resolve(pin.net) })) }));
}

/** The cells whose outputs lead nowhere. */
function deadCells(file: string, cells: readonly StatedCell[]): Set<StatedCell> {
  const drivers = driversOf(file, cells);
  const readings = new Map(cells.map((cell) => [cell, 0]));
  const count = (cell: StatedCell, change: number): StatedCell[] =>
    cell.pins.flatMap(({ role, net }) => {
      const driver = role === 'output' ? undefined : drivers.get(net);
      if (driver) readings.set(driver, (readings.get(driver) ?? 0) + change);
      return driver ?? [];
    });
  for (const cell of cells) count(cell, 1);
  const isDead = (cell: StatedCell): boolean =>
    readings.get(cell) === 0 && cell.pins.some(({ role }) => role === 'output');
  const dead = new Set(cells.filter(isDead));
  for (const cell of dead) for (const driver of count(cell, -1)) if (isDead(driver)) dead.add(driver);
  return dead;
}

/** Removes buffers and unused logic, as VPR does. Its versions differ in which name a merged net keeps. */
export function cleaned(file: string, stated: readonly StatedCell[], padsNameNets: boolean, warn: Warn): StatedCell[] {
  const cells = withoutBuffers(stated, padsNameNets);
  const dead = deadCells(file, cells);
  const report = (noun: string, test: (cell: StatedCell) => boolean): void => {
    const found = [...dead].filter(test);
    if (found.length === 0) return;
    const names = found.map(({ name, pins }) => name || (pins.find(({ role }) => role === 'output')?.net ?? ''));
    warn(`${countOf(found.length, noun)} dropped: ${quoteSome(names)}`, { file, line: found[0].line });
  };
  report('unused input', ({ model }) => model === Model.input);
  report('unused cell', (cell) => cell.model !== Model.input && !isConstant(cell));
  return cells.filter((cell) => !dead.has(cell));
}
