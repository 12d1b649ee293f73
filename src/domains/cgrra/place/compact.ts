// The aging-unaware placement. It uses the smallest box that holds the fullest context, and minimizes first the
// critical path and then the wirelength. It takes no seed, since every result of a design is measured against it.

import { range, sum } from 'd3-array';
import { geometric } from '../../../algorithms/search/cooling.ts';
import { clamp } from '../../../core/geometry.ts';
import { Random } from '../../../core/random.ts';
import { longestPaths, timingOf } from '../metrics/timing.ts';
import { type Binding, type Dependences, largest, type Schedule, TOLERANCE_NS } from '../model.ts';
import { Fabric } from './fabric.ts';
import { Moves } from './moves.ts';
import { shorten, type Workspace } from './shorten.ts';
import { Sites } from './sites.ts';
import { Timer } from './timer.ts';
import { Wires } from './wires.ts';

const TEMPERATURES = 80;
const MOVES_PER_OPERATION = 1200;
const MIN_MOVES = 100_000;
const MAX_MOVES = 3_000_000;
/** A move costs more in a graph with more edges per operation than this, so such a graph gets fewer moves. */
const TYPICAL_DENSITY = 3;
/** Temperatures and weights are in PEs of chained wire. */
const WARM = 1;
const COLDEST = 0.08;
const FIRST_LATE_WEIGHT = 1;
const LAST_LATE_WEIGHT = 12;
const WANTED_ACCEPTANCE = 0.35;
/** `tighten` tries these first temperatures in turn, within this many moves, and this many retimed edges for each gain. */
const TIGHTENING_TEMPERATURES = [0.05, 0.4, 1, 1];
const MAX_TIGHTENING_MOVES = 600_000;
const MAX_TIGHTENING_EDGES = 50_000_000;

type PlacerState = Readonly<{ fabric: Fabric; progress: number; moves: number }>;

/** Lays each context along a snake through the box, in an order that keeps chains together. */
function packed({ opsOfContext, chains, delayNs }: Schedule, columns: number): Binding {
  const [x, y] = [new Int32Array(delayNs.length), new Int32Array(delayNs.length)];
  for (const ops of opsOfContext) {
    const placed = new Set<number>();
    const waiting = ops.toReversed();
    for (let op = waiting.pop(); op !== undefined; op = waiting.pop()) {
      if (placed.has(op)) continue;
      y[op] = placed.size / columns;
      x[op] = y[op] % 2 ? columns - 1 - (placed.size % columns) : placed.size % columns;
      placed.add(op);
      for (const partner of [...chains.producers[op], ...chains.consumers[op]]) waiting.push(partner);
    }
  }
  return { x, y };
}

function boxOf({ opsOfContext }: Schedule): { columns: number; rows: number } {
  const fullest = largest(opsOfContext.map(({ length }) => length));
  const columns = Math.ceil(Math.sqrt(fullest));
  return { columns, rows: Math.ceil(fullest / columns) };
}

/**
 * No placement in the box has a shorter critical path than this. Only so many PEs lie within each distance of an
 * operation, so at best its partners fill the rings around it, with those on the longest paths innermost.
 */
export function criticalPathBound(schedule: Schedule): number {
  const { chains, delayNs, wireDelayNs } = schedule;
  const { columns, rows } = boxOf(schedule);
  const rings = Int32Array.from(
    range(columns * rows),
    (pe) => Math.abs((pe % columns) - (columns >> 1)) + Math.abs(Math.floor(pe / columns) - (rows >> 1)),
  ).sort();
  const longest = (order: readonly number[], partners: Dependences['producers']): number => {
    const pathNs = new Float64Array(delayNs.length);
    for (const op of order) {
      const longestFirst = [...new Set(partners[op])].map((other) => pathNs[other]).sort((a, b) => b - a);
      pathNs[op] = delayNs[op] + largest(longestFirst.map((ns, rank) => ns + wireDelayNs * rings[rank + 1]));
    }
    return largest(pathNs);
  };
  return Math.max(longest(chains.order, chains.producers), longest(chains.order.toReversed(), chains.consumers));
}

/**
 * Annealing everything tends to leave a few chains one PE too long. This works on those chains alone, for as long as
 * that brings the critical path nearer to its bound. Moving an operation with many readers retimes them all, so the
 * edges are limited too, unless the clock is at stake.
 */
