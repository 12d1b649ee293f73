import { Contour } from '../../../algorithms/packing/contour.ts';
import { TURNED } from '../../../core/orientation.ts';
import { copyOf, type Floorplan, ownWidthOf, setShape } from '../model.ts';
import { turnsOf } from '../shapes.ts';
import { obstaclesOf, type Task } from './task.ts';

/** Each block tries this many of the latest edges, which keeps a large design quick. */
const MAX_PLACES_TRIED = 400;

/**
 * Stacks the blocks that the start lacks, the largest first, each as low as it can go on the emptiest tier. It gives
 * no thought to wires. With `all`, the start counts only for its fixed blocks.
 */
export function stackUp(task: Task, all: boolean): Floorplan {
  const { problem, pieces, movable, start } = task;
  const plan = copyOf(start);
  const { x, y, width, height } = plan;
  const tiers = obstaclesOf(task).map((obstacles, tier) => {
    const contour = new Contour(pieces.length);
    contour.clear();
    return {
      tier,
      contour,
      obstacles,
      edges: obstacles.boxes.map((place) => place.x + place.width),
      area: obstacles.boxes.reduce((sum, place) => sum + place.width * place.height, 0),
    };
  });
  const homeless = movable
    .filter((block) => all || Number.isNaN(x[block]))
    .sort((a, b) => pieces[b].area - pieces[a].area || a - b);
  for (const block of homeless) {
    const piece = pieces[block];
    const own =
      tiers[piece.tier ?? tiers.reduce((emptiest, each) => (each.area < emptiest.area ? each : emptiest)).tier];
    const { contour, obstacles, edges } = own;
    let best = { top: Number.POSITIVE_INFINITY, left: 0, bottom: 0, orientation: 0 };
    for (const orientation of turnsOf(problem, piece) & TURNED ? [0, TURNED] : [0]) {
      setShape(plan, block, piece, orientation, ownWidthOf(start, block));
      const last = Math.max(piece.right - width[block], piece.left);
      for (const left of [
        piece.left,
        ...edges
          .slice(-MAX_PLACES_TRIED)
          .filter((edge) => edge > piece.left && edge < last)
          .sort((a, b) => a - b),
        last,
      ]) {
        obstacles.land(contour, left, piece.bottom, width[block], height[block]);
        const { bottom } = obstacles;
        const top = bottom + height[block] + 2 * Math.max(left + width[block] - piece.right, 0);
        if (top < best.top) best = { top, left, bottom, orientation };
      }
    }
    setShape(plan, block, piece, best.orientation, ownWidthOf(start, block));
    [x[block], y[block], plan.tier[block]] = [best.left, best.bottom, own.tier];
    contour.heightOver(x[block], x[block] + width[block]);
    contour.raise(x[block], x[block] + width[block], y[block] + height[block], block);
    edges.push(x[block] + width[block]);
    own.area += piece.area;
  }
  return plan;
}
