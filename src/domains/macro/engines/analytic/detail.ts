// Detailed placement: a cool anneal of legal moves. Cells are exchanged, inserted, slid and mirrored.
import { exponentialQuantiles } from '../../../../algorithms/search/cooling.ts';
import type { Effort } from '../../../../core/contracts/engine.ts';
import { clamp } from '../../../../core/geometry.ts';
import { MIRRORED_X } from '../../../../core/orientation.ts';
import type { Random } from '../../../../core/random.ts';
import type { Job, Work } from '../job.ts';
import { contract } from '../nets.ts';
import { cellClasses, lineBelow, linesFor, segmentAt } from '../segments.ts';
import { centreOf, mirrorsOf, only, type Task } from '../task.ts';
import { Wires } from '../wires.ts';
import { Chains, seatOf } from './chains.ts';

const MOVES_A_CELL: Readonly<Record<Effort, number>> = { fast: 20, default: 100, best: 600 };
const MOVES_A_STEP = 4096;
const SAMPLES = 40;
/** The first temperature, in sides of the mean cell. It falls evenly to 0 at `FROZEN_FROM`. */
const WARMTH = 0.35;
const FROZEN_FROM = 0.9;
const QUANTILES = exponentialQuantiles(1024);
/** Larger nets say little about where a cell belongs. */
const MOST_PINS_FOLLOWED = 12;
/** Shares of the moves: towards where a cell's nets are shortest, and along its own row. The rest go to the next row. */
const AIMED = 0.3;
const ALONG = 0.3;
/** In mean cell widths. */
const REACH = 3;

class Mover {
  private readonly edges = [new Float64Array(64), new Float64Array(64)];
  private readonly reach: number;

  /** Without `mayCrowd`, cells only change places, which keeps the density as it is. */
  constructor(
    private readonly task: Task,
    private readonly chains: Chains,
    private readonly wires: Wires,
    private readonly random: Random,
    private readonly mayCrowd: boolean,
  ) {
    const { movable, problem } = task;
    this.reach = (REACH * movable.reduce((sum, block) => sum + problem.width[block], 0)) / movable.length;
  }

  /** Returns false if the move could not be made. */
  propose(cell: number): boolean {
    const { chains, wires, random } = this;
    const draw = random.fraction();
    const mayMirror = mirrorsOf(this.task, this.task.movable[cell]) & MIRRORED_X;
    const mirrors = wires.mirrorsOf(cell) ^ (random.below(4) === 0 ? mayMirror : 0);
    if (draw < ALONG) return this.moveAlong(cell, mirrors);
    const isAimed = draw < ALONG + AIMED && this.findGoal(cell);
    const spread = (2 * random.fraction() - 1) * this.reach;
    const { lines } = chains;
    const own = chains.lineOfSegment[chains.segmentOf[cell]];
    const near = isAimed ? lineBelow(lines, this.edges[1][0]) + random.below(3) - 1 : own + 2 * random.below(2) - 1;
    const line = clamp(near, 0, lines.length - 1);
    const x = isAimed ? this.edges[0][0] + spread / 2 : wires.nodes[4 * cell] + spread;
    return this.moveTo(cell, chains.firstSegment[line] + segmentAt(lines[line], x), x, mirrors);
  }

  /** Slides a cell, or takes it past one or two of its neighbours. */
  private moveAlong(cell: number, mirrors: number): boolean {
    const { chains, random } = this;
    const { site, span, next, previous, count } = chains;
    const start = site[cell];
    const after = previous[cell];
    const hops = random.below(5) - 2;
    chains.remove(cell);
    if (hops === 0) {
      const slides = this.mayCrowd && mirrors === this.wires.mirrorsOf(cell);
      const shift = slides ? (2 * random.below(2) - 1) * (1 + random.below(span[cell])) : 0;
      return chains.insert(cell, after, start + shift, mirrors, false);
    }
    let link = after;
    let passed = 0;
    for (let hop = 0; hop < Math.abs(hops); hop++) {
      const other = hops > 0 ? next[link] : link;
      if (other >= count) return false;
      passed += Math.sign(hops) * span[other];
      link = hops > 0 ? other : previous[other];
    }
    return chains.insert(cell, link, start + passed, mirrors, false);
  }

