import { min } from 'd3-array';
import { InputError, quote, quoteSome, type Warn } from '../../core/errors.ts';
import { Findings } from '../../core/findings.ts';
import { type Box, contains, intersection, overlaps, union } from '../../core/geometry.ts';
import { indicesWhere, netsOf } from '../../core/netlist.ts';
import { countOf, formatNumber, globMatcher } from '../../core/text.ts';
import type { WeightParts } from '../../formats/weights.ts';
import { type BookshelfParts, bookshelfDesign } from './formats/bookshelf/design.ts';
import { type CircuitTrainingParts, circuitTrainingDesign } from './formats/circuit-training/design.ts';
import { type LefDefParts, lefDefDesign } from './formats/lefdef/design.ts';
import { type StatedBlock, type StatedDesign, statedBody } from './formats/stated.ts';
import { halosOf } from './halos.ts';
import {
  CELL,
  CLUSTER,
  FILLER,
  firstRowFrom,
  MACRO,
  type MacroProblem,
  PORT,
  type ProxyModel,
  type Row,
} from './model.ts';
import type { MacroSettings } from './settings.ts';

export type MacroParts = BookshelfParts & LefDefParts & CircuitTrainingParts & WeightParts;

/** The routing resources are Circuit Training's defaults, which are those of its NanGate45 designs. */
const DEFAULT_PROXY: ProxyModel = {
  columns: 32,
  rows: 32,
  tracks: [57.031, 56.818],
  macroTracks: [39.583, 30.303],
  smoothing: 0,
};
const TOLERANCE = 1e-6;

const FAMILIES = [
  { title: 'LEF or DEF', parts: ['def', 'libraries'], read: lefDefDesign },
  { title: 'Circuit Training', parts: ['graph', 'plc'], read: circuitTrainingDesign },
  { title: 'Bookshelf', parts: ['nodes', 'nets', 'rows'], read: bookshelfDesign },
];

function statedDesign(parts: Partial<MacroParts>, findings: Findings): StatedDesign {
  const [family = FAMILIES[2], other] = FAMILIES.filter((each) => each.parts.some((part) => part in parts));
  if (other) throw new InputError(`found both ${family.title} and ${other.title} files; open one design`);
  return family.read(parts, findings);
}

/**
 * Cells are placed on rows of one height, which is the smallest. Taller rows usually overlay those rows for cells of
 * several heights, or suit no cell of the design. Any other taller row is needed but cannot be used, and is reported.
 */
function rowsOf({ rows, circuit, file }: StatedDesign, findings: Findings): Row[] {
  const height = min(rows, (row) => row.height) ?? 0;
  const kept = rows.filter((row) => row.height === height).sort((a, b) => a.y - b.y || a.x - b.x);
  if (kept.length === rows.length) return kept;
  const cells = circuit.blocks.filter(({ fixed, role }) => !fixed && role !== 'block');
  const cellHeights = new Set(cells.map((cell) => cell.height));
  const startsOnKept = ({ y }: Row): boolean => Math.abs(kept[firstRowFrom(kept, y - TOLERANCE)]?.y - y) < TOLERANCE;
  const liesOverKept = (row: Row): boolean =>
    startsOnKept(row) && startsOnKept({ ...row, y: row.y + row.height - height });
  const needed = rows.filter((row) => row.height > height && cellHeights.has(row.height) && !liesOverKept(row));
  const message = `left out ${countOf(needed.length, 'row')} taller than ${formatNumber(height)}`;
  if (needed.length > 0) findings.leaveUnchecked(`${message}: rows must be of one height`, { file });
  return kept;
}

/**
 * The core is the box around the rows and around the macros at their edge, for which rows were cut away, within the
 * die.
 */
function coreOf({ die, circuit }: StatedDesign, rows: readonly Row[]): Box {
  const { x, y, width, height } = rows.reduce<Box>(union, rows[0] ?? die);
  const ofRows = { x, y, width, height };
  if (!die || rows.length === 0) return ofRows;
  const beside = circuit.blocks
    .filter((block) => block.role === 'block' && !block.fixed && !Number.isNaN(block.x))
    .map(statedBody)
    .filter((body) => contains(die, body) && !overlaps(body, ofRows));
  const core = beside.reduce(union, ofRows);
  return contains(die, core) ? core : intersection(core, die);
}

/** Where the files do not say what a block is, its height decides. A fixed one outside the core is a port. */
function withRole(block: StatedBlock, core: Box, rowHeight: number): StatedBlock {
  if (block.role !== 'unknown') return block;
  if (block.fixed && !overlaps(statedBody(block), core)) return { ...block, role: 'port' };
  return { ...block, role: block.height > rowHeight + TOLERANCE ? 'block' : 'cell' };
}

function kindsOf(blocks: readonly StatedBlock[], macros: string, findings: Findings): Uint8Array {
  const patterns = macros.split(/\s+/).map(globMatcher);
  const isMacro = ({ name, role }: StatedBlock): boolean =>
    macros === 'auto' ? role === 'block' : macros === 'all' || patterns.some((matches) => matches(name));
  const others: Readonly<Record<string, number>> = { port: PORT, cluster: CLUSTER, filler: FILLER };
  const kind = Uint8Array.from(blocks, (block) => others[block.role] ?? (isMacro(block) ? MACRO : CELL));
  if (macros === 'auto' || macros === 'all') return kind;
  const expected = 'auto, all or a pattern that matches a block';
  if (!kind.includes(MACRO)) throw new InputError(`setting macros: expected ${expected}, found ${quote(macros)}`);
  const unmatched = macros.split(/\s+/).filter((_, at) => !blocks.some(({ name }) => patterns[at](name)));
  if (unmatched.length > 0) findings.refuse(`setting macros: no block matches ${quoteSome(unmatched)}`);
  return kind;
}

