// Yosys numbers the cells that it makes, so the smallest edit of a source renames them all. Such a cell is recognized in
// the next revision by what feeds it: the named signals a few cells upstream.

import { digestOf } from '../../../compute/digest.ts';
import { netsOf } from '../../../core/netlist.ts';
import type { Circuit } from '../model.ts';
import type { Logic } from './cells.ts';

/** More levels tell more cells apart, but spread the effect of a change further. */
const LEVELS = 4;

function stableNames(names: readonly string[], driversOf: (cell: number) => number[]): string[] {
  const drivers = names.map((name, cell) => (name.startsWith('$') ? driversOf(cell) : undefined));
  let labels = names.map((name, cell) => (drivers[cell] ? '' : name));
  for (let level = 0; level < LEVELS; level++) {
    const before = labels;
    labels = drivers.map((own, cell) =>
      own ? `$${digestOf(own.map((driver) => before[driver]).sort()).slice(0, 10)}` : names[cell],
    );
  }
  // Cells with the same inputs are told apart by their order.
  const counts = new Map<string, number>();
  return labels.map((label) => {
    const count = counts.get(label) ?? 0;
    counts.set(label, count + 1);
    return count === 0 ? label : `${label} ${count}`;
  });
}

export function stableCellNames({ cells, nets }: Logic): string[] {
  return stableNames(
    cells.map(({ name }) => name),
    (cell) => cells[cell].pins.flatMap(({ role, net }) => (role === 'output' ? [] : nets[net].driver.cell)),
  );
}

export function stableBlockNames({ netlist }: Circuit): string[] {
  const driverOf = (net: number): number => netlist.blockOfPin[netlist.netStart[net]];
  return stableNames(netlist.blockNames, (block) =>
    Array.from(netsOf(netlist, block), driverOf).filter((driver) => driver !== block),
  );
}
