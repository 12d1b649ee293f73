// A block that the design's files fix must not move in a result, whichever tool wrote it. If the user released the block,
// an export says so in a comment, which other tools pass over.

import type { TextFile } from '../../core/contracts/format.ts';
import { indicesWhere } from '../../core/netlist.ts';

const PREFIX = '# Released in Floorwright: ';
const NOTE = new RegExp(`^${PREFIX}(.*)\\n?`, 'gm');

/** Ends a text with a note for each released block, in place of the notes that it had. */
export function withReleases(text: string, names: readonly string[], released: Int32Array): string {
  const notes = Array.from(released, (block) => `${PREFIX}${names[block]}\n`).join('');
  const plain = text.replace(NOTE, '');
  return notes && !plain.endsWith('\n') ? `${plain}\n${notes}` : plain + notes;
}

export function releasesIn({ text }: TextFile, names: readonly string[]): Int32Array {
  const noted = new Set(Array.from(text.matchAll(NOTE), ([, name]) => name.trim()));
  return indicesWhere(noted.size > 0 ? names.length : 0, (block) => noted.has(names[block]));
}
