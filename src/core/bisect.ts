/**
 * Binary search for the first whole number from `low` that passes a test. All later numbers must pass too. If none
 * below `high` passes, it returns `high`.
 */
export function firstWhere(low: number, high: number, passes: (value: number) => boolean): number {
  let [first, last] = [low, high];
  while (first < last) {
    const middle = (first + last) >> 1;
    if (passes(middle)) last = middle;
    else first = middle + 1;
  }
  return first;
}
