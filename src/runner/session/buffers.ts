import { entryOf } from '../../core/lists.ts';

/** Lists the buffers of the typed arrays within a value, so that they can go to another thread without a copy. */
export function buffersIn(whole: unknown): ArrayBuffer[] {
  const buffers = new Set<ArrayBuffer>();
  const collect = (value: unknown): void => {
    if (ArrayBuffer.isView(value)) buffers.add(value.buffer as ArrayBuffer);
    else if (value && typeof value === 'object') Object.values(value).forEach(collect);
  };
  collect(whole);
  return [...buffers];
}

/**
 * Copies plain data, so that its buffers can be transferred. An object that occurs twice is copied once. On a large
 * design `structuredClone` would take four times as long, because it goes through a buffer that it keeps enlarging.
 */
export function withOwnBuffers<Whole>(whole: Whole): Whole {
  const copies = new Map<object, unknown>();
  const made = (value: object): unknown => {
    // The `slice` of Node's buffers makes no copy.
    if (ArrayBuffer.isView(value)) return Uint8Array.prototype.slice.call(value);
    if (Array.isArray(value)) return value.map(copy);
    if (value instanceof Map) return new Map(Array.from(value, ([key, item]) => [copy(key), copy(item)]));
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, copy(item)]));
  };
  const copy = (value: unknown): unknown =>
    value && typeof value === 'object' ? entryOf(copies, value, () => made(value)) : value;
  return copy(whole) as Whole;
}
