import type { Grouping, Outline, SettingNote } from '../../core/contracts/domain.ts';
import { areaOf } from '../../core/geometry.ts';
import { groupBy } from '../../core/grouping.ts';
import { blocksOn } from '../../core/netlist.ts';
import { type Fact, factsOf, formatCount, formatNumber } from '../../core/text.ts';
import { halfPerimeter, placedOn } from './evaluate.ts';
import { type Block, type ChipletProblem, dieLabel, type Plan, shapeOf } from './model.ts';
import { FIGURES } from './technologies.ts';

function kindOf({ hardIn, isMemory }: Block): string {
  return hardIn ? 'Hard IP' : isMemory ? 'Memory' : 'Logic';
}

export function groupByKind({ blocks }: ChipletProblem): Grouping {
  return groupBy(blocks.length, (block) => kindOf(blocks[block])) as Grouping;
}

/** Only the technologies and figures that can bear on a result are offered. */
function tablesOf({ dies, technologies, onlyTechnologies: choices }: ChipletProblem): SettingNote[] {
  const dieRows = dies.map(({ technology, name }) => [technology.name, name]);
  const rows = technologies.map((technology) => [technology.name, ...FIGURES.map((key) => String(technology[key]))]);
  const scaling = choices.length > 0 ? [] : ['Logic area', 'Memory area', 'Power'];
  const columns = ['Name', 'Defects / cm²', 'Clustering α', 'Wafer, $', ...scaling];
  return [
    { kind: 'table', key: 'dies', title: 'Dies', columns: ['Technology', 'Name'], rows: dieRows, choices },
    { kind: 'table', key: 'technologies', title: 'Technologies', columns, rows, choices },
  ];
}

export function outline(problem: ChipletProblem): Outline {
  const { name, netlist, blocks, dies, minArea, maxArea, maxNets, weights } = problem;
  const hard = blocks.filter(({ hardIn }) => hardIn).length;
  const estimated = blocks.filter(({ origin }) => origin).length;
  const timed = blocks.filter(({ hasTiming }) => hasTiming).length;
  const timing =
    timed === 0 ? 'no data' : timed === blocks.length ? 'all blocks' : `${timed} of ${blocks.length} blocks`;
  const facts = factsOf({
    Blocks: formatCount(blocks.length),
    'Hard IPs': hard > 0 && formatCount(hard),
    'From Verilog': estimated > 0 && `${formatCount(estimated)}, estimated`,
    Nets: formatCount(netlist.netCount),
    Dies: dies.map(({ technology }) => technology.name).join(' '),
    'Die area': Number.isFinite(maxArea)
      ? `${formatNumber(minArea, 3)} to ${formatNumber(maxArea, 3)} mm²`
      : minArea > 0 && `at least ${formatNumber(minArea, 3)} mm²`,
    'Net cap': Number.isFinite(maxNets) && formatCount(maxNets),
    Timing: timing,
  });
  const objective = Object.entries(weights)
    .map(([metric, weight]) => `${weight} × ${metric}`)
    .join(' + ');
  const terms = Object.entries(weights)
    .filter(([metric]) => metric !== 'tns' || timed > 0)
    .map(([metric, weight]) => ({ kind: 'term' as const, metric, setting: `${metric}Weight`, weight }));
  const idle = [...(estimated > 0 ? [] : ['period', 'utilization', 'defines']), ...(timed > 0 ? [] : ['tnsWeight'])];
  const settingNotes = [...tablesOf(problem), ...terms, ...idle.map((key) => ({ kind: 'idle' as const, key }))];
  const groups = groupByKind(problem);
  return { name, facts, netlist, directed: false, groups, conventions: { objective, timing }, settingNotes };
}

export function inspectBlock(problem: ChipletProblem, plan: Plan, index: number): Fact[] {
  const block = problem.blocks[index];
  const kind = { label: 'Type', value: block.hardIn ? `Hard IP in ${block.hardIn}` : kindOf(block) };
  if (Number.isNaN(plan.x[index])) return [kind];
  const shape = shapeOf(problem, plan, index);
  return [
    kind,
    { label: 'Die', value: dieLabel(problem.dies[plan.die[index]]) },
    { label: 'Area', value: `${formatNumber(areaOf(shape), 4)} mm²` },
    { label: 'Power', value: `${formatNumber(shape.power, 4)} W` },
    { label: 'Negative slack', value: block.hasTiming ? `${formatNumber(shape.tns, 4)} ns` : 'no data' },
    ...(block.origin ?? []),
  ];
}

export function inspectNet(problem: ChipletProblem, plan: Plan, net: number): Fact[] {
  const dies = new Set(placedOn(problem, plan, net).map((block) => problem.dies[plan.die[block]].name));
  return [
    { label: 'Blocks', value: formatCount(blocksOn(problem.netlist, net).length) },
    { label: 'Dies', value: [...dies].join(', ') },
    { label: 'Half-perimeter', value: `${formatNumber(halfPerimeter(problem, plan, net), 4)} mm` },
    { label: 'Weight', value: formatNumber(problem.netWeights[net], 4) },
  ];
}
