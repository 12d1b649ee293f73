import type { Panel } from '../../../core/contracts/scene.ts';
import { type Box, grown, union } from '../../../core/geometry.ts';
import { panelOf } from '../../../core/picture/builder.ts';
import type { FloorplanProblem } from '../model.ts';

/** Where a page draws one tier. */
export interface TierView {
  readonly tier: number;
  /** The outline, as the page shows it. */
  readonly die: Box;
  /** Below 1, the tier is seen at a slant. */
  readonly squash: number;
}

export interface PageView {
  readonly title: string;
  readonly bounds: Box;
  readonly tiers: readonly TierView[];
  readonly panels: readonly Panel[];
}

/** These are shares of the outline. */
const MARGIN = 0.02;
const GAP = 0.12;
const SLANT = 0.42;
const STAGGER = 0.16;

export function boxIn({ die, squash }: TierView, { x, y, width, height }: Box): Box {
  return { x: die.x + x, y: die.y + y * squash, width, height: height * squash };
}

/** The box around the outline and the pads, which are on the first tier. */
function frameOf({ width, height, pads }: FloorplanProblem): Box {
  let frame: Box = { x: 0, y: 0, width, height };
  for (let at = 0; at < pads.length; at += 2)
    frame = union(frame, { x: pads[at], y: pads[at + 1], width: 0, height: 0 });
  return frame;
}

function pageView(problem: FloorplanProblem, title: string, tiers: readonly TierView[], flat: boolean): PageView {
  const all = tiers.map((view) => (view.tier === 0 ? boxIn(view, frameOf(problem)) : view.die)).reduce(union);
  const padded = grown(all, MARGIN * Math.max(all.width, all.height));
  const titles = tiers.length > 1 ? (GAP / 2) * problem.height : 0;
  const panels = flat ? tiers.map(({ tier, die }) => panelOf(tier, die)) : [];
  return { title, bounds: { ...padded, height: padded.height + titles }, tiers, panels };
}

export function pageViews(problem: FloorplanProblem): PageView[] {
  const { tiers, width, height } = problem;
  const frame = frameOf(problem);
  const numbers = Array.from({ length: tiers }, (_, tier) => tier);
  const columns = tiers === 4 ? 2 : Math.ceil(tiers / (tiers > 3 ? 2 : 1));
  // Only the first column and row make room for pads beyond the outline.
  const offset = (place: number, size: number, reach: number): number =>
    place === 0 ? 0 : reach + GAP * size + (place - 1) * (1 + GAP) * size;
  const beside = numbers.map((tier) => {
    const x = offset(tier % columns, width, frame.x + frame.width);
    const y = offset(Math.floor(tier / columns), height, frame.y + frame.height);
    return { tier, die: { x, y, width, height }, squash: 1 };
  });
  if (tiers === 1) return [pageView(problem, 'Die', beside, true)];
  const exploded = numbers.map((tier) => ({
    tier,
    die: { x: STAGGER * width * tier, y: SLANT * (1 + 2 * GAP) * height * tier, width, height: height * SLANT },
    squash: SLANT,
  }));
  return [pageView(problem, 'Tiers', beside, true), pageView(problem, 'Stack', exploded, false)];
}
