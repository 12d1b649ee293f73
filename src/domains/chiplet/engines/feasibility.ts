import { min, sum } from 'd3-array';
import { quote, quoteSome } from '../../../core/errors.ts';
import { areaOf, grown } from '../../../core/geometry.ts';
import { formatNumber } from '../../../core/text.ts';
import { type Block, type ChipletProblem, dieLabel } from '../model.ts';

const amount = (area: number): string => `${formatNumber(area, 4)} mm²`;

/** The smallest area that a block can have on any die. It is infinite if the block can be built on none. */
function minAreaOf({ shapes }: Block, margin = 0): number {
  return min(shapes.flat(), (shape) => areaOf(grown({ ...shape, x: 0, y: 0 }, margin))) ?? Number.POSITIVE_INFINITY;
}

/** Says why no plan can be legal, if that can be seen without a search. */
export function whyImpossible({ blocks, dies, netlist, minArea, maxArea, margin }: ChipletProblem): string | undefined {
  const { blockNames } = netlist;
  if (minArea > maxArea) return `minArea of ${amount(minArea)} is over maxArea of ${amount(maxArea)}`;
  if (minArea > 0 && blocks.length < dies.length)
    return `minArea asks for a block on each of ${dies.length} dies, and there are fewer`;
  for (const [index, block] of blocks.entries()) {
    const name = quote(blockNames[index]);
    const least = minAreaOf(block, margin);
    if (Number.isFinite(least) && least <= maxArea) continue;
    if (Number.isFinite(least)) return `${name} needs ${amount(least)} on any die, over maxArea of ${amount(maxArea)}`;
    return block.hardIn
      ? `${name} is a hard IP in ${block.hardIn}, and no die has that technology`
      : `${name} has no figures for the technology of any die`;
  }
  const idle = dies.find((_, die) => blocks.every(({ shapes }) => shapes[die].length === 0));
  if (idle && minArea > 0) return `minArea asks for a block on ${dieLabel(idle)}, and none has figures for it`;
  for (const { technology } of dies) {
    const hard = [...blocks.keys()].filter((block) => blocks[block].hardIn === technology.name);
    const area = sum(hard, (block) => minAreaOf(blocks[block]));
    const room = maxArea * dies.filter((die) => die.technology === technology).length;
    if (area > room)
      return `the hard IPs in ${technology.name} (${quoteSome(hard.map((block) => blockNames[block]))}) need ${amount(area)}, and maxArea leaves its dies ${amount(room)}`;
  }
  const total = sum(blocks, (block) => minAreaOf(block));
  if (total <= maxArea * dies.length) return undefined;
  return `the blocks need at least ${amount(total)}, and maxArea leaves the dies ${amount(maxArea * dies.length)}`;
}