function* tighten(space: Workspace, clockNs: number): Generator<void, void, void> {
  const { fabric } = space;
  const boundNs = criticalPathBound(fabric.schedule);
  for (;;) {
    const { criticalPathNs } = timingOf(fabric.schedule, fabric);
    if (criticalPathNs <= boundNs + TOLERANCE_NS) return;
    const isAtStake = boundNs <= clockNs + TOLERANCE_NS && criticalPathNs > clockNs + TOLERANCE_NS;
    const isSpent = (): boolean =>
      space.work >= MAX_TIGHTENING_MOVES || (!isAtStake && space.timer.edgesTimed >= MAX_TIGHTENING_EDGES);
    const before = fabric.binding();
    space.timer = new Timer(fabric, criticalPathNs - TOLERANCE_NS);
    const { lateInContext } = space.timer;
    for (const context of lateInContext.keys()) {
      for (const hottest of TIGHTENING_TEMPERATURES) {
        if (lateInContext[context] === 0 || isSpent()) break;
        for (const _ of shorten(space, context, hottest)) {
          if (isSpent()) break;
          yield;
        }
      }
      if (lateInContext[context] > 0) return fabric.reset(before);
    }
  }
}

export function* placeCompactly(schedule: Schedule, clockNs: number): Generator<PlacerState, Binding, void> {
  const { contextOf, chains, delayNs, wireDelayNs, side } = schedule;
  const { columns, rows } = boxOf(schedule);
  const fabric = new Fabric(schedule, packed(schedule, columns));
  // No placement is faster than one in which all chained operations are neighbours.
  const minNs = longestPaths(chains, delayNs, () => wireDelayNs).criticalPathNs;
  const timer = new Timer(fabric, minNs);
  const wires = new Wires(fabric);
  const random = new Random(1);
  const moves = new Moves(fabric, random);
  const density = sum(schedule.flow.producers, ({ length }) => length) / delayNs.length;
  const affordable = MAX_MOVES / Math.max(density / TYPICAL_DENSITY, 1);
  const batch = Math.ceil(clamp(MOVES_PER_OPERATION * delayNs.length, MIN_MOVES, affordable) / TEMPERATURES);
  // A design that gets too few moves to cool from a random state starts at a lower temperature.
  const warmth = Math.min((2 * batch * TEMPERATURES) / (MOVES_PER_OPERATION * delayNs.length), 1);
  const hottest = geometric(WARM, 1 + columns / 4, warmth);
  let reach = geometric(2, columns, warmth);
  let made = 0;
  for (let step = 1; step <= TEMPERATURES; step++) {
    const progress = step / TEMPERATURES;
    const temperature = geometric(hottest, COLDEST, progress);
    const weight = geometric(FIRST_LATE_WEIGHT, LAST_LATE_WEIGHT, progress);
    let accepted = 0;
    const mayGoOn = timer.budgetFor(batch);
    let move = 0;
    for (; move < batch && mayGoOn(); move++) {
      const op = random.below(delayNs.length);
      const to = moves.peNear(move % 2 ? op : moves.partnerOf(op), Math.round(reach), columns, rows);
      const other = fabric.opAt(contextOf[op], to);
      if (other === op) continue;
      const fromX = fabric.x[op];
      const fromY = fabric.y[op];
      const added = wires.addedBy(op, other, to % side, Math.floor(to / side));
      fabric.send(op, to);
      if (!timer.decide(added, weight, moves.threshold(temperature))) continue;
      accepted++;
      wires.noteMove(op, fromX, fromY);
      if (other >= 0) wires.noteMove(other, fabric.x[op], fabric.y[op]);
    }
    reach = clamp(reach * (1 - WANTED_ACCEPTANCE + accepted / move), 1, columns);
    made += move;
    yield { fabric, progress, moves: made };
  }
  const annealed = { fabric, progress: 1, moves: made };
  const region = {
    name: '',
    box: { x: 0, y: 0, width: columns, height: rows },
    blocks: Int32Array.from(delayNs.keys()),
  };
  const sites = new Sites(schedule, { regions: [region], keepOuts: [] });
  for (const _ of tighten({ fabric, sites, moves, random, timer, work: 0 }, clockNs)) yield annealed;
  yield annealed;
  return fabric.binding();
}
