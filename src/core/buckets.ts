import { accumulate } from './netlist.ts';

/** The indices with key k are `items[start[k]]` up to `start[k + 1]`, in rising order. */
export interface Buckets {
  readonly start: Int32Array;
  readonly items: Int32Array;
}

/** Sorts indices by their keys. Those with a negative key are left out. */
export function bucketsOf(keys: ArrayLike<number>, keyCount: number): Buckets {
  const start = new Int32Array(keyCount + 1);
  for (let index = 0; index < keys.length; index++) if (keys[index] >= 0) start[keys[index] + 1]++;
  const next = accumulate(start).slice();
  const items = new Int32Array(start[keyCount]);
  for (let index = 0; index < keys.length; index++) if (keys[index] >= 0) items[next[keys[index]]++] = index;
  return { start, items };
}

export function bucket({ start, items }: Buckets, key: number): Int32Array {
  return items.subarray(start[key], start[key + 1]);
}
