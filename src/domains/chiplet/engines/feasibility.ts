import { quote, quoteSome } from '../../../core/errors.ts';
import { grown } from '../../../core/geometry.ts';
import { checkLocks } from '../../../core/restrictions.ts';
import { formatNumber } from '../../../core/text.ts';
import { blockViolations } from '../evaluate.ts';
import { areaOf, type Block, type ChipletProblem } from '../model.ts';
import type { Task } from './system.ts';

const amount = (area: number): string => `${formatNumber(area, 4)} mm²`;

/** Infinite if it cannot be built there. */
function leastAreaOn({ shapes }: Block, die: number, margin = 0): number {
  return Math.min(...shapes[die].map((shape) => areaOf(grown({ ...shape, x: 0, y: 0 }, margin))));
}

/** What rules out every plan, if something plainly does. */
export function whyImpossible({ blocks, dies, netlist, minArea, maxArea, margin }: ChipletProblem): string | undefined {
  const { blockNames } = netlist;
  if (minArea > maxArea) return `minArea of ${amount(minArea)} is over maxArea of ${amount(maxArea)}`;
  if (minArea > 0 && blocks.length < dies.length)
    return `minArea asks for a block on each of ${dies.length} dies, and there are fewer`;
  const leastOf = (block: Block, by = 0): number => Math.min(...dies.map((_, die) => leastAreaOn(block, die, by)));
  for (const [index, block] of blocks.entries()) {
    const name = quote(blockNames[index]);
    const least = leastOf(block, margin);
    if (Number.isFinite(least) && least <= maxArea) continue;
    if (Number.isFinite(least)) return `${name} needs ${amount(least)} on any die, over maxArea of ${amount(maxArea)}`;
    return block.hardIn
      ? `${name} is a hard IP in ${block.hardIn}, and no die has that technology`
      : `${name} has no figures for the technology of any die`;
  }
  for (const { technology } of dies) {
    const hard = [...blocks.keys()].filter((block) => blocks[block].hardIn === technology.name);
    const area = hard.reduce((sum, block) => sum + leastOf(blocks[block]), 0);
    const room = maxArea * dies.filter((die) => die.technology === technology).length;
    if (area > room)
      return `the hard IPs in ${technology.name} (${quoteSome(hard.map((block) => blockNames[block]))}) need ${amount(area)}, and maxArea leaves its dies ${amount(room)}`;
  }
  const total = blocks.reduce((sum, block) => sum + leastOf(block), 0);
  return total > maxArea * dies.length
    ? `the blocks need at least ${amount(total)}, and maxArea leaves the dies ${amount(maxArea * dies.length)}`
    : undefined;
}

export function checkHeld({ problem, start, held }: Task): void {
  if (!start) return;
  const x = start.x.map((at, block) => (held[block] < 0 ? Number.NaN : at));
  checkLocks(blockViolations(problem, { ...start, x }), (block) => held[block] >= 0);
}
