// The halos of macros. The setting `halos` goes first, then a macro's own halo in the DEF, and then the setting `halo`.

import { mode } from 'd3-array';
import { InputError, quote } from '../../core/errors.ts';
import type { Findings } from '../../core/findings.ts';
import { indexByName } from '../../core/lists.ts';
import { indicesWhere } from '../../core/netlist.ts';
import type { GivenSettings } from '../../core/settings/info.ts';
import { type BlockTable, cellOfName, parseTable, writeTable } from '../../core/settings/table.ts';
import { globMatcher, isNumber } from '../../core/text.ts';
import type { Halo, Sides } from '../../formats/lefdef/def-items.ts';
import { MACRO, type MacroProblem } from './model.ts';
import { MAX_HALO, type MacroSettings } from './settings.ts';

type Design = Pick<MacroProblem, 'kind' | 'ownHalos' | 'netlist'>;

const evenly = (width: number): Sides => [width, width, width, width];
const isEven = (sides: Sides): boolean => sides.every((side) => side === sides[0]);

export function sidesOf(halos: ReadonlyMap<number, Halo>, block: number): Sides {
  return halos.get(block)?.sides ?? evenly(0);
}

export function areSame(one: Sides, other: Sides): boolean {
  return one.every((side, at) => side === other[at]);
}

function blocksWithRoomForHalo({ kind, ownHalos }: Design): Int32Array {
  return indicesWhere(kind.length, (block) => kind[block] === MACRO || ownHalos.has(block));
}

function sidesIn([name, ...cells]: readonly string[]): Sides {
  const isWidth = (cell: string): boolean => isNumber(cell) && Number(cell) >= 0 && Number(cell) <= MAX_HALO;
  if (![1, 4].includes(cells.length) || !cells.every(isWidth)) {
    const expected = `expected one width of 0 or more after ${quote(name)}, or four`;
    throw new InputError(`setting halos: ${expected}, found ${quote(cells.join(':'))}`);
  }
  const [left, bottom = left, right = left, top = left] = cells.map(Number);
  return [left, bottom, right, top];
}

export function halosOf(design: Design, settings: MacroSettings, findings: Findings): Map<number, Halo> {
  const blocks = [...blocksWithRoomForHalo(design)];
  const usual = { sides: evenly(settings.halo), soft: false };
  const halos = new Map(blocks.map((block) => [block, design.ownHalos.get(block) ?? usual]));
  const names = settings.halos ? blocks.map((block) => cellOfName(design.netlist.blockNames[block])) : [];
  const indexOfName = indexByName(names);
  for (const row of parseTable(settings.halos ?? '')) {
    const [sides, exact, matches] = [sidesIn(row), indexOfName.get(row[0]), globMatcher(row[0])];
    const named = exact === undefined ? blocks.filter((_, at) => matches(names[at])) : [blocks[exact]];
    if (named.length === 0) findings.refuse(`setting halos: no macro matches ${quote(row[0])}`);
    for (const block of named) halos.set(block, { sides, soft: halos.get(block)?.soft ?? false });
  }
  return new Map([...halos].filter(([, { sides }]) => sides.some((side) => side > 0)));
}

export function haloTable(problem: MacroProblem): BlockTable {
  const blocks = blocksWithRoomForHalo(problem);
  const values = Float64Array.from([...blocks].flatMap((block) => sidesOf(problem.halos, block)));
  return { key: 'halos', title: 'Halo', columns: ['Left', 'Bottom', 'Right', 'Top'], blocks, values };
}

/**
 * The settings that give macros the halos that a result states. The commonest one becomes `halo`, as it most likely was
 * when the result was made, so that the user can still change it there.
 */
export function settingsForHalos(problem: MacroProblem, stated: ReadonlyMap<number, Sides>): GivenSettings {
  const { halos, ownHalos, haloSettings, netlist } = problem;
  const blocks = [...blocksWithRoomForHalo(problem)];
  const wanted = (block: number): Sides => stated.get(block) ?? sidesOf(halos, block);
  if (blocks.every((block) => areSame(wanted(block), sidesOf(halos, block)))) return {};
  const widths = blocks.flatMap((block) => (!ownHalos.has(block) && isEven(wanted(block)) ? wanted(block)[0] : []));
  const halo = mode(widths) ?? 0;
  const rows = blocks
    .filter((block) => !areSame(wanted(block), ownHalos.get(block)?.sides ?? evenly(halo)))
    .map((block) => [
      cellOfName(netlist.blockNames[block]),
      ...wanted(block)
        .slice(0, isEven(wanted(block)) ? 1 : 4)
        .map(String),
    ]);
  const table = writeTable(rows);
  return { ...(halo !== haloSettings.halo && { halo }), ...(table !== haloSettings.halos && { halos: table }) };
}
