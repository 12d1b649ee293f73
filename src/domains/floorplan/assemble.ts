import { InputError, quote, type Warn } from '../../core/errors.ts';
import { Findings } from '../../core/findings.ts';
import { indexByName } from '../../core/lists.ts';
import { TURNED } from '../../core/orientation.ts';
import { checkList } from '../../formats/bookshelf/list.ts';
import { reportUnknownPositions } from '../../formats/bookshelf/syntax.ts';
import { overLimit } from '../../formats/limits.ts';
import { baseName, stem } from '../../formats/text/paths.ts';
import { type Blocks, checkUnique, type FloorplanParts, type Position } from './formats/parts.ts';
import { floorplanOf, otherSettings, placeAt } from './formats/pl.ts';
import { powerOf } from './formats/power.ts';
import { wire } from './formats/wiring.ts';
import { whyNothingFits } from './metrics/fit.ts';
import {
  conventionsOf,
  type FloorplanProblem,
  isSoft,
  MAX_MODULES,
  type Module,
  type Shape,
  softShape,
  totalArea,
} from './model.ts';
import { defaultPitch } from './routing/grid.ts';
import { DEFAULT_WHITESPACE, type FloorplanSettings } from './settings.ts';

/** Blocks must be far larger than the evaluator's tolerance, or their overlaps would go unnoticed. */
const MIN_SIDE = 0.01;

type Settings = FloorplanSettings & { readonly tiers: number };
type PositionsByName = ReadonlyMap<string, Position>;

function outlineOf({ modules, outline }: Blocks, settings: Settings): [number, number] {
  const { width, height, whitespace, tiers } = settings;
  if (width && height) return [width, height];
  const own = outline && whitespace === undefined;
  if (own && tiers === 1 && !width && !height && !settings.aspect) return [...outline];
  const area = (own ? outline[0] * outline[1] : totalArea(modules) * (1 + (whitespace ?? DEFAULT_WHITESPACE))) / tiers;
  const aspect = settings.aspect ?? (outline ? outline[0] / outline[1] : 1);
  if (width) return [width, area / width];
  return height ? [area / height, height] : [Math.sqrt(area * aspect), Math.sqrt(area / aspect)];
}

/** An assumed outline is a square, unless a block is too long for it or is fixed outside it. */
function assumedOutline([side]: readonly number[], modules: readonly Module[], mayRotate: boolean): [number, number] {
  const needs = modules.map(({ fixed, width, height, symmetry = TURNED }) => {
    if (fixed) return [fixed.x + fixed.width, fixed.y + fixed.height];
    return mayRotate && symmetry & TURNED && height > width ? [height, width] : [width, height];
  });
  const [across, up] = [0, 1].map((axis) => needs.reduce((most, need) => Math.max(most, need[axis]), 0));
  if (across > side) return [across, Math.max((side * side) / across, up)];
  return up > side ? [Math.max((side * side) / up, across), up] : [side, side];
}

function softened(shape: Shape, soften?: number): Shape {
  if (!soften || isSoft(shape) || shape.pieces) return shape;
  const { area, width, height, symmetry } = shape;
  const aspect = width / height;
  const soft = softShape(area, Math.min(1 / soften, aspect), Math.max(soften, aspect), aspect);
  return { ...soft, width, height, symmetry };
}

/** If the user takes away the tier of a design that is open, the blocks that were fixed there become free. */
function modulesOf({ modules }: Blocks, positions: PositionsByName, settings: Settings, isStored?: boolean): Module[] {
  return modules.map(({ name, area, minWidth, maxWidth, width, height, pieces, symmetry }) => {
    const shape = softened({ area, minWidth, maxWidth, width, height, pieces, symmetry }, settings.soften);
    const position = positions.get(name);
    if (!position?.fixed) return shape;
    if (position.tier < settings.tiers) return { ...shape, fixed: placeAt(position, shape) };
    if (isStored) return shape;
    throw new InputError(`${quote(name)} is fixed on tier ${position.tier + 1}; set tiers to that or more`, position);
  });
}

/** With a `frame`, the pads are scaled to that width and height. */
function padsOf({ pads, file }: Blocks, positions: PositionsByName, frame?: readonly number[]): Float64Array {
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
  // The pads' own frame runs from the origin, or from any pad before it, to the farthest pad.
  const ends = frame.map((_, axis) => {
    const along = points.filter((_, at) => at % 2 === axis);
    return [along.reduce((a, b) => Math.min(a, b), 0), along.reduce((a, b) => Math.max(a, b), 0)];
  });
  return points.map((value, at) => {
    const [low, high] = ends[at % 2];
    return high > low ? ((value - low) / (high - low)) * frame[at % 2] : 0;
  });
}

export function assemble(
  parts: Partial<FloorplanParts>,
  given: FloorplanSettings,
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
  if (blocks.modules.length > MAX_MODULES) throw overLimit('the design', MAX_MODULES, 'blocks for floorplanning', at);
  const tiny = blocks.modules.find(({ width, height }) => Math.min(width, height) < MIN_SIDE);
  if (tiny) throw new InputError(`${quote(tiny.name)} has a side under ${MIN_SIDE}; lengths are in µm`, tiny);
  if (!nets && !blocks.connections)
    throw new InputError(`the nets are missing: open ${stem(blocks.file)}.nets together with ${baseName(blocks.file)}`);
  if (!power && given.maxTemperature !== undefined)
    throw new InputError('maxTemperature needs the power of the blocks: open a .power or .ptrace file too');

  const named = [...blocks.modules, ...blocks.pads];
  checkUnique(named, 'defined');
  const blockByName = indexByName(named.map(({ name }) => name));
  const { rows = [], isFloorplan, madeWith } = parts.positions ?? blocks.placed ?? {};
  const settings = { ...given, tiers: given.tiers ?? madeWith?.tiers ?? 1 };
  const known = rows.filter(({ name }) => blockByName.has(name));
  const unknown = rows.filter(({ name }) => !blockByName.has(name));
  const positions = new Map(rows.map((row) => [row.name, row]));
  for (const finding of blocks.unchecked ?? []) findings.leaveUnchecked(finding.message, finding);
  const isRead = { '.pl': 'positions' in parts, '.wts': 'netWeights' in parts, '.power': 'power' in parts };
  checkList(parts, { ...isRead, '.blocks': true, '.hardblocks': true, '.nets': true }, findings);
  // The position of an unknown block can be ignored, unless it fixes the block: that is a constraint.
  const unknownFixed = unknown.filter(({ fixed }) => fixed);
  reportUnknownPositions(unknown, unknownFixed, blocks.lost, findings);
  const { offsets, ...wiring } = wire(blocks, blockByName, parts, findings);
  const { netlist } = wiring;
  const hasOffsets = offsets.some((offset) => offset !== 0);
  if (settings.pins === 'offsets' && !hasOffsets) warn('the files give no pin offsets, so pins are at centres');

  const modules = modulesOf(blocks, positions, settings, isStored);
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
    tracks: { bins, pitch: settings.wirePitch ?? defaultPitch(netlist, modules.length, width * height) },
    given: isFloorplan ? floorplanOf(known, netlist.blockNames, modules) : undefined,
  };
  // The file has its pads where they were used, scaled or not, so the setting `pads` cannot differ.
  const other = madeWith && otherSettings(problem, { ...madeWith, pads: conventionsOf(problem).pads });
  if (other) warn(other, rows[0]);
  // A design that cannot fit still opens, and its runs return the result that is nearest to legal.
  const misfit = whyNothingFits(problem);
  if (misfit) warn(misfit);
  return problem;
}
