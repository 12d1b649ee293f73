/** Many names as one string, which crosses threads in one copy instead of one for each name. */
export interface NameTable {
  readonly text: string;
  readonly starts: Uint32Array;
}

export function packNames(names: readonly string[]): NameTable {
  const starts = new Uint32Array(names.length + 1);
  for (let index = 0; index < names.length; index++) starts[index + 1] = starts[index] + names[index].length;
  return { text: names.join(''), starts };
}

export function areSameNames(one: NameTable, other: NameTable): boolean {
  return one.text === other.text && one.starts.length === other.starts.length;
}

export function nameAt({ text, starts }: NameTable, index: number): string {
  return text.slice(starts[index], starts[index + 1]);
}
