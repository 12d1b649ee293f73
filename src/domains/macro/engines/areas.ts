// Works out where each block may go, from the design's regions and the user's regions together.

import type { Region as UserRegion } from '../../../core/contracts/constraints.ts';
import { type Box, clamp, contains, intersection } from '../../../core/geometry.ts';
import { entryOf } from '../../../core/lists.ts';
import { regionIndex } from '../../../core/restrictions.ts';
import { MACRO, type MacroProblem, type Region } from '../model.ts';
import { boundsOfRegion, fencesBarring, gapsOf, regionOf } from '../regions.ts';
import { areaOfBoxes } from '../shapes.ts';

/** The part of the core that some blocks are placed in. */
export interface Area {
  readonly bounds: Box;
  /** The boxes within the bounds that these blocks must avoid. Areas with the same boxes share one array. */
  readonly closed: readonly Box[];
  /** The box of the user's region, which the result is checked against. */
  readonly required?: Box;
  /** The design's region from which the area was made. */
  readonly region?: Region;
  /** Space that is reserved for the area's cells. The macros of other areas stay out of it. */
  readonly reserved?: Box;
}

/** Blocks need this multiple of their own area, or packing them costs a lot of wire. */
const ROOM_IN_GUIDES = 1.25;
const ROOM_FOR_CELLS = 2.5;

/** What some blocks need: the sum of their areas, and the size of the widest and the tallest. */
interface Demand {
  area: number;
  width: number;
  height: number;
}

function add(demand: Demand, width: number, height: number): void {
  demand.area += width * height;
  demand.width = Math.max(demand.width, width);
  demand.height = Math.max(demand.height, height);
}

/** Scales `model` about its centre to `room` times the demanded area, without leaving `within`. */
function boxFor(demand: Demand, room: number, model: Box, within: Box, { rows }: MacroProblem): Box {
  const scale = Math.sqrt((room * demand.area) / (model.width * model.height || 1));
  // The box's edges need not fall on rows and sites, which loses up to one of each.
  const width = Math.min(Math.max(scale * model.width, demand.width) + (rows[0]?.pitch ?? 0), within.width);
  const height = Math.min(Math.max(scale * model.height, demand.height) + (rows[0]?.height ?? 0), within.height);
  const x = clamp(model.x + (model.width - width) / 2, within.x, within.x + within.width - width);
  const y = clamp(model.y + (model.height - height) / 2, within.y, within.y + within.height - height);
  return { x, y, width, height };
}

/** A guide that is too small for its blocks is replaced by a larger box around it. */
function guideFor(area: Area, demand: Demand, common: Area, problem: MacroProblem): Area {
  const { bounds, region } = area;
  const room = areaOfBoxes(region?.boxes.map((box) => intersection(box, bounds)) ?? []);
  const fits = demand.width <= bounds.width && demand.height <= bounds.height;
  if (fits && ROOM_IN_GUIDES * demand.area <= room) return area;
  return { ...common, region, bounds: boxFor(demand, ROOM_IN_GUIDES, bounds, problem.core, problem) };
}

/** The first area is the core, for the blocks of no region. A user's region takes the place of a guide. */
export function areasOf(
  problem: MacroProblem,
  movable: Int32Array,
  userRegions: readonly UserRegion[],
): { areas: Area[]; areaOfBlock: Int32Array } {
  const { core, kind, width, height, regions, regionOfBlock } = problem;
  const fences = regions.filter((region) => region.kind === 'fence');
  const common: Area = { bounds: core, closed: fences.flatMap(({ boxes }) => boxes) };
  const areaOfBlock = new Int32Array(kind.length);
  if (regions.length + userRegions.length === 0) return { areas: [common], areaOfBlock };

  const closedByRegion = new Map<Region, readonly Box[]>();
  const ownArea = (block: number, region: Region): Area => {
    const barring = fencesBarring(problem, block);
    const isCommon = barring.length === fences.length && gapsOf(region).length === 0;
    const closed = entryOf(closedByRegion, region, () =>
      isCommon ? common.closed : [...gapsOf(region), ...barring.flatMap(({ boxes }) => boxes)],
    );
    return { bounds: intersection(boundsOfRegion(region), core), closed, region };
  };
  const userRegionOf = regionIndex(kind.length, userRegions);
  const areas = [common];
  const indexByKey = new Map([[0, 0]]);
  for (const block of movable) {
    const required = userRegionOf[block] < 0 ? undefined : userRegions[userRegionOf[block]].box;
    const region = required && regionOf(problem, block)?.kind === 'guide' ? undefined : regionOf(problem, block);
    const key = (userRegionOf[block] + 1) * (regions.length + 1) + (region ? regionOfBlock[block] + 1 : 0);
    areaOfBlock[block] = entryOf(indexByKey, key, () => {
      const own = region ? ownArea(block, region) : common;
      return areas.push(required ? { ...own, bounds: intersection(required, own.bounds), required } : own) - 1;
    });
  }

  const [ofAll, ofCells] = [0, 1].map(() => areas.map((): Demand => ({ area: 0, width: 0, height: 0 })));
  let macroArea = 0;
  for (const block of movable) {
    add(ofAll[areaOfBlock[block]], width[block], height[block]);
    if (kind[block] === MACRO) macroArea += width[block] * height[block];
    else add(ofCells[areaOfBlock[block]], width[block], height[block]);
  }
  const withRoom = (area: Area, index: number): Area => {
    const { bounds, region } = area;
    if (region?.kind === 'guide') return guideFor(area, ofAll[index], common, problem);
    const cells = ofCells[index];
    const isAtRisk = cells.area > 0 && bounds.width * bounds.height - macroArea < ROOM_FOR_CELLS * cells.area;
    const isClosedAlready = region?.kind === 'fence' && !area.required;
    if (!isAtRisk || isClosedAlready || contains(bounds, core)) return area;
    return { ...area, reserved: boxFor(cells, ROOM_FOR_CELLS, bounds, bounds, problem) };
  };
  return { areas: areas.map(withRoom), areaOfBlock };
}
