import { sum } from 'd3-array';
import type { Grouping, Outline } from '../../core/contracts/domain.ts';
import { groupBy } from '../../core/grouping.ts';
import { blocksOn } from '../../core/netlist.ts';
import { ORIENTATION_NAMES } from '../../core/orientation.ts';
import { type Fact, factsOf, formatCount, formatNumber } from '../../core/text.ts';
import { spanOf } from './evaluate.ts';
import { heatOf } from './metrics/heat.ts';
import {
  conventionsOf,
  coveredArea,
  type Floorplan,
  type FloorplanProblem,
  isSoft,
  onDieOf,
  totalArea,
} from './model.ts';
import { RoutingGrid } from './routing/grid.ts';

const MAX_FAMILIES = 11;

function kindOf({ modules }: FloorplanProblem, block: number): string {
  const module = modules.at(block);
  return !module ? 'Pad' : isSoft(module) ? 'Soft' : 'Hard';
}

export function groupByKind(problem: FloorplanProblem): Grouping {
  return groupBy(problem.netlist.blockCount, (block) => kindOf(problem, block)) as Grouping;
}

/** Groups the blocks by their names without the numbers, if that gives a few families of several blocks each. */
export function groupByName({ netlist, modules }: FloorplanProblem): Grouping | undefined {
  const labels = netlist.blockNames.map((name, block) =>
    block < modules.length ? name.replace(/(?<=\D)[\d_]\w{0,8}$/, '') : 'Pads',
  );
  const families = new Set(labels.slice(0, modules.length)).size;
  if (families < 2 || families > Math.min(MAX_FAMILIES, modules.length / 3)) return undefined;
  return groupBy(labels.length, (block) => labels[block]);
}

export function outline(problem: FloorplanProblem): Outline {
  const { name, netlist, modules, width, height, tiers, power, tracks } = problem;
  const conventions = conventionsOf(problem);
  const wired = netlist.netCount > 0;
  const facts = factsOf({
    Blocks: formatCount(modules.length),
    Nets: formatCount(netlist.netCount),
    Outline: `${formatNumber(width, 5)} × ${formatNumber(height, 5)} µm${problem.isOutlineAssumed ? ', assumed' : ''}`,
    Tiers: tiers > 1 && String(tiers),
    Whitespace: `${formatNumber(Math.round(1000 * ((width * height * tiers) / totalArea(modules) - 1)) / 10 + 0)}%`,
    'Pins at': wired && conventions.pins,
    Pads:
      netlist.blockCount > modules.length && `${formatCount(netlist.blockCount - modules.length)}, ${conventions.pads}`,
    Tracks:
      wired &&
      tiers === 1 &&
      `${[...new Set(new RoutingGrid(problem).capacities)].join(' and ')} a bin, ${tracks.bins} × ${tracks.bins}`,
    Power: power && `${formatNumber(sum(power), 3)} W`,
  });
  const groups = groupByName(problem) ?? groupByKind(problem);
  return { name, facts, netlist, directed: false, settingNotes: [], conventions, groups };
}

export function inspectBlock(problem: FloorplanProblem, plan: Floorplan, block: number): Fact[] {
  const module = problem.modules.at(block);
  if (!module) return factsOf({ Type: 'Pad' });
  const heat = Number.isNaN(plan.x[block]) ? undefined : heatOf(onDieOf(problem, plan));
  heat?.solve(plan);
  const aspects = [module.minWidth, module.maxWidth].map((width) => formatNumber((width * width) / module.area, 3));
  return factsOf({
    Type: kindOf(problem, block),
    Area: `${formatNumber(coveredArea(module))} µm²`,
    'Aspect ratio': isSoft(module) && aspects.join(' to '),
    Orientation: ORIENTATION_NAMES[plan.orientation[block]],
    Power: problem.power && `${formatNumber(problem.power[block], 3)} W`,
    'Mean temperature': heat && `${heat.under(plan, block).mean.toFixed(2)} K`,
  });
}

export function inspectNet(problem: FloorplanProblem, plan: Floorplan, net: number): Fact[] {
  const { halfPerimeter, lowestTier, highestTier } = spanOf(problem, plan, net);
  return factsOf({
    Pins: formatCount(blocksOn(problem.netlist, net).length),
    'Half-perimeter': Number.isNaN(halfPerimeter) ? 'not placed' : `${formatNumber(halfPerimeter, 5)} µm`,
    Weight: problem.netWeights && formatNumber(problem.netWeights[net]),
    TSVs: problem.tiers > 1 && String(highestTier - lowestTier),
  });
}
