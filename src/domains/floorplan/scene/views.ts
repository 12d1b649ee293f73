import type { Panel } from '../../../core/contracts/scene.ts';
import { type Box, union } from '../../../core/geometry.ts';
import type { FloorplanProblem } from '../model.ts';

/** Where a page draws one tier. */
export interface TierView {
  readonly tier: number;
  readonly left: number;
  readonly bottom: number;
  /** Below 1, the tier is seen at a slant. */
  readonly squash: number;
}

export interface PageView {
  readonly title: string;
  readonly bounds: Box;
  readonly tiers: readonly TierView[];
  readonly panels: readonly Panel[];
}

/** In shares of the outline. */
const MARGIN = 0.02;
const GAP = 0.12;
const SLANT = 0.42;
const STAGGER = 0.16;

export function boxIn({ left, bottom, squash }: TierView, { x, y, width, height }: Box): Box {
  return { x: left + x, y: bottom + y * squash, width, height: height * squash };
}

/** The outline with the pads, which are on the first tier. */
function frameOf({ width, height, pads }: FloorplanProblem): Box {
  let frame: Box = { x: 0, y: 0, width, height };
  for (let at = 0; at < pads.length; at += 2)
    frame = union(frame, { x: pads[at], y: pads[at + 1], width: 0, height: 0 });
  return frame;
}

function pageView(problem: FloorplanProblem, title: string, tiers: readonly TierView[], flat: boolean): PageView {
  const outline = { x: 0, y: 0, width: problem.width, height: problem.height };
  const all = tiers.map((view) => boxIn(view, view.tier === 0 ? frameOf(problem) : outline)).reduce(union);
  const margin = MARGIN * Math.max(all.width, all.height);
  const titles = tiers.length > 1 ? (GAP / 2) * problem.height : 0;
  const bounds = {
    x: all.x - margin,
    y: all.y - margin,
    width: all.width + 2 * margin,
    height: all.height + 2 * margin + titles,
  };
  return {
    title,
    bounds,
    tiers,
    panels: flat ? tiers.map((view) => ({ page: view.tier, bounds: boxIn(view, outline) })) : [],
  };
}

export function pageViews(problem: FloorplanProblem): PageView[] {
  const { tiers, width, height } = problem;
  const frame = frameOf(problem);
  const numbers = Array.from({ length: tiers }, (_, tier) => tier);
  const columns = tiers === 4 ? 2 : Math.ceil(tiers / (tiers > 3 ? 2 : 1));
  // Only the first column and row make room for pads beyond the outline.
  const offset = (place: number, size: number, reach: number): number =>
    place === 0 ? 0 : reach + GAP * size + (place - 1) * (1 + GAP) * size;
  const beside = numbers.map((tier) => ({
    tier,
    left: offset(tier % columns, width, frame.x + frame.width),
    bottom: offset(Math.floor(tier / columns), height, frame.y + frame.height),
    squash: 1,
  }));
  if (tiers === 1) return [pageView(problem, 'Die', beside, true)];
  const exploded = numbers.map((tier) => ({
    tier,
    left: STAGGER * width * tier,
    bottom: SLANT * (1 + 2 * GAP) * height * tier,
    squash: SLANT,
  }));
  return [pageView(problem, 'Tiers', beside, true), pageView(problem, 'Stack', exploded, false)];
}
