import type { Grouping, Outline } from '../../core/contracts/domain.ts';
import { groupBy } from '../../core/grouping.ts';
import { blocksOn } from '../../core/netlist.ts';
import { ORIENTATION_NAMES } from '../../core/orientation.ts';
import { type Fact, factsOf, formatCount, formatNumber } from '../../core/text.ts';
import { spanOf } from './evaluate.ts';
import { conventionsOf } from './formats/conventions.ts';
import { heatOf } from './metrics/heat.ts';
import { type Floorplan, type FloorplanProblem, isSoft, totalArea } from './model.ts';
import { RoutingGrid } from './routing/grid.ts';
import { coveredArea, onDieOf } from './shapes.ts';

const KINDS = ['Hard', 'Soft', 'Fixed', 'Pad'];
const MAX_FAMILIES = 11;

function kindOf({ modules }: FloorplanProblem, block: number): string {
  const module = modules.at(block);
  return KINDS[!module ? 3 : module.fixed ? 2 : Number(isSoft(module))];
}

export function groupByKind(problem: FloorplanProblem): Grouping {
  return groupBy(problem.netlist.blockCount, (block) => kindOf(problem, block)) as Grouping;
}

/** By the names without their numbers, if that makes a few families of several blocks. */
export function groupByName({ netlist, modules }: FloorplanProblem): Grouping | undefined {
  const labels = netlist.blockNames.map((name, block) =>
    block < modules.length ? name.replace(/(?<=\D)[\d_]\w{0,8}$/, '') : 'Pads',
  );
  const families = new Set(labels.slice(0, modules.length)).size;
  return families > 1 && families <= Math.min(MAX_FAMILIES, modules.length / 3)
    ? groupBy(labels.length, (block) => labels[block])
    : undefined;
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
    Power:
      power &&
      `${formatNumber(
        power.reduce((sum, watts) => sum + watts, 0),
        3,
      )} W`,
  });
  return {
    name,
    facts,
    netlist,
    directed: false,
    settingNotes: [],
    conventions,
    groups: groupByName(problem) ?? groupByKind(problem),
  };
}

export function inspectBlock(problem: FloorplanProblem, plan: Floorplan, block: number): Fact[] {
  const module = problem.modules.at(block);
  const kind = { label: 'Type', value: kindOf(problem, block) };
  if (!module) return [kind];
  const heat = Number.isNaN(plan.x[block]) ? undefined : heatOf(onDieOf(problem, plan));
  heat?.solve(plan);
  const aspects = [module.minWidth, module.maxWidth].map((width) => formatNumber((width * width) / module.area, 3));
  return [
    kind,
    { label: 'Area', value: `${formatNumber(coveredArea(module))} µm²` },
    ...(isSoft(module) ? [{ label: 'Aspect ratio', value: aspects.join(' to ') }] : []),
    { label: 'Orientation', value: ORIENTATION_NAMES[plan.orientation[block]] },
    ...(problem.power ? [{ label: 'Power', value: `${formatNumber(problem.power[block], 3)} W` }] : []),
    ...(heat ? [{ label: 'Mean temperature', value: `${heat.under(plan, block).mean.toFixed(2)} K` }] : []),
  ];
}

export function inspectNet(problem: FloorplanProblem, plan: Floorplan, net: number): Fact[] {
  const { halfPerimeter, lowestTier, highestTier } = spanOf(problem, plan, net);
  return [
    { label: 'Pins', value: formatCount(blocksOn(problem.netlist, net).length) },
    {
      label: 'Half-perimeter',
      value: Number.isNaN(halfPerimeter) ? 'not placed' : `${formatNumber(halfPerimeter, 5)} µm`,
    },
    ...(problem.netWeights ? [{ label: 'Weight', value: formatNumber(problem.netWeights[net]) }] : []),
    ...(problem.tiers > 1 ? [{ label: 'TSVs', value: String(highestTier - lowestTier) }] : []),
  ];
}
