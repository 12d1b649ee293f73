// The shapes and orientations that a block may have.
import { isReachable, turnedBox } from '../../algorithms/packing/pieces.ts';
import type { Box } from '../../core/geometry.ts';
import { MIRRORED_X, MIRRORED_Y, TURNED } from '../../core/orientation.ts';
import type { Polygon } from '../../formats/bookshelf/syntax.ts';
import { type Floorplan, type FloorplanProblem, hardShape, type Place, type Shape, TOLERANCE } from './model.ts';

const ANY_ORIENTATION = TURNED | MIRRORED_X | MIRRORED_Y;

export function shapeOfPolygon({ x, y, width, height, pieces }: Polygon): Shape {
  const fromCentre = (box: Box): Box => ({ ...box, x: box.x - x - width / 2, y: box.y - y - height / 2 });
  return { ...hardShape(width, height), ...(pieces && { pieces: pieces.map(fromCentre) }) };
}

/** The rectangles that make up a block in its place. */
export function piecesAt({ pieces }: Shape, place: Place): Box[] {
  const [x, y] = [place.x + place.width / 2, place.y + place.height / 2];
  const turned = pieces?.map((piece) => turnedBox(piece, place.orientation));
  return turned?.map((box) => ({ ...box, x: box.x + x, y: box.y + y })) ?? [place];
}

/** Without any notch. */
export function coveredArea({ pieces, area }: Shape): number {
  return pieces?.reduce((sum, { width, height }) => sum + width * height, 0) ?? area;
}

/** Whether a block's symmetry allows an orientation. With pins at centres, a rectangle is the same as its mirror image. */
export function allows(
  { pinOffsets }: FloorplanProblem,
  { symmetry = ANY_ORIENTATION, pieces }: Shape,
  orientation: number,
): boolean {
  return pinOffsets || pieces ? isReachable(orientation, symmetry) : (orientation & TURNED & ~symmetry) === 0;
}

/** The bits of a block's orientation that an engine may change, each by itself. */
export function turnsOf(problem: FloorplanProblem, shape: Shape): number {
  if (shape.symmetry === undefined) return problem.mayRotate ? ANY_ORIENTATION : ANY_ORIENTATION & ~TURNED;
  const bits = [problem.mayRotate ? TURNED : 0, MIRRORED_X, MIRRORED_Y];
  return bits.reduce((sum, bit) => (allows(problem, shape, bit) ? sum | bit : sum), 0);
}

/** The design with the die that a floorplan is measured on. An outline that was only assumed grows to hold the blocks. */
export function onDieOf(problem: FloorplanProblem, { x, y, width, height }: Floorplan): FloorplanProblem {
  if (!problem.isOutlineAssumed) return problem;
  const reach = (starts: Float64Array, sizes: Float64Array, least: number): number =>
    starts.reduce(
      (most, start, block) => (start + sizes[block] > most + TOLERANCE ? start + sizes[block] : most),
      least,
    );
  const [across, up] = [reach(x, width, problem.width), reach(y, height, problem.height)];
  return across === problem.width && up === problem.height ? problem : { ...problem, width: across, height: up };
}
