/** The run of items from `head`, each followed by its `next`. */
export function runFrom(head: number, next: ReadonlyMap<number, number>): number[] {
  const items = new Set([head]);
  for (const item of items) items.add(next.get(item) ?? item);
  return [...items];
}
