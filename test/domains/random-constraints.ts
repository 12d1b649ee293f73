// Draws constraints that a given legal solution meets. That solution proves that an engine could meet them too.
import { blockSet } from '../../src/core/block-set.ts';
import { contains, union } from '../../src/core/geometry.ts';
import { boxOf } from '../../src/core/layout.ts';
import { assess } from '../../src/runner/editing/assess.ts';
import { applyCommand } from '../../src/runner/editing/commands.ts';
import { draftOf } from '../../src/runner/editing/draft.ts';

const MAX_DRAWS = 2000;

function candidate(design, layout, kind, random, shrink) {
  const free = [...design.names.keys()].filter((block) => !design.fixed.includes(block));
  const some = (blocks) => blockSet([...random.shuffle(Int32Array.from(blocks)).subarray(0, 1 + random.below(4))]);
  if (kind === 'locks') return { kind: 'lock', blocks: some(free) };

  const extent = free.map((block) => boxOf(layout, block)).reduce(union);
  const share = (length, most) => Math.ceil((length * most * random.fraction()) / design.step) * design.step;
  const anchor = free[random.below(free.length)];
  const page = design.pageTitles.length > 0 ? layout.pages[anchor] : undefined;
  if (kind === 'keep-outs') {
    const [width, height] = [extent.width, extent.height].map((length) => share(length, 0.3 * shrink));
    const box = { x: extent.x + share(extent.width, 1.1), y: extent.y + share(extent.height, 1.1), width, height };
    return { kind: 'add-keep-out', area: { name: 'closed', box, page } };
  }
  const { x, y, width, height } = boxOf(layout, anchor);
  const [across, up] = [share(extent.width, 0.25), share(extent.height, 0.25)];
  const box = { x: x - across, y: y - up, width: width + 2 * across, height: height + 2 * up };
  const inside = free.filter((block) => layout.pages[block] === (page ?? 0) && contains(box, boxOf(layout, block)));
  return { kind: 'add-region', area: { name: 'home', box, page }, blocks: some(inside) };
}

/** A draft of the solution with one constraint of a kind. With `mustHold` off, the solution may break it. */
export function withRandomConstraint(design, solution, kind, random, mustHold) {
  const layout = design.domain.editing.layout(design.problem, solution);
  for (let draw = 0; draw < MAX_DRAWS; draw++) {
    const constrain = candidate(design, layout, kind, random, 1 - draw / MAX_DRAWS);
    const draft = applyCommand(design, draftOf(solution, 'given'), { constrain });
    if (!mustHold || assess(design, solution, draft.constraints).violations.length === 0) return draft;
  }
  throw new Error(`the solution leaves no room for ${kind}`);
}
