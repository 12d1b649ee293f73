// A result in the ISPD 2016 format. It places cells, so it gives the packing as well as the positions of the blocks.

import { blockSet, hasBlock } from '../../../../core/block-set.ts';
import type { DesignFormat, Locks, OutputFormat, SolutionFormat } from '../../../../core/contracts/format.ts';
import { InputError, locate, quote, quoteSome } from '../../../../core/errors.ts';
import { lacking, readingOf } from '../../../../core/reading.ts';
import { countOf } from '../../../../core/text.ts';
import { emptyPlacement, type FpgaProblem, type Placement, UNPLACED } from '../../model.ts';
import { blockOfCells, type Packing } from '../../pack/packing.ts';
import { belOf } from './architecture.ts';
import { ambiguityOf, type CellPlacement, hasMovableCell, type IspdParts, readCellPlacements } from './members.ts';

const FORMAT = {
  id: 'ispd-result',
  title: 'ISPD 2016 placement',
  extensions: ['.pl'],
  sniff: (head: string): boolean => hasMovableCell(head) && !/^[ \t]*(UCLA|UCSC|Array size:|#block name)/im.test(head),
};
const NOT_ISPD = 'only a design in the ISPD 2016 format has one';

export function blockByCellName({ blocks, logic }: Packing): Map<string, number> {
  return new Map(blocks.flatMap(({ cells }, block) => cells.map((cell) => [logic.cells[cell].name, block])));
}

export function placementOf(places: readonly CellPlacement[], packing: Packing): Placement {
  const blockByCell = blockByCellName(packing);
  const placement = emptyPlacement(packing.blocks.length);
  for (const place of places) {
    const block = blockByCell.get(place.name);
    if (block === undefined) continue;
    if (placement.x[block] !== UNPLACED && (placement.x[block] !== place.x || placement.y[block] !== place.y)) {
      const advice = "open this file together with the design's files, to take its packing";
      throw new InputError(
        `${quote(place.name)} is apart from the cells that it is packed with here; ${advice}`,
        place,
      );
    }
    placement.x[block] = place.x;
    placement.y[block] = place.y;
    placement.subblock[block] = packing.blocks[block].graph.tile.use === 'logic' ? 0 : place.bel;
  }
  const unknown = places.filter(({ name }) => !blockByCell.has(name));
  const [count, names] = [countOf(unknown.length, 'cell'), quoteSome(unknown.map(({ name }) => name))];
  const unchecked = ambiguityOf(places);
  if (unknown.length > 0) unchecked.unshift(locate(`passed over ${count} not in the design: ${names}`, unknown[0]));
  return unchecked.length > 0 ? { ...placement, unchecked } : placement;
}

/** The blocks of which a cell is marked `FIXED`. */
export function markedBlocks(places: readonly CellPlacement[], packing: Packing): Int32Array {
  const blockByCell = blockByCellName(packing);
  return blockSet(places.flatMap(({ name, fixed }) => (fixed ? (blockByCell.get(name) ?? []) : [])));
}

function write({ packing, fixed }: FpgaProblem, { x, y, subblock }: Placement, { locked }: Locks): string {
  if (!packing) return '';
  const blockOfCell = blockOfCells(packing);
  const lines = packing.logic.cells.map(({ name }, cell) => {
    const block = blockOfCell[cell];
    const { tile, parts } = packing.blocks[block].graph;
    const bel = tile.use === 'logic' ? belOf(parts[packing.partOfCell[cell]]) : subblock[block];
    const mark = (fixed && fixed.x[block] !== UNPLACED) || hasBlock(locked, block) ? ' FIXED' : '';
    return x[block] === UNPLACED ? '' : `${name} ${x[block]} ${y[block]} ${bel}${mark}\n`;
  });
  return lines.join('');
}

export const ispdPacking: DesignFormat<IspdParts> = {
  ...FORMAT,
  role: 'completes',
  read: (file) => ({ 'packed places': readCellPlacements(file) }),
};

export const ispdResult: SolutionFormat<FpgaProblem, Placement> & OutputFormat<FpgaProblem, Placement> = {
  ...FORMAT,
  read(file, { packing }) {
    if (packing?.architecture.dialect !== 'ispd')
      throw new InputError(`this is a placement of cells, and ${NOT_ISPD}`, { file: file.name });
    const places = readCellPlacements(file);
    const solution = placementOf(places, packing);
    const listed = new Set(places.map(({ name }) => name));
    const names = packing.logic.cells.map(({ name }) => name);
    const missing = names.filter((name) => !listed.has(name));
    const misfits = [...lacking(missing, names.length, 'cell'), ...(solution.unchecked ?? [])];
    return readingOf(solution, { misfits, locked: markedBlocks(places, packing) });
  },
  refuses: ({ architecture }) => (architecture.dialect === 'ispd' ? undefined : NOT_ISPD),
  write,
};
