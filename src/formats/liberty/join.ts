import { quoteSome, type Warn } from '../../core/errors.ts';
import { type Cell, type Library, swingOf } from '../../core/gates/library.ts';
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
 * Merges libraries into one. As in other timers, the first library gives the units. The largest gives the slew
 * thresholds and the defaults, so that it does not matter whether a macro's library comes before that of the standard
 * cells.
 */
export function joinLibraries(libraries: readonly Library[], warn: Warn): Library {
  const main = libraries.reduce((largest, other) => (other.cells.length > largest.cells.length ? other : largest));
  const cells = new Map<string, Cell>();
  const caveats = libraries.flatMap((library) => library.caveats);
  const repeated: string[] = [];
  for (const library of libraries) {
    const factor = swingOf(library.slewThresholds) / swingOf(main.slewThresholds);
    const conflicting: string[] = [];
    for (const given of library.cells) {
      const cell = factor === 1 ? given : withSlewsScaled(given, factor);
      const earlier = cells.get(cell.name);
      if (earlier) (figuresOf(earlier) === figuresOf(cell) ? repeated : conflicting).push(cell.name);
      else cells.set(cell.name, cell);
    }
    const message = `only one corner is timed, so ${countOf(conflicting.length, 'cell')} that an earlier library has too go unused`;
    if (conflicting.length > 0) caveats.push({ file: library.file, message: `${message}: ${quoteSome(conflicting)}` });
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
    unreadableCells: merged(({ unreadableCells }) => unreadableCells),
    unitCaveat: libraries.find(({ unitCaveat }) => unitCaveat)?.unitCaveat,
    caveats,
  };
}
