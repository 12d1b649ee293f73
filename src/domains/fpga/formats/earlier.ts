// What an earlier revision of a design chose: its array, and the cells of each block. Packing is so sensitive that a few
// changed cells would regroup most clusters, and then no placement could be kept. A revision that is opened with this
// file makes the same choices wherever it can.

import * as z from 'zod/mini';
import { digestOf } from '../../../compute/digest.ts';
import type { DesignFormat, TextFile } from '../../../core/contracts/format.ts';
import { readJson } from '../../../formats/text/json.ts';
import { baseName } from '../../../formats/text/paths.ts';
import type { Architecture } from '../architecture/architecture.ts';
import type { FpgaProblem } from '../model.ts';
import type { Cell, Logic } from '../netlist/cells.ts';
import { stableCellNames } from '../netlist/stable-names.ts';

const EXTENSION = '.earlier';

const schema = z.object({
  earlierRevisionOn: z.string(),
  width: z.int(),
  height: z.int(),
  /** For each block, the name of each of its cells with a digest of that cell's wiring. */
  blocks: z.array(z.array(z.tuple([z.string(), z.string()]))),
});
export type Earlier = z.infer<typeof schema>;

/** Each cell's name, with a digest of the cells that feed it. */
function entriesOf(logic: Logic): [name: string, wiring: string][] {
  const names = stableCellNames(logic);
  const drivers = ({ pins }: Cell): string[] => pins.map(({ net }) => names[logic.nets[net].driver.cell]).sort();
  return logic.cells.map((cell, at) => [names[at], digestOf(drivers(cell)).slice(0, 4)]);
}

export function earlierFile({ architecture, device, packing }: FpgaProblem): TextFile {
  const entries = packing ? entriesOf(packing.logic) : [];
  const blocks = packing?.blocks.map(({ cells }) => cells.map((cell) => entries[cell]));
  const { width, height } = device;
  const record = { earlierRevisionOn: baseName(architecture.file), width, height, blocks: blocks ?? [] };
  return { name: `revision${EXTENSION}`, text: `${JSON.stringify(record)}\n` };
}

/** The choices that were made for one architecture say nothing about another. */
export function earlierOn(architecture: Architecture, earlier?: Earlier): Earlier | undefined {
  return earlier?.earlierRevisionOn === baseName(architecture.file) ? earlier : undefined;
}

/**
 * The cells that are left of each earlier block. Synthesis may give an old name to other logic, so a block counts only
 * if at least half of these are wired as they were.
 */
export function earlierBlocks(logic: Logic, architecture: Architecture, earlier?: Earlier): number[][] {
  const blocks = earlierOn(architecture, earlier)?.blocks;
  if (!blocks) return [];
  const present = entriesOf(logic);
  const cellByName = new Map(present.map(([name], cell) => [name, cell]));
  return blocks.flatMap((entries) => {
    const left = entries.flatMap(([name, wiring]) => {
      const cell = cellByName.get(name);
      return cell === undefined ? [] : { cell, isSame: wiring === present[cell][1] };
    });
    const isAlike = 2 * left.filter(({ isSame }) => isSame).length >= left.length;
    return isAlike ? [left.map(({ cell }) => cell)] : [];
  });
}

export const earlierRevision: DesignFormat<{ earlier: Earlier }> = {
  id: 'earlier',
  title: 'Choices of an earlier revision',
  extensions: [EXTENSION],
  sniff: (head) => /^\s*\{\s*"earlierRevisionOn"/.test(head),
  read: (file, warn) => ({ earlier: readJson(file, schema, warn).value }),
};
