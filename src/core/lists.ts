/** A growable list of integers. It takes half the memory of an array, and the garbage collector need not scan it. */
export class IntList {
  length = 0;
  private items: Int32Array;

  constructor(expected = 0) {
    this.items = new Int32Array(expected + 8);
  }

  push(item: number): void {
    if (this.length === this.items.length) {
      const larger = new Int32Array(2 * this.length);
      larger.set(this.items);
      this.items = larger;
    }
    this.items[this.length++] = item;
  }

  at(place: number): number {
    return this.items[place];
  }

  set(place: number, item: number): void {
    this.items[place] = item;
  }

  /** The items without a copy, for a list that grows no further and is not kept for long. */
  view(): Int32Array {
    return this.items.subarray(0, this.length);
  }

  finish(): Int32Array {
    return this.items.slice(0, this.length);
  }
}

export function indexByName(names: readonly string[]): Map<string, number> {
  const indices = new Map<string, number>();
  for (let index = 0; index < names.length; index++) indices.set(names[index], index);
  return indices;
}

/** Returns the entry for a key, after inserting a new one if there is none. */
export function entryOf<Key, Entry>(map: Map<Key, Entry>, key: Key, make: () => Entry): Entry {
  const known = map.get(key);
  if (known !== undefined || map.has(key)) return known as Entry;
  const entry = make();
  map.set(key, entry);
  return entry;
}

/** The integers from one number to another, both included, counting up or down. */
export function span(from: number, to: number): number[] {
  return Array.from({ length: Math.abs(to - from) + 1 }, (_, step) => (from <= to ? from + step : from - step));
}

/** For each number below `size`, its position in a list, or -1 if it is not there. Negative items are passed over. */
export function positionsIn(items: ArrayLike<number>, size = items.length): Int32Array {
  const positions = new Int32Array(size).fill(-1);
  for (let at = 0; at < items.length; at++) if (items[at] >= 0) positions[items[at]] = at;
  return positions;
}

export function isSameList<Item>(one: ArrayLike<Item>, other: ArrayLike<Item>): boolean {
  if (one === other) return true;
  if (one.length !== other.length) return false;
  for (let at = 0; at < one.length; at++) if (one[at] !== other[at]) return false;
  return true;
}
