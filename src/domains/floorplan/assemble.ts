import { InputError, quote, type Warn } from '../../core/errors.ts';
import { Findings } from '../../core/findings.ts';
import { TURNED } from '../../core/orientation.ts';
import { formatCount } from '../../core/text.ts';
import { checkList } from '../../formats/bookshelf/list.ts';
import { reportUnknownPositions } from '../../formats/bookshelf/syntax.ts';
import { baseName, stem } from '../../formats/text/paths.ts';
import { conventionsOf } from './formats/conventions.ts';
import { floorplanOf, otherSettings, placeAt } from './formats/pl.ts';
import { powerOf } from './formats/power.ts';
import { indexNames, wire } from './formats/wiring.ts';
import { whyNothingFits } from './metrics/fit.ts';
import {
  type FloorplanParts,
  type FloorplanProblem,
  isSoft,
  MAX_MODULES,
  type Module,
  type Position,
  softShape,
  totalArea,
} from './model.ts';
import { usualPitch } from './routing/grid.ts';
import { type FloorplanSettings, USUAL_WHITESPACE } from './settings.ts';

type Blocks = FloorplanParts['blocks'];
/** Far above what the evaluator takes for no overlap. */
const SHORTEST_SIDE = 0.01;

function outlineOf({ modules, outline }: Blocks, settings: FloorplanSettings): [number, number] {
  const { width, height, whitespace, tiers } = settings;
  if (width && height) return [width, height];
  const own = outline && whitespace === undefined;
  if (own && tiers === 1 && !width && !height && !settings.aspect) return [...outline];
  const area = (own ? outline[0] * outline[1] : totalArea(modules) * (1 + (whitespace ?? USUAL_WHITESPACE))) / tiers;
  const aspect = settings.aspect ?? (outline ? outline[0] / outline[1] : 1);
  if (width) return [width, area / width];
  return height ? [area / height, height] : [Math.sqrt(area * aspect), Math.sqrt(area / aspect)];
}

/** An assumed outline is a square, unless a block is too long for that or is fixed beyond it. */
function assumedOutline([side]: readonly number[], modules: readonly Module[], mayRotate: boolean): [number, number] {
  const needs = modules.map(({ fixed, width, height, symmetry = TURNED }) => {
    if (fixed) return [fixed.x + fixed.width, fixed.y + fixed.height];
    return mayRotate && symmetry & TURNED && height > width ? [height, width] : [width, height];
  });
  const [across, up] = [0, 1].map((axis) => needs.reduce((most, need) => Math.max(most, need[axis]), 0));
  if (across > side) return [across, Math.max((side * side) / across, up)];
  return up > side ? [Math.max((side * side) / up, across), up] : [side, side];
}

function modulesOf(
  { modules }: Blocks,
  positions: ReadonlyMap<string, Position>,
  { soften, tiers }: FloorplanSettings,
): Module[] {
  return modules.map(({ name, area, minWidth, maxWidth, width, height, pieces, symmetry }) => {
    const shape = { area, minWidth, maxWidth, width, height, pieces, symmetry };
    const position = positions.get(name);
    if (position?.fixed) {
      if (position.tier >= tiers)
        throw new InputError(
          `${quote(name)} is fixed on tier ${position.tier + 1}; set tiers to that or more`,
          position,
        );
      return { ...shape, fixed: placeAt(position, shape) };
    }
    if (!soften || isSoft(shape) || pieces) return shape;
    const aspect = width / height;
    return {
      ...softShape(area, Math.min(1 / soften, aspect), Math.max(soften, aspect), aspect),
      width,
      height,
      symmetry,
    };
  });
}

function padsOf(
  { pads, file }: Blocks,
  positions: ReadonlyMap<string, Position>,
  frame?: readonly number[],
): Float64Array {
  const points = Float64Array.from(
    pads.flatMap((pad) => {
      const position = positions.get(pad.name);
      const point = position ? [position.x, position.y] : pad.point;
      if (point) return point;
      const lack = positions.size > 0 ? 'the .pl file does not place it' : `open ${stem(file)}.pl together with this`;
      throw new InputError(`the pad ${quote(pad.name)} has no position: ${lack}`, pad);
    }),
  );
  if (!frame) return points;
  // The frame runs from the origin, or from any pad beyond it, to the farthest pad.
  const ends = frame.map((_, axis) => {
    const along = points.filter((_, at) => at % 2 === axis);
    return [along.reduce((a, b) => Math.min(a, b), 0), along.reduce((a, b) => Math.max(a, b), 0)];
  });
  return points.map((value, at) => {
    const [low, high] = ends[at % 2];
    return high > low ? ((value - low) / (high - low)) * frame[at % 2] : 0;
  });
}

