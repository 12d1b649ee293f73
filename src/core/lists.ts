/** A list of whole numbers that grows, at half the memory of an array and with no work for the collector. */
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

  finish(): Int32Array {
    return this.items.slice(0, this.length);
  }
}

export function indexByName(names: readonly string[]): Map<string, number> {
  const indices = new Map<string, number>();
  for (let index = 0; index < names.length; index++) indices.set(names[index], index);
  return indices;
}

/** The entry of a key, which is made if there is none. */
export function entryOf<Key, Entry>(map: Map<Key, Entry>, key: Key, make: () => Entry): Entry {
  if (!map.has(key)) map.set(key, make());
  return map.get(key) as Entry;
}

/** From one number to another, both included, upwards or downwards. */
export function span(from: number, to: number): number[] {
  return Array.from({ length: Math.abs(to - from) + 1 }, (_, step) => (from <= to ? from + step : from - step));
}
