import type { Grouping } from './contracts/domain.ts';

/** A group's colour is stored in a byte, and a tree with more branches would give no overview. */
const MAX_GROUPS = 250;

/** Groups blocks by their labels, in the order of first use. It returns nothing if there are too many labels. */
export function groupBy(blockCount: number, labelOf: (block: number) => string): Grouping | undefined {
  const indexOfLabel = new Map<string, number>();
  const groupOfBlock = new Uint16Array(blockCount);
  let last: string | undefined;
  for (let block = 0; block < blockCount; block++) {
    const label = labelOf(block);
    if (label === last) {
      groupOfBlock[block] = groupOfBlock[block - 1];
      continue;
    }
    last = label;
    if (!indexOfLabel.has(label)) indexOfLabel.set(label, indexOfLabel.size);
    if (indexOfLabel.size > MAX_GROUPS) return undefined;
    groupOfBlock[block] = indexOfLabel.get(label) ?? 0;
  }
  return { names: [...indexOfLabel.keys()], groupOfBlock };
}