/** A position that only places a block is passed over. One that fixes a block is a constraint, and must find it. */
function checkPositions(
  rows: readonly Position[],
  known: ReadonlyMap<string, number>,
  { lost }: Blocks,
  findings: Findings,
): void {
  const unknown = rows.filter(({ name }) => !known.has(name));
  const fixed = unknown.filter((row) => row.fixed);
  reportUnknownPositions(unknown, fixed, lost, findings);
}

export function assemble(
  parts: Partial<FloorplanParts>,
  settings: FloorplanSettings,
  warn: Warn,
  isStored?: boolean,
): FloorplanProblem {
  const { blocks, nets, power } = parts;
  const findings = new Findings(warn, isStored, parts.mistakes);
  if (!blocks)
    throw new InputError(
      'the blocks are missing: open a .blocks, .hardblocks, .block or .flp file together with these',
    );
  const at = { file: blocks.file };
  if (blocks.modules.length === 0) throw new InputError('expected blocks, found none', at);
  if (blocks.modules.length > MAX_MODULES)
    throw new InputError(`the design is over the limit of ${formatCount(MAX_MODULES)} blocks for floorplanning`, at);
  const speck = blocks.modules.find(({ width, height }) => Math.min(width, height) < SHORTEST_SIDE);
  if (speck) throw new InputError(`${quote(speck.name)} has a side under ${SHORTEST_SIDE}; lengths are in µm`, speck);
  if (!nets && !blocks.connections)
    throw new InputError(`the nets are missing: open ${stem(blocks.file)}.nets together with ${baseName(blocks.file)}`);
  if (!power && settings.maxTemperature !== undefined)
    throw new InputError('maxTemperature needs the power of the blocks: open a .power or .ptrace file too');

  const blockByName = indexNames([...blocks.modules, ...blocks.pads]);
  const { rows = [], isFloorplan, madeWith } = parts.positions ?? blocks.placed ?? {};
  const positions = new Map(rows.map((row) => [row.name, row]));
  for (const finding of blocks.unchecked ?? []) findings.leaveUnchecked(finding.message, finding);
  const isRead = { '.pl': 'positions' in parts, '.wts': 'netWeights' in parts, '.power': 'power' in parts };
  checkList(parts, { ...isRead, '.blocks': true, '.hardblocks': true, '.nets': true }, findings);
  checkPositions(rows, blockByName, blocks, findings);
  const { offsets, ...wiring } = wire(blocks, blockByName, parts, findings);
  const { netlist } = wiring;
  const hasOffsets = offsets.some((offset) => offset !== 0);
  if (settings.pins === 'offsets' && !hasOffsets) warn('the files give no pin offsets, so pins are at centres');

  const modules = modulesOf(blocks, positions, settings);
  const stated = [blocks.outline, settings.whitespace, settings.aspect, settings.width, settings.height];
  const isOutlineAssumed = stated.every((value) => value === undefined);
  const outline = outlineOf(blocks, settings);
  const [width, height] = isOutlineAssumed ? assumedOutline(outline, modules, settings.rotate) : outline;
  const padsScaled = settings.pads === 'scaled';
  const { tiers, maxTsvs, maxTemperature, bins } = settings;
  const problem: FloorplanProblem = {
    name: stem(blocks.file),
    ...wiring,
    connections: blocks.connections?.length ?? 0,
    modules,
    pads: padsOf(blocks, positions, padsScaled ? [width, height] : undefined),
    pinOffsets: settings.pins === 'offsets' && hasOffsets ? offsets : undefined,
    padsScaled,
    mayRotate: settings.rotate,
    width,
    height,
    isOutlineAssumed,
    tiers,
    power: power && powerOf(blocks, power, findings),
    unchecked: findings.unchecked,
    maxTsvs,
    maxTemperature,
    tracks: { bins, pitch: settings.wirePitch ?? usualPitch(netlist, modules.length, width * height) },
    given: isFloorplan
      ? floorplanOf(
          rows.filter((row) => blockByName.has(row.name)),
          netlist.blockNames,
          modules,
        )
      : undefined,
  };
  // Its pads are in the file as they were used.
  const other = madeWith && otherSettings(problem, { ...madeWith, pads: conventionsOf(problem).pads });
  if (other) warn(other, rows[0]);
  // Such a design still opens, and its runs give the nearest result.
  const misfit = whyNothingFits(problem);
  if (misfit) warn(misfit);
  return problem;
}
