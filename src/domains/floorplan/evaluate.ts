import { sum } from 'd3-array';
import type { Evaluation, MetricInfo, Violation } from '../../core/contracts/domain.ts';
import type { Figures } from '../../core/contracts/engine.ts';
import { quote } from '../../core/errors.ts';
import { metric } from '../../core/evaluation.ts';
import { intersection, type Point } from '../../core/geometry.ts';
import { blocksOn, indicesWhere } from '../../core/netlist.ts';
import { ORIENTATION_NAMES, oriented, TURNED } from '../../core/orientation.ts';
import { formatCount, formatNumber } from '../../core/text.ts';
import { heatOf } from './metrics/heat.ts';
import {
  allows,
  coveredArea,
  type Floorplan,
  type FloorplanProblem,
  isAtHome,
  isSoft,
  type Module,
  onDieOf,
  type Place,
  piecesAt,
  placeOf,
  TOLERANCE,
} from './model.ts';
import { routesOf } from './routing/router.ts';

export const METRICS: readonly MetricInfo[] = [
  metric('hpwl', 'HPWL', 'Half-perimeter wirelength of all nets, in µm, with the tiers laid over each other.'),
  metric('deadSpace', 'Dead space, %', 'The share of the box around the blocks that they leave empty.', 1),
  metric(
    'overflow',
    'Overflow',
    'Wires over capacity, summed over all bin boundaries, after pin assignment and Z-routing.',
  ),
  metric('tsvs', 'TSVs', 'For each net, the gaps between tiers that it crosses. Pads are on the first tier.'),
  metric('peakTemperature', 'Peak, K', 'The hottest cell of a 64 × 64 grid on each tier, in the steady state.', 1),
];

/** Files round the sizes of soft blocks, so their areas and aspect ratios may be off by these shares. */
const AREA_SLACK = 1e-4;
const ASPECT_SLACK = 1e-3;

/** Where a pin is along x (axis 0) or y (axis 1). */
export function pinAt(problem: FloorplanProblem, plan: Floorplan, pin: number, axis: number): number {
  const { netlist, modules, pads, pinOffsets } = problem;
  const block = netlist.blockOfPin[pin];
  if (block >= modules.length) return pads[2 * (block - modules.length) + axis];
  const share =
    0.5 + (pinOffsets ? oriented(plan.orientation[block], pinOffsets[2 * pin], pinOffsets[2 * pin + 1], axis) : 0);
  return axis === 0 ? plan.x[block] + share * plan.width[block] : plan.y[block] + share * plan.height[block];
}

/** The bounding box of a net. `x` and `y` are its centre. */
interface NetSpan extends Point {
  readonly halfPerimeter: number;
  readonly lowestTier: number;
  readonly highestTier: number;
}

export function spanOf(problem: FloorplanProblem, plan: Floorplan, net: number): NetSpan {
  const { netStart, blockOfPin } = problem.netlist;
  const low = [Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY];
  const high = low.map((value) => -value);
  for (let pin = netStart[net]; pin < netStart[net + 1]; pin++) {
    for (let axis = 0; axis < 3; axis++) {
      const at = axis < 2 ? pinAt(problem, plan, pin, axis) : (plan.tier[blockOfPin[pin]] ?? 0);
      low[axis] = Math.min(low[axis], at);
      high[axis] = Math.max(high[axis], at);
    }
  }
  const halfPerimeter = high[0] - low[0] + high[1] - low[1];
  const centre = { x: (low[0] + high[0]) / 2, y: (low[1] + high[1]) / 2 };
  return { ...centre, halfPerimeter, lowestTier: low[2], highestTier: high[2] };
}

function deadSpace({ modules, tiers }: FloorplanProblem, { x, y, width, height }: Floorplan): number {
  const extent = (starts: Float64Array, sizes: Float64Array): number =>
    Math.max(...starts.map((start, block) => start + sizes[block])) - Math.min(...starts);
  const covered = sum(modules, coveredArea);
  return 100 * Math.max(1 - covered / (tiers * extent(x, width) * extent(y, height)), 0);
}

function metricsOf(problem: FloorplanProblem, plan: Floorplan): Record<string, number> {
  const { netlist, tiers } = problem;
  let [hpwl, tsvs] = [0, 0];
  for (let net = 0; net < netlist.netCount; net++) {
    const { halfPerimeter, lowestTier, highestTier } = spanOf(problem, plan, net);
    hpwl += halfPerimeter * (problem.netWeights?.[net] ?? 1);
    tsvs += highestTier - lowestTier;
  }
  const routes = routesOf(problem, plan);
  const peakTemperature = heatOf(problem)?.solve(plan);
  return {
    hpwl,
    deadSpace: deadSpace(problem, plan),
    ...(routes && { overflow: routes.grid.totalOverflow() }),
    ...(tiers > 1 && { tsvs }),
    ...(peakTemperature !== undefined && { peakTemperature }),
  };
}

function hasShape(module: Module, { width, height, orientation }: Place): boolean {
  const [across, up] = orientation & TURNED ? [height, width] : [width, height];
  if (!isSoft(module)) return Math.abs(across - module.width) <= TOLERANCE && Math.abs(up - module.height) <= TOLERANCE;
  const [least, most] = [module.minWidth, module.maxWidth].map((limit) => (limit * limit) / module.area);
  const aspect = across / up;
  return (
    across * up >= module.area * (1 - AREA_SLACK) &&
    aspect >= least * (1 - ASPECT_SLACK) &&
    aspect <= most * (1 + ASPECT_SLACK)
  );
}

