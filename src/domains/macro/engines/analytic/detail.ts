// Detailed placement, by low-temperature annealing with legal moves only. Cells are swapped, inserted, slid and
// mirrored.

import { sum } from 'd3-array';
import { exponentialQuantiles } from '../../../../algorithms/search/cooling.ts';
import type { Effort } from '../../../../core/contracts/engine.ts';
import { clamp } from '../../../../core/geometry.ts';
import { MIRRORED_X } from '../../../../core/orientation.ts';
import type { Random } from '../../../../core/random.ts';
import { areaOfBlocks } from '../../shapes.ts';
import type { Job, Work } from '../job.ts';
import { contract } from '../nets.ts';
import { cellClasses, lineBelow, linesFor, segmentAt } from '../segments.ts';
import { centreOf, mirrorsOf, only, type Task } from '../task.ts';
import { Wires } from '../wires.ts';
import { CellLists, siteOf } from './cell-lists.ts';

const MOVES_PER_CELL: Readonly<Record<Effort, number>> = { fast: 20, default: 100, best: 600 };
const MOVES_PER_STEP = 4096;
const SAMPLES = 40;
/** The initial temperature, in sides of the mean cell. It falls linearly, and reaches 0 at `FROZEN_FROM`. */
const FIRST_TEMPERATURE = 0.35;
const FROZEN_FROM = 0.9;
const QUANTILES = exponentialQuantiles(1024);
/** A net with more pins than this says little about where a cell belongs. */
const MAX_PINS_FOLLOWED = 12;
/**
 * The shares of the moves that aim at a cell's optimal region, and that stay in its row. The rest go to an adjacent
 * row.
 */
const AIMED = 0.3;
const ALONG = 0.3;
/** The range of a move along x, in mean cell widths. */
const REACH = 3;

class Mover {
  private readonly edges = [new Float64Array(64), new Float64Array(64)];
  private readonly reach: number;

  /** Without `mayCrowd`, cells only exchange places, so the density stays as it is. */
  constructor(
    private readonly task: Task,
    private readonly lists: CellLists,
    private readonly wires: Wires,
    private readonly random: Random,
    private readonly mayCrowd: boolean,
  ) {
    const { movable, problem } = task;
    this.reach = (REACH * sum(movable, (block) => problem.width[block])) / movable.length;
  }

  /** Returns false if the move could not be made. */
  propose(cell: number): boolean {
    const { lists, wires, random } = this;
    const draw = random.fraction();
    const mayMirror = mirrorsOf(this.task, this.task.movable[cell]) & MIRRORED_X;
    const mirrors = wires.mirrorsOf(cell) ^ (random.below(4) === 0 ? mayMirror : 0);
    if (draw < ALONG) return this.moveAlong(cell, mirrors);
    const isAimed = draw < ALONG + AIMED && this.findGoal(cell);
    const spread = (2 * random.fraction() - 1) * this.reach;
    const { lines } = lists;
    const own = lists.lineOfSegment[lists.segmentOf[cell]];
    const near = isAimed ? lineBelow(lines, this.edges[1][0]) + random.below(3) - 1 : own + 2 * random.below(2) - 1;
    const line = clamp(near, 0, lines.length - 1);
    const x = isAimed ? this.edges[0][0] + spread / 2 : wires.nodes[4 * cell] + spread;
    return this.moveTo(cell, lists.firstSegment[line] + segmentAt(lines[line], x), x, mirrors);
  }

  /** Slides a cell, or takes it past one or two of its neighbours. */
  private moveAlong(cell: number, mirrors: number): boolean {
    const { lists, random } = this;
    const { site, span, next, previous, count } = lists;
    const start = site[cell];
    const after = previous[cell];
    const hops = random.below(5) - 2;
    lists.remove(cell);
    if (hops === 0) {
      const slides = this.mayCrowd && mirrors === this.wires.mirrorsOf(cell);
      const shift = slides ? (2 * random.below(2) - 1) * (1 + random.below(span[cell])) : 0;
      return lists.insert(cell, after, start + shift, mirrors, false);
    }
    let link = after;
    let passed = 0;
    for (let hop = 0; hop < Math.abs(hops); hop++) {
      const other = hops > 0 ? next[link] : link;
      if (other >= count) return false;
      passed += Math.sign(hops) * span[other];
      link = hops > 0 ? other : previous[other];
    }
    return lists.insert(cell, link, start + passed, mirrors, false);
  }

