import { BoxIndex } from '../../algorithms/packing/box-index.ts';
import type { Evaluation, MetricInfo, Violation } from '../../core/contracts/domain.ts';
import { quote, quoteSome } from '../../core/errors.ts';
import { type Box, contains } from '../../core/geometry.ts';
import { formatCount } from '../../core/text.ts';
import {
  boundsOf,
  type Execution,
  memoryOf,
  type Seat,
  type Seats,
  seated,
  timeOf,
  type WaferProblem,
} from './model.ts';

export const METRICS: readonly MetricInfo[] = [
  {
    id: 'score',
    title: 'Score',
    description: 'The weighted sum of the slowest time, the wirelength and the adapters.',
  },
  { id: 'maxTime', title: 'Slowest time', description: 'Of any kernel. It sets the pace of the pipeline.' },
  {
    id: 'wirelength',
    title: 'Wirelength',
    description: 'L1 distances between the centres of linked kernels, in tiles.',
  },
  {
    id: 'adapters',
    title: 'Adapters',
    description: 'One for each of h, w and c that differs across a link.',
    prominence: 'major',
  },
  { id: 'maxMemory', title: 'Most memory', description: 'That any kernel needs on a tile.', prominence: 'minor' },
  {
    id: 'utilization',
    title: 'Fabric used, %',
    description: 'The share of tiles under kernels.',
    decimals: 1,
    prominence: 'minor',
  },
];

export function distance(a: Box, b: Box): number {
  return Math.abs(a.x + a.width / 2 - b.x - b.width / 2) + Math.abs(a.y + a.height / 2 - b.y - b.height / 2);
}

/** What an execution puts out and the next takes in: a block does so with its last and its first convolution. */
export function protocolsOf(from: Execution, to: Execution): [name: string, given: number, taken: number][] {
  return [
    ['h', from.h, to.h],
    ['w', from.w, to.w],
    ['c', from.c[from.c.length - 1], to.c[0]],
  ];
}

export function adaptersBetween(from: Execution, to: Execution): number {
  return Number(from.h !== to.h) + Number(from.w !== to.w) + Number(from.c[from.c.length - 1] !== to.c[0]);
}

/** The two ends of each link whose kernels are both placed. */
function linkedSeats({ links }: WaferProblem, seats: Seats): [Seat, Seat][] {
  return links.flatMap(({ from, to }): [Seat, Seat][] => (seats[from] && seats[to] ? [[seats[from], seats[to]]] : []));
}

export function slowestTime({ kernels }: WaferProblem, seats: Seats): number {
  return seats.reduce(
    (most, seat, kernel) => (seat ? Math.max(most, timeOf(kernels[kernel], seat.execution)) : most),
    0,
  );
}

/** The score and its terms, over the kernels that are placed. */
export function termsOf(
  problem: WaferProblem,
  seats: Seats,
): Record<'score' | 'maxTime' | 'wirelength' | 'adapters', number> {
  const ends = linkedSeats(problem, seats);
  const maxTime = slowestTime(problem, seats);
  const wirelength = ends.reduce((sum, [from, to]) => sum + distance(from, to), 0);
  const adapters = ends.reduce((sum, [from, to]) => sum + adaptersBetween(from.execution, to.execution), 0);
  const { time, wire, adapter } = problem.weights;
  return { score: time * maxTime + wire * wirelength + adapter * adapters, maxTime, wirelength, adapters };
}

/** One violation for each kernel that overlaps earlier ones. */
function overlapsOf({ fabric, netlist }: WaferProblem, seats: Seats): Violation[] {
  const index = new BoxIndex(boundsOf(fabric), seats.length);
  return seated(seats).flatMap(([kernel, { x, y, width, height }]) => {
    const others = [...index.found.subarray(0, index.search(x, y, width, height))];
    index.add(kernel, x, y, width, height);
    if (others.length === 0) return [];
    const names = quoteSome(others.map((other) => netlist.blockNames[other]));
    return [{ message: `${quote(netlist.blockNames[kernel])} overlaps ${names}`, blocks: [kernel, ...others] }];
  });
}

function faultsOf({ fabric, kernels }: WaferProblem, kernel: number, seat?: Seat): string[] {
  if (!seat) return ['is not placed'];
  const memory = memoryOf(kernels[kernel], seat.execution);
  const faults: string[] = [];
  if (memory > fabric.memoryLimit)
    faults.push(`needs ${formatCount(memory)} of memory, over the limit of ${formatCount(fabric.memoryLimit)}`);
  if (!contains(boundsOf(fabric), seat)) faults.push('leaves the fabric');
  return faults;
}

export function evaluate(problem: WaferProblem, seats: Seats): Evaluation {
  const { kernels, fabric, netlist } = problem;
  const violations = [
    ...seats.flatMap((seat, kernel) =>
      faultsOf(problem, kernel, seat).map((fault) => ({
        message: `${quote(netlist.blockNames[kernel])} ${fault}`,
        blocks: [kernel],
      })),
    ),
    ...overlapsOf(problem, seats),
  ];
  const placed = seated(seats);
  if (placed.length < kernels.length) return { metrics: {}, violations, unchecked: problem.unchecked };
  const maxMemory = Math.max(...placed.map(([kernel, { execution }]) => memoryOf(kernels[kernel], execution)));
  const area = placed.reduce((sum, [, { width, height }]) => sum + width * height, 0);
  const utilization = (100 * area) / (fabric.width * fabric.height);
  return { metrics: { ...termsOf(problem, seats), maxMemory, utilization }, violations, unchecked: problem.unchecked };
}
