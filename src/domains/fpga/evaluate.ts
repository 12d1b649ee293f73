// Measures and checks a placement from scratch, with any routes that it has.

import { pairs, sum } from 'd3-array';
import type { Evaluation, MetricInfo, Violation } from '../../core/contracts/domain.ts';
import { quote, quoteSome } from '../../core/errors.ts';
import { majorMetric, metric, minorMetric } from '../../core/evaluation.ts';
import { NO_SITE, siteTypeAt } from './architecture/device.ts';
import { type FpgaProblem, type Placement, UNPLACED } from './model.ts';
import { gridEdges } from './place/systolic/grid.ts';
import { wireLengths } from './place/wirelength.ts';
import { checkRoutes, wirelengthOf } from './route/check.ts';
import { GLOBAL_METRICS, globalMetrics, globalViolations } from './route/global/check.ts';
import { timingOf } from './timing/placed.ts';

export const METRICS: readonly MetricInfo[] = [
  metric(
    'bbCost',
    'Bounding-box cost',
    "VPR's placement cost: each net's bounding box, weighted by its pin count, over 100 tracks.",
  ),
  metric('hpwl', 'HPWL', 'Half-perimeter wirelength of all nets but the global ones, in sites.'),
  majorMetric(
    'criticalPath',
    'Critical path (ns)',
    "The longest path between registers and pads, with the architecture's delays for its routes, or else for the distances on it.",
    2,
  ),
  metric('macWirelength', 'MAC wire', 'The distances between neighbours in the systolic array, summed, in sites.'),
  metric('channelWidth', 'Channel width', 'The tracks in each channel of the routed device.'),
  metric(
    'routedWirelength',
    'Routed wire',
    'The tiles that the wires of all routes span. On a list of wires, how many are used.',
  ),
  minorMetric(
    'sharedWires',
    'Shared wires',
    'The wires and pins that more than one net uses. A legal routing has none.',
  ),
  ...GLOBAL_METRICS,
];

function wireMetrics(problem: FpgaProblem, placement: Placement): Record<string, number> {
  const timing = timingOf(problem, placement);
  const { macGrid } = problem;
  const { x, y } = placement;
  const distance = ([one, other]: number[]): number => Math.abs(x[one] - x[other]) + Math.abs(y[one] - y[other]);
  return {
    ...wireLengths(problem, placement),
    ...(timing && { criticalPath: timing.criticalPath }),
    ...(macGrid && { macWirelength: sum(gridEdges(macGrid), distance) }),
    ...routeMetrics(problem, placement),
    ...globalMetrics(problem, placement),
  };
}

function routeMetrics(problem: FpgaProblem, placement: Placement): Record<string, number> {
  const checked = checkRoutes(problem, placement);
  if (!checked || !placement.routing) return {};
  const { channelWidth, nodes } = placement.routing;
  return {
    ...(channelWidth && { channelWidth }),
    routedWirelength: wirelengthOf(checked.graph, nodes),
    ...(checked.shared.length > 0 && { sharedWires: checked.shared.length }),
  };
}

function siteViolation(problem: FpgaProblem, placement: Placement, blocks: number[]): Violation | undefined {
  const { capacity } = problem.device.siteTypes[problem.typeOfBlock[blocks[0]]];
  const numbers = blocks.map((block) => placement.subblock[block]).sort((a, b) => a - b);
  const { looseSubblocks } = problem.device;
  const fits = (number: number, i: number): boolean =>
    looseSubblocks ? number > (numbers[i - 1] ?? -1) && number < capacity : number === i;
  if (blocks.length <= capacity && numbers.every(fits)) return undefined;
  const rule = looseSubblocks ? `differ and be from 0 to ${capacity - 1}` : 'run from 0 without a gap or repeat';
  const site = `site (${placement.x[blocks[0]]}, ${placement.y[blocks[0]]})`;
  const names = quoteSome(blocks.map((block) => problem.circuit.netlist.blockNames[block]));
  const message =
    blocks.length > capacity
      ? `${site} has room for ${capacity} but holds ${names}`
      : `subblock numbers at ${site} must ${rule}, but are ${numbers.join(', ')} for ${names}`;
  return { message, blocks };
}

