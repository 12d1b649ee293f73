import { sum } from 'd3-array';
import type { Random } from '../../core/random.ts';
import type { Charges } from './charges.ts';

/** Fills `points` with the x and y of stratified random points, in proportion to the free space in each bin. */
export function scatterFillers(
  { area, columns, rows }: Pick<Charges, 'area' | 'columns' | 'rows'>,
  room: Float64Array,
  points: Float64Array,
  random: Random,
): void {
  const count = points.length / 2;
  const each = count > 0 ? sum(room) / count : 0;
  for (let point = 0, bin = 0, passed = room[0]; point < count; point++) {
    const wanted = (point + random.fraction()) * each;
    while (passed < wanted && bin < room.length - 1) passed += room[++bin];
    points[2 * point] = area.x + (((bin % columns) + random.fraction()) * area.width) / columns;
    points[2 * point + 1] = area.y + ((Math.floor(bin / columns) + random.fraction()) * area.height) / rows;
  }
}
