import { type ArcModel, valueAt } from '../../core/gates/library.ts';

// All delay tables lie in one array, so that the timer's inner loop follows no pointers. A table starts with a header:
// its numbers of rows and columns, the offset of the arc's next table (or 0), the derating factor, and whether it
// belongs to a gate. The two axes follow, and then delay and slew side by side for each point, so that one search finds
// both.
export const NEXT = 2;
export const DERATE = 3;
export const IS_GATE = 4;
const HEADER = 5;

function joinedAxis(one: readonly number[], other: readonly number[]): number[] {
  const points = [...new Set([one, other].filter((axis) => axis.length > 1).flat())].sort((a, b) => a - b);
  return points.length > 0 ? points : [0, 1];
}

export class TablePool {
  private readonly numbers: number[] = [];
  private readonly known = new Map<readonly ArcModel[], Map<number, number>>();

  /**
   * Returns the offset of an arc's tables. Delay and slew are resampled on the union of their axes, which changes
   * neither.
   */
  add(models: readonly ArcModel[], derate = 1, isGate = true): number {
    const { numbers } = this;
    const known = this.known.get(models) ?? new Map<number, number>();
    const first = known.get(derate) ?? numbers.length;
    if (first < numbers.length) return first;
    this.known.set(models, known.set(derate, first));
    models.forEach(({ delay, slew }, index) => {
      const start = numbers.length;
      const rows = joinedAxis(delay.rows, slew.rows);
      const columns = joinedAxis(delay.columns, slew.columns);
      numbers.push(rows.length, columns.length, 0, derate, Number(isGate));
      for (const point of [...rows, ...columns]) numbers.push(point);
      for (const row of rows)
        for (const column of columns) numbers.push(valueAt(delay, row, column), valueAt(slew, row, column));
      if (index + 1 < models.length) numbers[start + NEXT] = numbers.length;
    });
    return first;
  }

  finish(): Float64Array {
    return Float64Array.from(this.numbers);
  }
}

/** Returns the offset, on the row axis, of the lower of the two rows that a slew lies between. */
export function rowOf(pool: Float64Array, table: number, slew: number): number {
  let row = table + HEADER;
  const last = row + (pool[table] | 0) - 2;
  while (row < last && slew >= pool[row + 1]) row++;
  return row;
}

/** Puts the delay and the slew of one table into `found`. `down` is how far the slew is from `row` to the next. */
export function lookUp(
  pool: Float64Array,
  table: number,
  row: number,
  down: number,
  load: number,
  found: Float64Array,
): void {
  const columnCount = pool[table + 1] | 0;
  const rows = table + HEADER;
  const columns = rows + (pool[table] | 0);
  const points = columns + columnCount;
  let column = columns;
  while (column < points - 2 && load >= pool[column + 1]) column++;
  const across = (load - pool[column]) / (pool[column + 1] - pool[column]);
  const upper = points + 2 * ((row - rows) * columnCount + column - columns);
  const lower = upper + 2 * columnCount;
  const upperDelay = pool[upper] + across * (pool[upper + 2] - pool[upper]);
  const lowerDelay = pool[lower] + across * (pool[lower + 2] - pool[lower]);
  const upperSlew = pool[upper + 1] + across * (pool[upper + 3] - pool[upper + 1]);
  const lowerSlew = pool[lower + 1] + across * (pool[lower + 3] - pool[lower + 1]);
  found[0] = upperDelay + down * (lowerDelay - upperDelay);
  found[1] = upperSlew + down * (lowerSlew - upperSlew);
}

/** Puts the worst delay, derated, and the worst slew of an arc's tables into `found`. */
export function lookUpWorst(pool: Float64Array, table: number, slew: number, load: number, found: Float64Array): void {
  let worstDelay = Number.NEGATIVE_INFINITY;
  let worstSlew = 0;
  let at = table;
  do {
    const row = rowOf(pool, at, slew);
    lookUp(pool, at, row, (slew - pool[row]) / (pool[row + 1] - pool[row]), load, found);
    const delay = found[0] * pool[at + DERATE];
    if (delay > worstDelay) worstDelay = delay;
    if (found[1] > worstSlew) worstSlew = found[1];
    at = pool[at + NEXT] | 0;
  } while (at > 0);
  found[0] = worstDelay;
  found[1] = worstSlew;
}