  private moveTo(cell: number, index: number, x: number, mirrors: number): boolean {
    const { lists, wires } = this;
    const { site, span, previous, next, count } = lists;
    const segment = lists.segments[index];
    const aim = clamp(Math.floor((x - segment.x) / segment.pitch), 0, segment.sites - 1);
    const other = lists.linkAt(index, aim);
    if (other === cell || other === previous[cell] || other === next[cell]) return false;
    const isInGap = aim >= site[other] + span[other];
    const inserts = this.mayCrowd && (isInGap || this.random.below(4) === 0);
    if (!inserts && other >= count) return false;
    lists.remove(cell);
    if (inserts) return lists.insert(cell, other, aim - (span[cell] >> 1), mirrors, true);
    const home = site[cell] + ((span[cell] - span[other]) >> 1);
    const homeAfter = previous[cell];
    lists.remove(other);
    return (
      lists.insert(cell, previous[other], site[other] + ((span[other] - span[cell]) >> 1), mirrors, true) &&
      lists.insert(other, homeAfter, home, wires.mirrorsOf(other), true)
    );
  }

  /** Finds the nearest point of the cell's optimal region, and leaves it in the first entry of each of `edges`. */
  private findGoal(cell: number): boolean {
    const { blockStart, netsOfBlock, netStart, blockOfPin } = this.wires.nets;
    const { nodes } = this.wires;
    let count = 0;
    for (let axis = 0; axis < 2; axis++) {
      const edges = this.edges[axis];
      count = 0;
      for (let at = blockStart[cell]; at < blockStart[cell + 1] && count < edges.length; at++) {
        const net = netsOfBlock[at];
        if (netStart[net + 1] - netStart[net] > MAX_PINS_FOLLOWED) continue;
        let low = Number.POSITIVE_INFINITY;
        let high = Number.NEGATIVE_INFINITY;
        for (let pin = netStart[net]; pin < netStart[net + 1]; pin++) {
          if (blockOfPin[pin] === cell) continue;
          const place = this.wires.pinAt(pin, axis);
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
  // A start may have cells between the lines of their class. Those stay where they are, and become obstacles.
  const open = linesFor(all);
  const onSites = only(all, (block) => siteOf(all, open, block) !== undefined);
  const count = onSites.movable.length;
  const pace = job.begin('Detailed placement', share, count * MOVES_PER_CELL[job.effort]);
  if (count === 0) return;
  const lines = count < all.movable.length ? linesFor(onSites) : open;
  // Sorting the cells by position puts neighbours near each other in memory too.
  const { x, y } = all.placement;
  const task = { ...onSites, movable: onSites.movable.toSorted((a, b) => y[a] - y[b] || x[a] - x[b]) };
  yield job.step();
  const wires = new Wires(contract(task), (node, axis) => centreOf(task, task.movable[node], axis));
  yield job.step();
  const lists = new CellLists(task, lines, wires);
  job.draw = (into) => lists.write(into);
  const { random } = job;
  const mover = new Mover(task, lists, wires, random, job.request.settings.density >= 1);
  const side = Math.sqrt(areaOfBlocks(task.problem, task.movable) / count);
  const batch = Math.min(MOVES_PER_STEP, count);
  for (let moves = 0, fraction = 0; fraction < 1; fraction = pace(moves)) {
    const temperature = FIRST_TEMPERATURE * side * Math.max(1 - fraction / FROZEN_FROM, 0);
    for (const end = moves + batch; moves < end; moves++) {
      const allowed = temperature * QUANTILES[random.bits() % QUANTILES.length];
      if (mover.propose((moves >> 2) % count) && wires.change() < allowed) lists.keep();
      else lists.undo();
    }
    job.work += batch;
    const isSample = job.takeSample(fraction, SAMPLES) && task.problem.objective === 'hpwl';
    yield job.stepAt(fraction, isSample ? { cost: wires.total(), temperature } : undefined);
  }
  job.commit();
}

/** Runs detailed placement on each class of cells in turn. The cells must be legal. */
export function* refineCells(job: Job, task: Task): Work {
  const classes = cellClasses(task);
  let left = sum(classes, ({ movable }) => movable.length);
  for (const each of classes) {
    yield* refineClass(job, each, each.movable.length / left);
    left -= each.movable.length;
  }
}