/**
 * I/O pins are often placed only after the macros, so an unplaced one is a warning. Any other fixed block needs a
 * position.
 */
function checkFixed(blocks: readonly StatedBlock[], stated: StatedDesign, findings: Findings): void {
  const { circuit, file, markedBodiless } = stated;
  const lacksPlace = ({ role, fixed, x }: StatedBlock): boolean => (fixed || role === 'port') && Number.isNaN(x);
  if (!blocks.some(lacksPlace)) return;
  const isWired = new Set(circuit.blockOfPin);
  // Bookshelf gives every terminal a position, so a terminal without one shows that the .pl is cut off.
  const isPin = ({ role, master }: StatedBlock): boolean => role === 'port' && master === undefined && !markedBodiless;
  const namesOf = (found: readonly StatedBlock[]): string => quoteSome(found.map(({ name }) => name));
  const pins = blocks.filter((block, index) => lacksPlace(block) && isPin(block) && isWired.has(index));
  if (pins.length > 0)
    findings.warn(`wirelength leaves out ${countOf(pins.length, 'I/O pin')} with no place: ${namesOf(pins)}`);
  const others = blocks.filter((block) => lacksPlace(block) && !isPin(block));
  const message = `pads and fixed blocks are not placed here, and there is no place for ${namesOf(others)}`;
  if (others.length > 0) findings.leaveUnchecked(message, { file });
}

export function assemble(
  parts: Partial<MacroParts>,
  settings: MacroSettings,
  warn: Warn,
  isStored?: boolean,
): MacroProblem {
  const findings = new Findings(warn, isStored, parts.mistakes);
  return { ...problemOf(statedDesign(parts, findings), settings, findings), weights: parts.weights };
}

export function problemOf(stated: StatedDesign, settings: MacroSettings, findings: Findings): MacroProblem {
  const { circuit, file, tolerance = TOLERANCE, ...rest } = stated;
  if (circuit.blocks.length === 0) throw new InputError(`${quote(stated.name)} has no components`);
  const rows = rowsOf(stated, findings);
  const core = coreOf(stated, rows);
  const blocks = circuit.blocks.map((block) => withRole(block, core, rows[0]?.height ?? 0));
  checkFixed(blocks, stated, findings);
  const kind = kindsOf(blocks, settings.macros.trim(), findings);
  const needsRow = ({ role, fixed }: StatedBlock, block: number): boolean =>
    role === 'cell' && !fixed && kind[block] === CELL;
  if (stated.def && rows.length === 0 && blocks.some(needsRow))
    findings.leaveUnchecked('there is no ROW, so cells are only spread; initialize the floorplan first', { file });
  const flags = (test: (block: StatedBlock, index: number) => boolean): Uint8Array =>
    Uint8Array.from(blocks, (block, index) => Number(test(block, index)));
  const numbers = (key: 'x' | 'y' | 'width' | 'height'): Float64Array =>
    Float64Array.from(blocks, (block) => block[key]);
  const onRows = flags(({ role }, block) => rows.length > 0 && kind[block] !== MACRO && /cell|filler/.test(role));
  const isSolid = (block: StatedBlock, index: number): boolean => {
    const isFixedCell = block.fixed && stated.def?.isCell[index] === 1;
    return block.isSolid || block.role === 'block' || kind[index] === MACRO || onRows[index] === 1 || isFixedCell;
  };
  const { proxyBins } = settings;
  const ownHalos = new Map(blocks.flatMap(({ halo }, block) => (halo ? [[block, halo]] : [])));
  const { gates, netlist } = circuit.build(stated.name, file);
  const halos = halosOf({ kind, ownHalos, netlist }, settings, findings);
  // Taps, end caps and the like are on no net. They belong to the rows, so they stay fixed.
  const isPreplaced = ({ fixed, isImmovable, role, x }: StatedBlock, block: number): boolean =>
    fixed &&
    !isImmovable &&
    role !== 'port' &&
    !Number.isNaN(x) &&
    (role !== 'cell' || netsOf(netlist, block).length > 0);
  return {
    shapes: new Map(),
    ownBlockages: new Map(),
    regions: [],
    regionOfBlock: new Int32Array(blocks.length).fill(-1),
    ...rest,
    unchecked: findings.unchecked,
    gates,
    netlist,
    width: numbers('width'),
    height: numbers('height'),
    kind,
    fixed: flags(({ fixed, role }) => fixed || role === 'port'),
    preplaced: indicesWhere(blocks.length, (block) => isPreplaced(blocks[block], block)),
    onRows,
    solid: flags(isSolid),
    symmetry: Uint8Array.from(blocks, ({ symmetry }) => symmetry),
    halos,
    ownHalos,
    haloSettings: { halo: settings.halo, halos: settings.halos ?? '' },
    own: { x: numbers('x'), y: numbers('y'), orientation: Uint8Array.from(blocks, ({ orientation }) => orientation) },
    die: stated.die ?? core,
    core,
    rows,
    snapsToRows: settings.snap === 'rows' && rows.length > 0,
    tolerance,
    objective: settings.objective ?? (stated.nodeOfBlock ? 'proxy' : 'hpwl'),
    proxy: { ...DEFAULT_PROXY, ...stated.proxy, ...(proxyBins && { columns: proxyBins, rows: proxyBins }) },
  };
}