/** Says which rule a single block breaks, if any. Overlaps are checked separately. */
function brokenRule(problem: FloorplanProblem, plan: Floorplan, block: number): string | undefined {
  const [module, place] = [problem.modules[block], placeOf(plan, block)];
  const { x, y, width, height, tier } = place;
  if (Number.isNaN(x)) return 'is not placed';
  if (tier >= problem.tiers) return `is on tier ${tier + 1} of ${problem.tiers}`;
  if (!hasShape(module, place)) return `cannot be ${formatNumber(width)} x ${formatNumber(height)}`;
  // Where the design itself has a block, it may stand in any way. The runner checks that it stays there, as for any lock.
  const fixed = isAtHome(problem, plan, block);
  if (!fixed && !problem.mayRotate && place.orientation & TURNED) return 'may not be rotated';
  if (!fixed && !allows(problem, module, place.orientation))
    return `has the orientation ${ORIENTATION_NAMES[place.orientation]}, which its symmetry does not allow`;
  const beyond = problem.isOutlineAssumed ? 0 : Math.max(x + width - problem.width, y + height - problem.height);
  const excess = Math.max(-x, -y, beyond);
  return excess > TOLERANCE ? `leaves the outline by ${formatNumber(excess, 3)}` : undefined;
}

function piecesOverlap({ modules }: FloorplanProblem, plan: Floorplan, blocks: readonly number[]): boolean {
  const [these, those] = blocks.map((block) => piecesAt(modules[block], placeOf(plan, block)));
  return these.some((piece) =>
    those.map((other) => intersection(piece, other)).some(({ width, height }) => Math.min(width, height) > TOLERANCE),
  );
}

/** A pile of blocks has too many pairs to list, so a pair is reported only if it names a block for the first time. */
function overlapsIn(problem: FloorplanProblem, plan: Floorplan): Violation[] {
  const { blockNames } = problem.netlist;
  const { x, y, width, height, tier } = plan;
  const order = indicesWhere(x.length, (block) => !Number.isNaN(x[block])).sort((a, b) => x[a] - x[b] || a - b);
  const found: Violation[] = [];
  const isNamed = new Uint8Array(x.length);
  order.forEach((one, index) => {
    const right = x[one] + width[one];
    for (let next = index + 1; next < order.length && x[order[next]] < right; next++) {
      const other = order[next];
      if (isNamed[one] && isNamed[other]) continue;
      const across = Math.min(right, x[other] + width[other]) - x[other];
      const up = Math.min(y[one] + height[one], y[other] + height[other]) - Math.max(y[one], y[other]);
      if (tier[one] !== tier[other] || across <= TOLERANCE || up <= TOLERANCE) continue;
      if (!piecesOverlap(problem, plan, [one, other])) continue;
      isNamed[one] = isNamed[other] = 1;
      found.push({ message: `${quote(blockNames[one])} overlaps ${quote(blockNames[other])}`, blocks: [one, other] });
    }
  });
  return found;
}

function brokenLimits({ maxTsvs = Infinity, maxTemperature = Infinity }: FloorplanProblem, metrics: Figures): string[] {
  const { tsvs, peakTemperature } = metrics;
  const broken: string[] = [];
  if (tsvs > maxTsvs) broken.push(`there are ${formatCount(tsvs)} TSVs, over the limit of ${formatCount(maxTsvs)}`);
  if (peakTemperature > maxTemperature)
    broken.push(`the peak temperature is ${peakTemperature.toFixed(2)} K, over the limit of ${maxTemperature} K`);
  return broken;
}

function longNets(problem: FloorplanProblem, plan: Floorplan): Violation[] {
  const { netlist, modules } = problem;
  return [...problem.maxLengths].flatMap(([net, most]) => {
    const length = spanOf(problem, plan, net).halfPerimeter;
    if (!(length > most + TOLERANCE)) return [];
    const message = `the critical net ${quote(netlist.netNames[net])} spans ${formatNumber(length)}, over its limit of ${formatNumber(most)}`;
    return { message, blocks: [...blocksOn(netlist, net)].filter((block) => block < modules.length) };
  });
}

/** The violations of single blocks, and the overlaps. The limits on nets, TSVs and temperature are left out. */
export function placementViolations(problem: FloorplanProblem, plan: Floorplan): Violation[] {
  const own = problem.modules.flatMap((_, block) => {
    const broken = brokenRule(problem, plan, block);
    return broken ? [{ message: `${quote(problem.netlist.blockNames[block])} ${broken}`, blocks: [block] }] : [];
  });
  return [...own, ...overlapsIn(problem, plan)];
}

export function evaluate(problem: FloorplanProblem, plan: Floorplan): Evaluation {
  const whole =
    !plan.x.some(Number.isNaN) && plan.tier.every((tier) => tier < problem.tiers) && !plan.mismatches?.length;
  const metrics = whole ? metricsOf(onDieOf(problem, plan), plan) : {};
  const messages = [...(plan.mismatches ?? []), ...brokenLimits(problem, metrics)];
  const general = messages.map((message) => ({ message, blocks: [] }));
  const violations = [...general, ...longNets(problem, plan), ...placementViolations(problem, plan)];
  return { metrics, violations, unchecked: problem.unchecked };
}