function chainViolations({ chains, circuit }: FpgaProblem, { x, y }: Placement): Violation[] {
  return chains.flatMap(({ blocks, dx, dy }) => {
    const broken = pairs(blocks).find(([one, next]) => x[next] !== x[one] + dx || y[next] !== y[one] + dy);
    if (!broken || blocks.some((block) => x[block] === UNPLACED)) return [];
    const [one] = broken;
    const [from, to] = broken.map((block) => quote(circuit.netlist.blockNames[block]));
    const message = `${to} takes the carry of ${from}, so it must be at (${x[one] + dx}, ${y[one] + dy})`;
    return { message, blocks: [...blocks] };
  });
}

function fixedViolations({ fixed, circuit }: FpgaProblem, placement: Placement): Violation[] {
  if (!fixed) return [];
  return circuit.netlist.blockNames.flatMap((name, block) => {
    const [x, y, subblock] = [fixed.x[block], fixed.y[block], fixed.subblock[block]];
    const stays = placement.x[block] === x && placement.y[block] === y && placement.subblock[block] === subblock;
    if (x === UNPLACED || stays) return [];
    return { message: `${quote(name)} is fixed at (${x}, ${y}), number ${subblock}`, blocks: [block] };
  });
}

function findViolations(problem: FpgaProblem, placement: Placement): Violation[] {
  const { device, typeOfBlock, circuit } = problem;
  const violations: Violation[] = (placement.mismatches ?? []).map((message) => ({ message, blocks: [] }));
  const lastOnCell = new Int32Array(device.typeOfCell.length).fill(-1);
  const previous = new Int32Array(typeOfBlock.length);
  for (let block = 0; block < typeOfBlock.length; block++) {
    const x = placement.x[block];
    const y = placement.y[block];
    const type = siteTypeAt(device, x, y);
    if (type === typeOfBlock[block]) {
      previous[block] = lastOnCell[y * device.width + x];
      lastOnCell[y * device.width + x] = block;
      continue;
    }
    const name = circuit.netlist.blockNames[block];
    const found = type === NO_SITE ? 'no site' : `a ${device.siteTypes[type].name} site`;
    const needs = `needs a ${device.siteTypes[typeOfBlock[block]].name} site, but (${x}, ${y}) is ${found}`;
    violations.push({ message: `${quote(name)} ${x === UNPLACED ? 'is not placed' : needs}`, blocks: [block] });
  }
  for (let cell = 0; cell < lastOnCell.length; cell++) {
    const last = lastOnCell[cell];
    if (last < 0 || (previous[last] < 0 && placement.subblock[last] === 0)) continue;
    const blocks: number[] = [];
    for (let block = last; block >= 0; block = previous[block]) blocks.push(block);
    const violation = siteViolation(problem, placement, blocks.reverse());
    if (violation) violations.push(violation);
  }
  return [...violations, ...chainViolations(problem, placement), ...fixedViolations(problem, placement)];
}

export function evaluate(problem: FpgaProblem, placement: Placement): Evaluation {
  // A placement with missing blocks, or one for another array, would look better than any real one, so it gets no
  // metrics.
  const metrics = placement.x.includes(UNPLACED) || placement.mismatches?.length ? {} : wireMetrics(problem, placement);
  const ofRoutes = checkRoutes(problem, placement)?.violations ?? [];
  return {
    metrics,
    violations: [...findViolations(problem, placement), ...ofRoutes, ...globalViolations(problem, placement)],
    unchecked: [...(problem.unchecked ?? []), ...(placement.unchecked ?? [])],
  };
}
