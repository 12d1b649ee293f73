import { quoteSome, type Warn } from '../../core/errors.ts';
import type { Cell, Library } from '../../core/gates/library.ts';
import { swingOf } from '../../core/gates/library.ts';
import { countOf } from '../../core/text.ts';

/** The cell with its slews as other thresholds would measure them. */
function withSlewsScaled(cell: Cell, factor: number): Cell {
  const scaled = (numbers: readonly number[]): number[] => numbers.map((number) => number * factor);
  const arcs = cell.arcs.map((arc) => ({
    ...arc,
    models: arc.models.map(({ delay, slew, when }) => {
      // The slew of an ideal clock is taken as it is given.
      const rowsOf = (rows: readonly number[]): readonly number[] => (arc.kind === 'launch' ? rows : scaled(rows));
      return {
        delay: { ...delay, rows: rowsOf(delay.rows) },
        slew: { ...slew, rows: rowsOf(slew.rows), values: scaled(slew.values) },
        when,
      };
    }),
  }));
  return { ...cell, arcs, pins: cell.pins.map((pin) => ({ ...pin, maxSlew: pin.maxSlew * factor })) };
}

const figuresOf = ({ leakage, pins, arcs }: Cell): string => JSON.stringify([leakage, pins, arcs]);

/**
 * The cells of all. The units are those of the first, as other timers have it. The slew thresholds and the defaults are those
 * of the largest, so that it does not matter whether a macro's library comes before that of the standard cells.
 */
export function joinLibraries(libraries: readonly Library[], warn: Warn): Library {
  const main = libraries.reduce((largest, other) => (other.cells.length > largest.cells.length ? other : largest));
  const cells = new Map<string, Cell>();
  const doubts = libraries.flatMap((library) => library.doubts);
  const repeated: string[] = [];
  for (const library of libraries) {
    const factor = swingOf(library.slewThresholds) / swingOf(main.slewThresholds);
    const rivals: string[] = [];
    for (const given of library.cells) {
      const cell = factor === 1 ? given : withSlewsScaled(given, factor);
      const earlier = cells.get(cell.name);
      if (earlier) (figuresOf(earlier) === figuresOf(cell) ? repeated : rivals).push(cell.name);
      else cells.set(cell.name, cell);
    }
    const message = `only one corner is timed, so ${countOf(rivals.length, 'cell')} that an earlier library has too go unused`;
    if (rivals.length > 0) doubts.push({ file: library.file, message: `${message}: ${quoteSome(rivals)}` });
  }
  if (repeated.length > 0) warn(`${countOf(repeated.length, 'cell')} defined twice, and alike: ${quoteSome(repeated)}`);
  const merged = <Entry>(mapOf: (library: Library) => ReadonlyMap<string, Entry>): Map<string, Entry> =>
    new Map(libraries.toReversed().flatMap((library) => [...mapOf(library)]));
  return {
    ...main,
    units: libraries[0].units,
    cells: [...cells.values()],
    wireLoads: merged(({ wireLoads }) => wireLoads),
    namedConditions: merged(({ namedConditions }) => namedConditions),
    faultyCells: merged(({ faultyCells }) => faultyCells),
    unitDoubt: libraries.find(({ unitDoubt }) => unitDoubt)?.unitDoubt,
    doubts,
  };
}
