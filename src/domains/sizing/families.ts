import { type Cell, valueAt } from '../../core/gates/library.ts';
import { entryOf } from '../../core/lists.ts';
import type { Thresholds } from './model.ts';

/** By cell, those of the same behaviour and, if asked, the same footprint. */
export function familiesOf(cells: readonly Cell[], byFootprint: boolean): Int32Array[] {
  const groups = new Map<string | number, number[]>();
  cells.forEach(({ behaviour, footprint }, cell) => {
    const key = behaviour === undefined ? cell : `${behaviour} ${byFootprint ? footprint : ''}`;
    entryOf(groups, key, () => []).push(cell);
  });
  const families: Int32Array[] = [];
  for (const group of groups.values()) {
    const family = Int32Array.from(group).sort(
      (a, b) => cells[a].leakage - cells[b].leakage || cells[a].area - cells[b].area || a - b,
    );
    for (const cell of family) families[cell] = family;
  }
  return families;
}

const MAX_CLASSES = 12;
const INFERRED_NAMES = [
  ['One threshold'],
  ['High Vt', 'Low Vt'],
  ['High Vt', 'Standard Vt', 'Low Vt'],
  ['High Vt', 'Standard Vt', 'Low Vt', 'Ultra-low Vt'],
];

function isNear(one: number, other: number, ratio: number): boolean {
  return one <= ratio * other && other <= ratio * one;
}

/** What a fF more of load costs. */
function driveResistance({ arcs }: Cell): number {
  const delay = arcs.find(({ kind }) => kind !== 'setup')?.models[0].delay;
  return delay ? valueAt(delay, delay.rows[0], 1) - valueAt(delay, delay.rows[0], 0) : 0;
}

/** Another implant changes a cell's leakage several times over, its drive less, and its layout not at all. */
function isSameLayout(one: Cell, other: Cell): boolean {
  return (
    one.area === other.area &&
    one.pins.every(({ capacitance }, pin) => isNear(capacitance[0], other.pins[pin].capacitance[0], 1.2)) &&
    isNear(driveResistance(one), driveResistance(other), 1.8)
  );
}

/** Where most cells have twins of one layout and far other leakage, their order by leakage is that of their thresholds. */
function inferThresholds(cells: readonly Cell[]): Thresholds {
  const twins = familiesOf(cells, false).map((family, cell) =>
    family.filter(
      (other) =>
        other === cell ||
        (isSameLayout(cells[cell], cells[other]) && !isNear(cells[cell].leakage, cells[other].leakage, 1.5)),
    ),
  );
  const usual = twins.map(({ length }) => length).sort((a, b) => a - b)[cells.length >> 1];
  const names = INFERRED_NAMES[usual - 1] ?? INFERRED_NAMES[0];
  const classOfCell = Uint8Array.from(twins, (own, cell) =>
    own.length === names.length ? own.indexOf(cell) : names.length,
  );
  return names.length > 1 ? { names: [...names, 'Other'], classOfCell } : { names, classOfCell: classOfCell.fill(0) };
}

/** The library's threshold_voltage_group, if it tells cells apart. */
export function thresholdsOf(cells: readonly Cell[]): Thresholds {
  const stated = cells.map(({ threshold }) => threshold ?? 'Other');
  const names = [...new Set(stated)];
  if (names.length === 1 || names.length > MAX_CLASSES) return inferThresholds(cells);
  return { names, classOfCell: Uint8Array.from(stated, (name) => names.indexOf(name)) };
}
