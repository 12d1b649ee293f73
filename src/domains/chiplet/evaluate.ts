import { sum } from 'd3-array';
import type { Evaluation, MetricInfo, Violation } from '../../core/contracts/domain.ts';
import { quote } from '../../core/errors.ts';
import { groupViolation, majorMetric, metric, minorMetric, termMetric } from '../../core/evaluation.ts';
import { areaOf, type Box, grown, overlaps, union } from '../../core/geometry.ts';
import { entryOf } from '../../core/lists.ts';
import { blocksOn, indicesWhere } from '../../core/netlist.ts';
import { formatNumber } from '../../core/text.ts';
import { assembledDollars, goodDieDollars, yieldedCost } from './metrics/cost.ts';
import {
  blockBox,
  blocksOnDie,
  type ChipletProblem,
  dieBoxes,
  dieLabel,
  onInterposer,
  type Plan,
  shapeOf,
} from './model.ts';

export const METRICS: readonly MetricInfo[] = [
  metric('objective', 'Objective', 'The weighted sum of wirelength, power, cost and slack.'),
  majorMetric('dollars', 'Dies, $', 'One good die of each.', 2),
  termMetric(
    'wirelength',
    'Wirelength, mm',
    "Half-perimeters between the blocks' centres, times the nets' weights.",
    1,
  ),
  minorMetric('interDieWirelength', 'Of it between dies', 'That of the nets that reach more than one die.', 1),
  termMetric('power', 'Power, W', 'Of all blocks, as they are built.', 4),
  termMetric('tns', 'Negative slack, ns', 'The total of the blocks that have timing data.', 1),
  termMetric('cost', 'Cost, $/cm²', "The sum of each die's wafer cost a cm² over its yield.", 3),
  termMetric('area', 'Die area, mm²', 'Of all dies, with their margins.', 3),
  termMetric('interDieNets', 'Nets between two dies', 'The most that any two dies share.', 0),
  minorMetric(
    'assembledDollars',
    'Assembled, $',
    'The dies on a silicon interposer, with the losses of bonding. A single die needs neither.',
    2,
  ),
];

/** A bound counts as kept if it is missed by no more than this share. */
const SLACK = 1e-9;

export function centreOf(problem: ChipletProblem, plan: Plan, block: number): [number, number] {
  const { x, y, width, height } = onInterposer(plan, plan.die[block], blockBox(problem, plan, block));
  return [x + width / 2, y + height / 2];
}

export function placedOn({ netlist }: ChipletProblem, plan: Plan, net: number): number[] {
  return [...blocksOn(netlist, net)].filter((block) => !Number.isNaN(plan.x[block]));
}

/** The paper's equation 5, without the net's weight. */
export function halfPerimeter(problem: ChipletProblem, plan: Plan, net: number): number {
  const centres = placedOn(problem, plan, net).map((block) => centreOf(problem, plan, block));
  if (centres.length === 0) return 0;
  const spanOf = (places: number[]): number => Math.max(...places) - Math.min(...places);
  return spanOf(centres.map(([x]) => x)) + spanOf(centres.map(([, y]) => y));
}

interface Bundle {
  readonly dies: readonly [number, number];
  readonly nets: number[];
}

/** For each pair of dies that share any nets, the nets that reach both. */
export function bundlesOf(problem: ChipletProblem, plan: Plan): Bundle[] {
  const bundles = new Map<number, Bundle>();
  for (let net = 0; net < problem.netlist.netCount; net++) {
    const dies = [...new Set(placedOn(problem, plan, net).map((block) => plan.die[block]))];
    for (const one of dies) {
      for (const other of dies.filter((die) => die > one)) {
        const key = one * problem.dies.length + other;
        entryOf(bundles, key, () => ({ dies: [one, other] as const, nets: [] })).nets.push(net);
      }
    }
  }
  return [...bundles.values()];
}

