import { type Constraints, type Derates, derateOf } from '../../core/gates/constraints.ts';
import type { Cell } from '../../core/gates/library.ts';
import { type Circuit, cellOf } from '../../core/gates/netlist.ts';
import { entryOf } from '../../core/lists.ts';
import { type PinValues, possibleModels } from './live-arcs.ts';
import type { TablePool } from './table-pool.ts';

/** What makes the tables of one gate differ from those of its cell. */
interface Variant {
  readonly constants?: PinValues;
  readonly derates?: Derates;
  readonly isOfClock: boolean;
}

const PLAIN: Variant = { isOfClock: false };

/** The tables of the cells in use, and of all that behave as one of them, in each variant that some gate needs. */
export class CellTables {
  /** The variants of each behaviour (or of a cell that has none), with their numbers, keyed by their JSON text. */
  private readonly variants = new Map<string | Cell, Map<string, [number, Variant]>>();
  private readonly hasDerates: boolean;

  constructor(
    private readonly circuit: Circuit,
    private readonly constraints: Constraints,
  ) {
    const { derates, deratesOfCell, deratesOfGate } = constraints;
    this.hasDerates = derates.cell !== undefined || deratesOfCell.size + deratesOfGate.size > 0;
  }

  /** Where the gate's arcs start among its cell's tables. */
  firstTable(gate: number, constants: PinValues | undefined, isOfClock: boolean): number {
    if (!constants && !this.hasDerates) return 0;
    const cell = cellOf(this.circuit, gate);
    const variant = {
      constants: constants && Array.from(constants),
      derates: this.constraints.deratesOfGate.get(gate),
      isOfClock: this.hasDerates && isOfClock,
    };
    const known = this.variantsOf(cell);
    const [number] = entryOf(known, JSON.stringify(variant), (): [number, Variant] => [known.size, variant]);
    return cell.arcs.length * number;
  }

  /** Adds the tables to the pool, and returns their offsets by cell and arc. */
  addTo(pool: TablePool): Int32Array[] {
    const { library, cellOfGate } = this.circuit;
    const { derates, deratesOfCell } = this.constraints;
    for (const cell of new Set(cellOfGate)) this.variantsOf(library.cells[cell]);
    return library.cells.map((cell, number) => {
      const variants = [...(this.variants.get(cell.behaviour ?? cell)?.values() ?? [])];
      const tables = variants.flatMap(([, variant]) =>
        cell.arcs.map((arc) => {
          const sets = [variant.derates, deratesOfCell.get(number), derates];
          const isClock = variant.isOfClock && arc.kind === 'logic' && !arc.isEnable;
          const [kind, edge] =
            arc.kind === 'setup' ? (['check', arc.toEdge] as const) : (['cell', arc.fromEdge] as const);
          const factor = derateOf(sets, kind, isClock, edge);
          const possible = variant.constants ? possibleModels(cell, variant.constants, arc) : [];
          return pool.add(possible.length > 0 && possible.length < arc.models.length ? possible : arc.models, factor);
        }),
      );
      return Int32Array.from(tables);
    });
  }

  private variantsOf(cell: Cell): Map<string, [number, Variant]> {
    return entryOf(this.variants, cell.behaviour ?? cell, () => new Map([[JSON.stringify(PLAIN), [0, PLAIN]]]));
  }
}
