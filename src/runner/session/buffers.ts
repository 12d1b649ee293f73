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