  private moveTo(cell: number, index: number, x: number, mirrors: number): boolean {
    const { chains, wires } = this;
    const { site, span, previous, next, count } = chains;
    const segment = chains.segments[index];
    const aim = clamp(Math.floor((x - segment.x) / segment.pitch), 0, segment.sites - 1);
    const other = chains.linkAt(index, aim);
    if (other === cell || other === previous[cell] || other === next[cell]) return false;
    const isInGap = aim >= site[other] + span[other];
    const inserts = this.mayCrowd && (isInGap || this.random.below(4) === 0);
    if (!inserts && other >= count) return false;
    chains.remove(cell);
    if (inserts) return chains.insert(cell, other, aim - (span[cell] >> 1), mirrors, true);
    const home = site[cell] + ((span[cell] - span[other]) >> 1);
    const homeAfter = previous[cell];
    chains.remove(other);
    return (
      chains.insert(cell, previous[other], site[other] + ((span[other] - span[cell]) >> 1), mirrors, true) &&
      chains.insert(other, homeAfter, home, wires.mirrorsOf(other), true)
    );
  }

  /** Leaves in the first entry of `edges` a point at which the cell's nets would be shortest. */
  private findGoal(cell: number): boolean {
    const { blockStart, netsOfBlock, netStart, blockOfPin, pinX, pinY } = this.wires.nets;
    const { nodes } = this.wires;
    let count = 0;
    for (let axis = 0; axis < 2; axis++) {
      const edges = this.edges[axis];
      const offsets = axis ? pinY : pinX;
      count = 0;
      for (let at = blockStart[cell]; at < blockStart[cell + 1] && count < edges.length; at++) {
        const net = netsOfBlock[at];
        if (netStart[net + 1] - netStart[net] > MOST_PINS_FOLLOWED) continue;
        let low = Number.POSITIVE_INFINITY;
        let high = Number.NEGATIVE_INFINITY;
        for (let pin = netStart[net]; pin < netStart[net + 1]; pin++) {
          const node = blockOfPin[pin];
          if (node === cell) continue;
          const place = nodes[4 * node + axis] + nodes[4 * node + 2 + axis] * offsets[pin];
          if (place < low) low = place;
          if (place > high) high = place;
        }
        insertSorted(edges, count++, low);
        insertSorted(edges, count++, high);
      }
      if (count > 0) edges[0] = clamp(nodes[4 * cell + axis], edges[count / 2 - 1], edges[count / 2]);
    }
    return count > 0;
  }
}

function insertSorted(values: Float64Array, count: number, value: number): void {
  let at = count;
  for (; at > 0 && values[at - 1] > value; at--) values[at] = values[at - 1];
  values[at] = value;
}

function* refineClass(job: Job, all: Task, share: number): Work {
  // A cell that a start has between the lines of its class stays, and so is in the way.
  const open = linesFor(all);
  const seated = only(all, (block) => seatOf(all, open, block) !== undefined);
  const count = seated.movable.length;
  const pace = job.begin('Detailed placement', share, count * MOVES_A_CELL[job.effort]);
  if (count === 0) return;
  const lines = count < all.movable.length ? linesFor(seated) : open;
  // In the order of their places, neighbours are near in memory too.
  const { x, y } = all.placement;
  const task = { ...seated, movable: seated.movable.toSorted((a, b) => y[a] - y[b] || x[a] - x[b]) };
  yield job.step();
  const wires = new Wires(contract(task), (node, axis) => centreOf(task, task.movable[node], axis));
  yield job.step();
  const chains = new Chains(task, lines, wires);
  job.draw = (into) => chains.write(into);
  const { random } = job;
  const mover = new Mover(task, chains, wires, random, job.request.settings.density >= 1);
  const { width, height } = task.problem;
  const side = Math.sqrt(task.movable.reduce((sum, block) => sum + width[block] * height[block], 0) / count);
  const batch = Math.min(MOVES_A_STEP, count);
  for (let moves = 0, fraction = 0, samples = 0; fraction < 1; fraction = pace(moves)) {
    const temperature = WARMTH * side * Math.max(1 - fraction / FROZEN_FROM, 0);
    for (const end = moves + batch; moves < end; moves++) {
      const allowed = temperature * QUANTILES[random.bits() % QUANTILES.length];
      if (mover.propose((moves >> 2) % count) && wires.change() < allowed) chains.keep();
      else chains.undo();
    }
    job.work += batch;
    const isSample = fraction * SAMPLES >= samples && task.problem.objective === 'hpwl';
    samples += Number(isSample);
    yield job.stepAt(fraction, isSample ? { cost: wires.total(), temperature } : undefined);
  }
  job.draw = undefined;
  chains.write(task.placement);
}

/** The cells must be legal. */
export function* refineCells(job: Job, task: Task): Work {
  const classes = cellClasses(task);
  let left = classes.reduce((sum, { movable }) => sum + movable.length, 0);
  for (const each of classes) {
    yield* refineClass(job, each, each.movable.length / left);
    left -= each.movable.length;
  }
}
