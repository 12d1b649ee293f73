import type { Evaluation, MetricInfo, Violation } from '../../core/domain.ts';
import { quote, quoteSome } from '../../core/errors.ts';
import { clamp } from '../../core/geometry.ts';
import { type FpgaProblem, NO_SITE, type Placement, siteTypeAt, UNPLACED } from './model.ts';
import { CHANNEL_WIDTH, netWeight } from './net-weight.ts';

export const METRICS: readonly MetricInfo[] = [
  {
    id: 'bbCost',
    title: 'Bounding-box cost',
    description: "VPR 4.30's placement cost: each net's bounding box, weighted by its pin count, over 100 tracks.",
  },
  {
    id: 'hpwl',
    title: 'HPWL',
    description: 'Half-perimeter wirelength of all nets but the global ones, in sites.',
  },
];

/** Measures one net at a time, into fields that are reused so that a pass over all nets allocates nothing. */
export class NetMeasure {
  halfPerimeter = 0;
  weight = 0;
  /** The channels that the net may use. A pad counts as being on the logic site beside it. */
  left = 0;
  bottom = 0;
  columns = 0;
  rows = 0;

  constructor(
    private readonly problem: FpgaProblem,
    private readonly placement: Placement,
  ) {}

  /** False for a net that costs nothing: a global one, or one with no placed block. */
  measure(net: number): boolean {
    const { netStart, blockOfPin, isGlobal } = this.problem.circuit.netlist;
    if (isGlobal[net]) return false;
    const { x, y } = this.placement;
    let left = Number.POSITIVE_INFINITY;
    let right = Number.NEGATIVE_INFINITY;
    let bottom = left;
    let top = right;
    for (let pin = netStart[net]; pin < netStart[net + 1]; pin++) {
      const block = blockOfPin[pin];
      if (x[block] === UNPLACED) continue;
      left = Math.min(left, x[block]);
      right = Math.max(right, x[block]);
      bottom = Math.min(bottom, y[block]);
      top = Math.max(top, y[block]);
    }
    if (left > right) return false;
    const { width, height } = this.problem.device;
    this.halfPerimeter = right - left + top - bottom;
    this.weight = netWeight(netStart[net + 1] - netStart[net]);
    this.left = clamp(left, 1, width - 2);
    this.bottom = clamp(bottom, 1, height - 2);
    this.columns = clamp(right, 1, width - 2) - this.left + 1;
    this.rows = clamp(top, 1, height - 2) - this.bottom + 1;
    return true;
  }

  get bbCost(): number {
    return (this.weight * (this.columns + this.rows)) / CHANNEL_WIDTH;
  }
}

function wireMetrics(problem: FpgaProblem, placement: Placement): Record<string, number> {
  const net = new NetMeasure(problem, placement);
  let bbCost = 0;
  let hpwl = 0;
  for (let index = 0; index < problem.circuit.netlist.netCount; index++) {
    if (!net.measure(index)) continue;
    bbCost += net.bbCost;
    hpwl += net.halfPerimeter;
  }
  return { bbCost, hpwl };
}

function siteViolation(problem: FpgaProblem, placement: Placement, blocks: number[]): Violation | undefined {
  const { capacity } = problem.device.siteTypes[problem.typeOfBlock[blocks[0]]];
  const numbers = blocks.map((block) => placement.subblock[block]).sort((a, b) => a - b);
  if (blocks.length <= capacity && numbers.every((number, i) => number === i)) return undefined;
  const site = `site (${placement.x[blocks[0]]}, ${placement.y[blocks[0]]})`;
  const names = quoteSome(blocks.map((block) => problem.circuit.netlist.blockNames[block]));
  const message =
    blocks.length > capacity
      ? `${site} has room for ${capacity} but holds ${names}`
      : `subblock numbers at ${site} must run from 0 without a gap or repeat, but are ${numbers.join(', ')} for ${names}`;
  return { message, blocks };
}

function findViolations(problem: FpgaProblem, placement: Placement): Violation[] {
  const { device, typeOfBlock, circuit } = problem;
  const violations: Violation[] = (placement.mismatches ?? []).map((message) => ({ message, blocks: [] }));
  const lastOnCell = new Int32Array(device.typeOfCell.length).fill(-1);
  const previous = new Int32Array(typeOfBlock.length);
  circuit.netlist.blockNames.forEach((name, block) => {
    const x = placement.x[block];
    const y = placement.y[block];
    const type = siteTypeAt(device, x, y);
    if (type === typeOfBlock[block]) {
      previous[block] = lastOnCell[y * device.width + x];
      lastOnCell[y * device.width + x] = block;
      return;
    }
    const found = type === NO_SITE ? 'no site' : `a ${device.siteTypes[type].name} site`;
    const needs = `needs a ${device.siteTypes[typeOfBlock[block]].name} site, but (${x}, ${y}) is ${found}`;
    violations.push({ message: `${quote(name)} ${x === UNPLACED ? 'is not placed' : needs}`, blocks: [block] });
  });
  for (const last of lastOnCell) {
    if (last < 0 || (previous[last] < 0 && placement.subblock[last] === 0)) continue;
    const blocks: number[] = [];
    for (let block = last; block >= 0; block = previous[block]) blocks.push(block);
    const violation = siteViolation(problem, placement, blocks.reverse());
    if (violation) violations.push(violation);
  }
  return violations;
}

export function evaluate(problem: FpgaProblem, placement: Placement): Evaluation {
  // Wire with blocks missing, or clamped to a smaller array, would look better than any real placement's.
  const metrics = placement.x.includes(UNPLACED) || placement.mismatches?.length ? {} : wireMetrics(problem, placement);
  return { metrics, violations: findViolations(problem, placement) };
}
