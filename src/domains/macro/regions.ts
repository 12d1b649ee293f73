// Which parts of the die the design's regions close to a block.
import { freeRooms } from '../../algorithms/packing/free-rooms.ts';
import { type Box, contains, overlaps, union } from '../../core/geometry.ts';
import { oncePer } from '../../core/memo.ts';
import { FILLER, hasPlace, type MacroProblem, type Placement, type Region } from './model.ts';
import { piecesOf } from './shapes.ts';

export const boundsOfRegion = oncePer(({ boxes }: Region): Box => boxes.reduce(union));

/** The parts of a region's bounding box that do not belong to the region. */
export const gapsOf = oncePer((region: Region): Box[] => freeRooms(boundsOfRegion(region), region.boxes));

export function isWithin(region: Region, box: Box): boolean {
  return contains(boundsOfRegion(region), box) && !gapsOf(region).some((gap) => overlaps(gap, box));
}

/** Whether a fence excludes the blocks of a region, or those of no region. It admits a region that is nested in it. */
function bars(fence: Region, region?: Region): boolean {
  const isNested = region !== undefined && region.kind !== 'guide' && region.boxes.every((box) => isWithin(fence, box));
  return fence.kind === 'fence' && !isNested;
}

const fencesByRegion = oncePer((regions: readonly Region[]): Region[][] =>
  [undefined, ...regions].map((region) => regions.filter((fence) => bars(fence, region))),
);

/** The fences that a block must stay out of. */
export function fencesBarring({ regions, regionOfBlock }: MacroProblem, block: number): readonly Region[] {
  return fencesByRegion(regions)[regionOfBlock[block] + 1];
}

export function regionOf({ regions, regionOfBlock }: MacroProblem, block: number): Region | undefined {
  return regionOfBlock[block] < 0 ? undefined : regions[regionOfBlock[block]];
}

/** Regions do not apply to fixed blocks, nor to fillers, which go wherever there is a gap. */
export function obeysRegions({ fixed, kind }: MacroProblem, placement: Placement, block: number): boolean {
  return !fixed[block] && kind[block] !== FILLER && hasPlace(placement, block);
}

export function countOutsideGuides(problem: MacroProblem, placement: Placement): number {
  return problem.regionOfBlock.filter((_, block) => {
    const region = regionOf(problem, block);
    if (region?.kind !== 'guide' || !obeysRegions(problem, placement, block)) return false;
    return !piecesOf(problem, placement, block).every((piece) => isWithin(region, piece));
  }).length;
}
