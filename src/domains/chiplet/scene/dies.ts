import type { Layer } from '../../../core/contracts/scene.ts';
import { areaOf, type Box, grown, union } from '../../../core/geometry.ts';
import { lineLayer } from '../../../core/picture/layers.ts';
import { countOf, formatNumber } from '../../../core/text.ts';
import { bundlesOf, centreOf, placedOn } from '../evaluate.ts';
import { goodDieDollars, yieldOf } from '../metrics/cost.ts';
import { type ChipletProblem, dieBoxes, type Plan } from '../model.ts';

/** The widths of the thinnest and the thickest bundle, in pixels. */
const BUNDLE_WIDTHS = [2, 12];

/** An empty die is drawn as a square of average area beside the others, so that blocks can be dropped on it. */
export function shownDieBoxes(problem: ChipletProblem, plan: Plan): Box[] {
  const boxes = dieBoxes(problem, plan);
  const side = Math.sqrt(problem.evenArea);
  let right = Math.max(0, ...boxes.map((box) => (box ? box.x + box.width : 0)));
  return boxes.map((box) => {
    if (box) return box;
    right += problem.spacing + side;
    return { x: right - side, y: 0, width: side, height: side };
  });
}

export function interposerOf(boxes: readonly Box[]): Box {
  const around = boxes.reduce(union);
  return grown(around, 0.04 * Math.max(around.width, around.height));
}

/** A line of text for each die. */
export function dieSummaries(problem: ChipletProblem, plan: Plan): string[] {
  return dieBoxes(problem, plan).map((box, die) => {
    const { name, technology } = problem.dies[die];
    if (!box) return `${name}: ${technology.name}, empty`;
    const area = areaOf(box);
    const [good, dollars] = [100 * yieldOf(technology, area), goodDieDollars(technology, area)];
    return `${name}: ${technology.name}, ${formatNumber(area, 3)} mm², yield ${good.toFixed(1)}%, $${dollars.toFixed(2)}`;
  });
}

/** Draws a line for each pair of dies, between the centroids of the blocks that join them. More nets make it wider. */
export function bundleLayers(problem: ChipletProblem, plan: Plan): Layer[] {
  const bundles = bundlesOf(problem, plan);
  const most = Math.max(...bundles.map(({ nets }) => nets.length));
  const widest = bundles.findIndex(({ nets }) => nets.length === most);
  return bundles.map(({ dies, nets }, at) => {
    const blocks = nets.flatMap((net) => placedOn(problem, plan, net));
    const ends = dies.flatMap((die) => {
      const centres = blocks.filter((block) => plan.die[block] === die).map((block) => centreOf(problem, plan, block));
      return [0, 1].map((axis) => centres.reduce((sum, centre) => sum + centre[axis], 0) / centres.length);
    });
    const width = BUNDLE_WIDTHS[0] + ((BUNDLE_WIDTHS[1] - BUNDLE_WIDTHS[0]) * nets.length) / most;
    const stroke = nets.length > problem.maxNets ? 'danger' : 'wire';
    const note = at === widest ? `The widest bundle has ${countOf(most, 'net')}.` : undefined;
    return { ...lineLayer(ends, stroke, 0.45, width), note };
  });
}