export function blockViolations(problem: ChipletProblem, plan: Plan): Violation[] {
  const { blocks, dies, netlist } = problem;
  const nameOf = (block: number): string => quote(netlist.blockNames[block]);
  const unplaced = [...blocks.keys()].filter((block) => Number.isNaN(plan.x[block]));
  const found = groupViolation(unplaced, (block) => netlist.blockNames[block], 'not placed');
  dies.forEach((die, index) => {
    const members = blocksOnDie(plan, index);
    const boxes = members.map((block) => blockBox(problem, plan, block));
    members.forEach((block, at) => {
      const { hardIn, shapes } = blocks[block];
      const why = hardIn ? `is a hard IP in ${hardIn}` : `has no figures for ${die.technology.name}`;
      if (shapes[index].length === 0)
        found.push({ message: `${nameOf(block)} ${why}, but is on ${dieLabel(die)}`, blocks: [block] });
      const other = members[boxes.findIndex((box, before) => before < at && overlaps(box, boxes[at]))];
      if (other !== undefined)
        found.push({ message: `${nameOf(block)} overlaps ${nameOf(other)}`, blocks: [block, other] });
    });
  });
  return found;
}

function dieViolations(problem: ChipletProblem, plan: Plan, boxes: readonly (Box | undefined)[]): Violation[] {
  const { dies, minArea, maxArea, minSpacing } = problem;
  return boxes.flatMap((box, die) => {
    const area = box ? areaOf(box) : 0;
    const has = `${dieLabel(dies[die])} has ${formatNumber(area, 5)} mm²`;
    const near = boxes.findIndex(
      (other, before) => before < die && box && other && overlaps(grown(box, minSpacing), other),
    );
    const messages = [
      area < minArea * (1 - SLACK) && `${has}, under minArea of ${formatNumber(minArea, 5)}`,
      area > maxArea * (1 + SLACK) && `${has}, over maxArea of ${formatNumber(maxArea, 5)}`,
      near >= 0 &&
        `${dieLabel(dies[die])} ${minSpacing > 0 ? `is nearer than ${minSpacing} mm to` : 'overlaps'} ${dieLabel(dies[near])}`,
    ];
    return messages.flatMap((message) => (message ? { message, blocks: blocksOnDie(plan, die) } : []));
  });
}

function capViolations(problem: ChipletProblem, plan: Plan, bundles: readonly Bundle[]): Violation[] {
  return bundles
    .filter(({ nets }) => nets.length > problem.maxNets)
    .map(({ dies, nets }) => ({
      message: `${dies.map((die) => dieLabel(problem.dies[die])).join(' and ')} share ${nets.length} nets, over maxNets of ${problem.maxNets}`,
      blocks: [...new Set(nets.flatMap((net) => placedOn(problem, plan, net)))],
    }));
}

export function evaluate(problem: ChipletProblem, plan: Plan): Evaluation {
  const { blocks, dies, netWeights, weights } = problem;
  const boxes = dieBoxes(problem, plan);
  const built = boxes.flatMap((box, die) => (box ? { box, area: areaOf(box), technology: dies[die].technology } : []));
  const placed = indicesWhere(blocks.length, (block) => !Number.isNaN(plan.x[block]));
  const lengths = Array.from(netWeights, (weight, net) => weight * halfPerimeter(problem, plan, net));
  const bundles = bundlesOf(problem, plan);
  const wirelength = sum(lengths);
  const power = sum(placed, (block) => shapeOf(problem, plan, block).power);
  const tns = sum(placed, (block) => shapeOf(problem, plan, block).tns);
  const cost = sum(built, ({ technology, area }) => yieldedCost(technology, area));
  const dollars = sum(built, ({ technology, area }) => goodDieDollars(technology, area));
  const areas = built.map(({ area }) => area);
  const interposer = built.length > 0 ? areaOf(built.map(({ box }) => box).reduce(union)) : 0;
  const metrics = {
    objective: weights.wirelength * wirelength + weights.power * power + weights.cost * cost + weights.tns * tns,
    dollars,
    wirelength,
    interDieWirelength: sum(new Set(bundles.flatMap(({ nets }) => nets)), (net) => lengths[net]),
    power,
    ...(blocks.some(({ hasTiming }) => hasTiming) && { tns }),
    cost,
    area: sum(areas),
    interDieNets: Math.max(0, ...bundles.map(({ nets }) => nets.length)),
    assembledDollars: assembledDollars(dollars, areas, interposer),
  };
  const violations = [
    ...(plan.mismatches ?? []).map((message) => ({ message, blocks: [] })),
    ...capViolations(problem, plan, bundles),
    ...dieViolations(problem, plan, boxes),
    ...blockViolations(problem, plan),
  ];
  return { metrics, violations, unchecked: problem.unchecked };
}
