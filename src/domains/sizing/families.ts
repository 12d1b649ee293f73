import { group } from 'd3-array';
import { type Cell, valueAt } from '../../core/gates/library.ts';
import type { Thresholds } from './model.ts';

/** Returns for each cell the cells that have the same behaviour and, if asked, the same footprint. */
export function familiesOf(cells: readonly Cell[], byFootprint: boolean): Int32Array[] {
  const groups = group(cells.keys(), (cell) => {
    const { behaviour, footprint } = cells[cell];
    return behaviour === undefined ? cell : `${behaviour} ${byFootprint ? footprint : ''}`;
  });
  const families: Int32Array[] = [];
  for (const members of groups.values()) {
    const family = Int32Array.from(members).sort(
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

/** The delay that one more fF of load adds. */
function driveResistance({ arcs }: Cell): number {
  const delay = arcs.find(({ kind }) => kind !== 'setup')?.models[0].delay;
  return delay ? valueAt(delay, delay.rows[0], 1) - valueAt(delay, delay.rows[0], 0) : 0;
}

/** Another threshold implant changes a cell's leakage several times over and its drive a little, but not its layout. */
function isSameLayout(one: Cell, other: Cell): boolean {
  return (
    one.area === other.area &&
    one.pins.every(({ capacitance }, pin) => isNear(capacitance[0], other.pins[pin].capacitance[0], 1.2)) &&
    isNear(driveResistance(one), driveResistance(other), 1.8)
  );
}

/**
 * Infers threshold voltages. If most cells have variants with the same layout and a very different leakage, the order
 * of those variants by leakage is the order of their thresholds.
 */
function inferThresholds(cells: readonly Cell[]): Thresholds {
  const areVariants = (one: Cell, other: Cell): boolean =>
    one === other || (isSameLayout(one, other) && !isNear(one.leakage, other.leakage, 1.5));
  const variants = familiesOf(cells, false).map((family, cell) =>
    family.filter((at) => areVariants(cells[cell], cells[at])),
  );
  const usual = variants.map(({ length }) => length).sort((a, b) => a - b)[cells.length >> 1];
  const names = INFERRED_NAMES[usual - 1] ?? INFERRED_NAMES[0];
  const classOfCell = Uint8Array.from(variants, (own, cell) =>
    own.length === names.length ? own.indexOf(cell) : names.length,
  );
  return names.length > 1 ? { names: [...names, 'Other'], classOfCell } : { names, classOfCell: classOfCell.fill(0) };
}

/** Uses the library's `threshold_voltage_group` if that tells the cells apart, and otherwise infers the classes. */
export function thresholdsOf(cells: readonly Cell[]): Thresholds {
  const stated = cells.map(({ threshold }) => threshold ?? 'Other');
  const names = [...new Set(stated)];
  if (names.length === 1 || names.length > MAX_CLASSES) return inferThresholds(cells);
  return { names, classOfCell: Uint8Array.from(stated, (name) => names.indexOf(name)) };
}
