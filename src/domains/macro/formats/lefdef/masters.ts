// The LEF masters that a DEF's components use.

import { freeRooms } from '../../../../algorithms/packing/free-rooms.ts';
import { MAX_PIECES } from '../../../../algorithms/packing/pieces.ts';
import { InputError, quote, quoteSome } from '../../../../core/errors.ts';
import { type Findings, reportNames } from '../../../../core/findings.ts';
import { type Box, contains } from '../../../../core/geometry.ts';
import { entryOf } from '../../../../core/lists.ts';
import type { Def } from '../../../../formats/lefdef/def.ts';
import { type Geometry, hasArea, type Library, type Master } from '../../../../formats/lefdef/lef.ts';
import { boxAround, boxesIn, isRectilinear } from '../../../../formats/lefdef/polygon.ts';
import { baseName } from '../../../../formats/text/paths.ts';

/** The master of each component. The first definition counts, as in OpenROAD. */
export function mastersOf({ components }: Def, libraries: readonly Library[], findings: Findings): Master[] {
  const used = new Set(components.map(({ master }) => master));
  const known = new Map<string, Master>();
  const conflicting: Master[] = [];
  for (const master of libraries.flatMap(({ masters }) => masters).filter(({ name }) => used.has(name))) {
    const first = entryOf(known, master.name, () => master);
    if (!hasArea(first)) throw new InputError(`expected a SIZE above 0 in the macro ${quote(first.name)}`, first);
    if (first.width !== master.width || first.height !== master.height) conflicting.push(master);
  }
  const other = known.get(conflicting[0]?.name)?.file;
  const conflict = (names: string): string =>
    `${other} has another size for ${names}, which was used; open only one of them`;
  reportNames(findings.leaveUnchecked, conflicting, conflict);
  const lost = components.filter(({ master }) => !known.has(master));
  if (lost.length === 0) return components.map(({ master }) => known.get(master) as Master);
  const names = [...new Set(lost.map(({ master }) => master))];
  const read = libraries.map(({ file }) => baseName(file));
  const advice = read.length > 0 ? `read ${quoteSome(read)}` : 'open the LEF files with the DEF';
  const noun = names.length > 1 ? 'masters' : 'master';
  throw new InputError(`no LEF defines the ${noun} ${quoteSome(names)}; ${advice}`, lost[0]);
}

/** Returns undefined for a path, a via or a slanted polygon, which cannot be cut into rectangles. */
function boxesOf({ kind, points, counts, steps }: Geometry, master: Master): Box[] | undefined {
  const isExact = kind === 'RECT' ? points.length === 2 : kind === 'POLYGON' && isRectilinear(points);
  if (!isExact || points.length > MAX_PIECES || counts[0] * counts[1] > MAX_PIECES) return undefined;
  const boxes = kind === 'RECT' ? [boxAround(points)] : boxesIn(points, 'this shape', master);
  return Array.from({ length: counts[0] * counts[1] }).flatMap((_, copy) => {
    const [across, up] = [(copy % counts[0]) * steps[0], Math.floor(copy / counts[0]) * steps[1]];
    return boxes.map((box) => ({ ...box, x: box.x + across, y: box.y + up }));
  });
}

/**
 * Returns the rectangles of a master's `OBS` on an overlap layer, measured from its centre. Returns undefined if the
 * master fills its whole `SIZE`.
 */
export function shapeOf(master: Master, libraries: readonly Library[], findings: Findings): Box[] | undefined {
  const { width, height, origin, obstructions } = master;
  const layers = new Set(['OVERLAP', ...libraries.flatMap(({ overlapLayers }) => overlapLayers)]);
  const drawn = [...layers].flatMap((layer) => obstructions.get(layer) ?? []).map((each) => boxesOf(each, master));
  const boxes = drawn.flatMap((each) => each ?? []).filter(hasArea);
  if (drawn.includes(undefined) || boxes.length > MAX_PIECES) {
    const reason = `is not made of at most ${MAX_PIECES} rectangles, so its SIZE was used`;
    findings.leaveUnchecked(`the shape of ${quote(master.name)} on the overlap layer ${reason}`, master);
    return undefined;
  }
  const whole = { x: -width / 2, y: -height / 2, width, height };
  const pieces = boxes.map((box) => ({ ...box, x: box.x + origin[0] + whole.x, y: box.y + origin[1] + whole.y }));
  const isWhole = pieces.every((piece) => contains(whole, piece)) && !freeRooms(whole, pieces).some(hasArea);
  return pieces.length === 0 || isWhole ? undefined : pieces;
}
