// A result in the contest's format. It places cells, and so says how they are packed as well as where the blocks are.

import type { DesignFormat, OutputFormat, SolutionFormat } from '../../../../core/contracts/format.ts';
import { InputError, locate, quote, quoteSome } from '../../../../core/errors.ts';
import { countOf } from '../../../../core/text.ts';
import { graphOf } from '../../architecture/block-graph.ts';
import { emptyPlacement, type FpgaProblem, type Placement, UNPLACED } from '../../model.ts';
import { blockOfCells, type Packing } from '../../pack/packing.ts';
import { belOf } from './bels.ts';
import { ambiguityOf, hasFreeSeat, type IspdParts, readSeats, type Seat } from './members.ts';

const FORMAT = {
  id: 'ispd-result',
  title: 'ISPD 2016 placement',
  extensions: ['.pl'],
  sniff: (head: string): boolean => hasFreeSeat(head) && !/^[ \t]*(UCLA|UCSC|Array size:|#block name)/im.test(head),
};
const NOT_ISPD = 'only a design in the ISPD 2016 format has one';

export function placementOf(seats: readonly Seat[], packing: Packing): Placement {
  const { logic, blocks, fabric } = packing;
  const blockOfCell = blockOfCells(packing);
  const cellByName = new Map(logic.cells.map(({ name }, cell) => [name, cell]));
  const placement = emptyPlacement(blocks.length);
  const strangers = seats.filter(({ name }) => !cellByName.has(name));
  for (const seat of seats) {
    const block = blockOfCell[cellByName.get(seat.name) ?? -1];
    if (block === undefined) continue;
    if (placement.x[block] !== UNPLACED && (placement.x[block] !== seat.x || placement.y[block] !== seat.y)) {
      const advice = "open this file together with the design's files, to take its packing";
      throw new InputError(`${quote(seat.name)} is apart from the cells that it is packed with here; ${advice}`, seat);
    }
    placement.x[block] = seat.x;
    placement.y[block] = seat.y;
    placement.subblock[block] = fabric.tiles[blocks[block].tile].use === 'logic' ? 0 : seat.bel;
  }
  const names = quoteSome(strangers.map(({ name }) => name));
  const foreign =
    strangers.length > 0
      ? [locate(`passed over ${countOf(strangers.length, 'cell')} not in the design: ${names}`, strangers[0])]
      : [];
  const unchecked = [...foreign, ...ambiguityOf(seats)];
  return unchecked.length > 0 ? { ...placement, unchecked } : placement;
}

function write({ packing, fixed }: FpgaProblem, { x, y, subblock }: Placement): string {
  if (!packing) return '';
  const blockOfCell = blockOfCells(packing);
  const lines = packing.logic.cells.map(({ name }, cell) => {
    const block = blockOfCell[cell];
    const tile = packing.fabric.tiles[packing.blocks[block].tile];
    const bel = tile.use === 'logic' ? belOf(graphOf(tile).parts[packing.partOfCell[cell]]) : subblock[block];
    const mark = fixed && fixed.x[block] !== UNPLACED ? ' FIXED' : '';
    return x[block] === UNPLACED ? '' : `${name} ${x[block]} ${y[block]} ${bel}${mark}\n`;
  });
  return lines.join('');
}

export const ispdPacking: DesignFormat<IspdParts> = {
  ...FORMAT,
  role: 'completes',
  read: (file) => ({ 'packed places': readSeats(file) }),
};

export const ispdResult: SolutionFormat<FpgaProblem, Placement> & OutputFormat<FpgaProblem, Placement> = {
  ...FORMAT,
  read(file, { packing }) {
    if (packing?.fabric.dialect !== 'ispd')
      throw new InputError(`this is a placement of cells, and ${NOT_ISPD}`, { file: file.name });
    return placementOf(readSeats(file), packing);
  },
  refuses: ({ packing }) => (packing?.fabric.dialect === 'ispd' ? undefined : NOT_ISPD),
  write,
};
