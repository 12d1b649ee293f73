import { withBlocks, withoutBlocks } from '../../core/block-set.ts';
import type { Area } from '../../core/contracts/constraints.ts';
import type { Evaluation, Violation } from '../../core/contracts/domain.ts';
import type { Layout } from '../../core/contracts/editing.ts';
import { quote } from '../../core/errors.ts';
import { groupViolation } from '../../core/evaluation.ts';
import { contains, overlaps } from '../../core/geometry.ts';
import { boxOf, isPlaced } from '../../core/layout.ts';
import { indicesWhere } from '../../core/netlist.ts';
import { type Design, evaluationOf, layoutOf } from '../design.ts';
import type { Constraints } from './draft.ts';
import { stillPreplaced } from './preplaced.ts';

export function touches(area: Area, layout: Layout, block: number): boolean {
  return isOnPage(area, layout, block) && overlaps(area.box, boxOf(layout, block));
}

function isOnPage({ page }: Area, layout: Layout, block: number): boolean {
  return page === undefined || page === layout.pages[block];
}

/** One violation for each region or keep-out that is not kept to. */
export function areaViolations(
  design: Design,
  solution: unknown,
  { locked, regions, keepOuts }: Constraints,
): (Violation & { readonly area: Area })[] {
  if (regions.length + keepOuts.length === 0) return [];
  const layout = layoutOf(design, solution);
  const exempt = withBlocks(design.fixed, stillPreplaced(design, layout, locked));
  const violation = (area: Area, found: Int32Array, where: string): (Violation & { area: Area })[] => {
    const blocks = [...withoutBlocks(found, exempt)];
    const violations = groupViolation(blocks, (at) => design.netlist.blockNames[at], `${where} ${quote(area.name)}`);
    return violations.map((each) => ({ ...each, area }));
  };
  return [
    ...regions.flatMap((region) => {
      const inside = (block: number): boolean =>
        isOnPage(region, layout, block) && contains(region.box, boxOf(layout, block));
      const misplaced = region.blocks.filter((block) => isPlaced(layout, block) && !inside(block));
      return violation(region, misplaced, 'outside the region');
    }),
    ...keepOuts.flatMap((area) =>
      violation(
        area,
        indicesWhere(design.netlist.blockCount, (block) => touches(area, layout, block)),
        'in the keep-out',
      ),
    ),
  ];
}

/** The domain's verdict, with the user's constraints. */
export function assess(design: Design, solution: unknown, constraints: Constraints): Evaluation {
  const evaluation = evaluationOf(design, solution);
  const broken = areaViolations(design, solution, constraints).map(({ message, blocks }) => ({ message, blocks }));
  return { ...evaluation, violations: [...broken, ...evaluation.violations] };
}
