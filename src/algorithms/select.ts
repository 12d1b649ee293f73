/** Reorders `items[from..to)` so that those before `rank` have no larger key than those from it on. */
export function selectRank(
  items: Int32Array,
  keys: Float32Array | Int32Array,
  from: number,
  to: number,
  rank: number,
): void {
  let low = from;
  let high = to - 1;
  while (low < high && rank <= high) {
    const pivot = keys[items[rank]];
    let up = low;
    let down = high;
    while (up <= down) {
      while (keys[items[up]] < pivot) up++;
      while (keys[items[down]] > pivot) down--;
      if (up > down) break;
      const item = items[up];
      items[up++] = items[down];
      items[down--] = item;
    }
    if (down < rank) low = up;
    if (rank < up) high = down;
  }
}
