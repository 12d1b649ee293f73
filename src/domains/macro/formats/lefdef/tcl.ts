import type { OutputFormat } from '../../../../core/contracts/format.ts';
import { type Box, contains, grown, union } from '../../../../core/geometry.ts';
import { indicesWhere } from '../../../../core/netlist.ts';
import { type Blockage, bodyOf, hasPlace, type MacroProblem, type Placement, tidy } from '../../model.ts';
import { asPlaced } from '../../preplaced.ts';
import { indexOfBoxes, movingBlockages } from '../../shapes.ts';
import { needsDef } from './def.ts';

/** OpenROAD's names, in the order of `ORIENTATION_NAMES`. */
const ORIENTATIONS = ['R0', 'MXR90', 'MY', 'R90', 'MX', 'R270', 'R180', 'MYR90'];

/** Quotes a name as one word, in which Tcl substitutes nothing. */
function literal(name: string): string {
  return /[{}\s]|\\$/.test(name) ? name.replace(/\n/g, ' ').replace(/\W/gu, '\\$&') : `{${name}}`;
}

function instance({ netlist }: MacroProblem, block: number): string {
  return `[[ord::get_db_block] findInst ${literal(netlist.blockNames[block])}]`;
}

function inDatabaseUnits(...lengths: number[]): string {
  return lengths.map((length) => `[ord::microns_to_dbu ${tidy(length)}]`).join(' ');
}

/** `place_macro` takes a location as a 32-bit float, which on a large die is too coarse for the database's unit. */
function survivesAsFloat(length: number, unitsPerMicron: number): boolean {
  return Math.round(Math.fround(length) * unitsPerMicron) === Math.round(length * unitsPerMicron);
}

/** Finds the macros whose bounding boxes overlap another's, which is legal for macros that are not rectangles. */
function withOverlappingBoxes(problem: MacroProblem, placement: Placement, macros: Int32Array): Set<number> {
  const boxes = Array.from(macros, (block) => grown(bodyOf(problem, placement, block), -problem.tolerance));
  const index = indexOfBoxes(problem.die, boxes);
  const overlaps = ({ x, y, width, height }: Box): boolean => index.search(x, y, width, height, 2) > 1;
  return new Set(macros.filter((_, at) => overlaps(boxes[at])));
}

/** `place_macro` refuses what is not of class `BLOCK` or not within the rows. Those are placed through the database. */
function placeCommands(problem: MacroProblem, placement: Placement, all: Int32Array): string[] {
  const { netlist, rows, die, fixed, def } = problem;
  const core = rows.reduce<Box>(union, rows[0] ?? die);
  const overlapping = problem.shapes.size > 0 ? withOverlappingBoxes(problem, placement, all) : undefined;
  return Array.from(all.filter((block) => !fixed[block])).flatMap((block) => {
    const body = bodyOf(problem, placement, block);
    const orientation = ORIENTATIONS[placement.orientation[block]];
    const isExact = [body.x, body.y].every((length) => survivesAsFloat(length, def?.unitsPerMicron ?? 1));
    if (!(def?.isBlock[block] && isExact && contains(core, body))) {
      const location = inDatabaseUnits(body.x, body.y);
      const calls = [`setOrient ${orientation}`, `setLocation ${location}`, 'setPlacementStatus LOCKED'];
      return calls.map((call) => `${instance(problem, block)} ${call}`);
    }
    const where = `-location {${body.x} ${body.y}} -orientation ${orientation}`;
    const flags = overlapping?.has(block) ? '-exact -allow_overlap' : '-exact';
    return `place_macro -macro_name ${literal(netlist.blockNames[block])} ${where} ${flags}`;
  });
}

function createBlockage(owner: string, { x, y, width, height, barsCells, share }: Blockage): string {
  const create = `odb::dbBlockage_create [ord::get_db_block] ${inDatabaseUnits(x, y, x + width, y + height)} ${owner}`;
  if (barsCells) return create;
  return share < 1 ? `[${create}] setMaxDensity ${tidy(100 * (1 - share))}` : `[${create}] setSoft`;
}

/** OpenROAD leaves a component's blockages behind when it moves it, so they are made again. */
function blockageCommands(problem: MacroProblem, placement: Placement, macros: Int32Array): string[] {
  const blockages = movingBlockages(problem, placement);
  return Array.from(macros.filter((block) => problem.ownBlockages.has(block))).flatMap((block) => [
    'foreach blockage [[ord::get_db_block] getBlockages] {',
    `  if {[$blockage getInstance] eq ${instance(problem, block)}} { odb::dbBlockage_destroy $blockage }`,
    '}',
    ...blockages.filter(({ owner }) => owner === block).map((each) => createBlockage(instance(problem, block), each)),
  ]);
}

export const tcl: OutputFormat<MacroProblem, Placement> = {
  id: 'tcl',
  title: 'OpenROAD macro placement',
  extensions: ['.tcl'],
  refuses: needsDef,
  write(design, placement) {
    const problem = asPlaced(design, placement);
    const { solid, onRows, fixed, def } = problem;
    const isMacro = (block: number): boolean => solid[block] > onRows[block] && !def?.isCell[block];
    const all = indicesWhere(solid.length, (block) => isMacro(block) && hasPlace(placement, block));
    const movable = all.filter((block) => !fixed[block]);
    const lines = [
      '# Placed by Floorwright. Locations are lower left corners, in microns.',
      '# The macros are unplaced first, since one may go where another was.',
      ...Array.from(movable, (block) => `${instance(problem, block)} setPlacementStatus NONE`),
      ...placeCommands(problem, placement, all),
      ...blockageCommands(problem, placement, movable),
    ];
    return `${lines.join('\n')}\n`;
  },
};
