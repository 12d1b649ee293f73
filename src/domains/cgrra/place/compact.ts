// The aging-unaware placement. It uses the smallest box that holds the fullest context, and minimizes first the
// critical path and then the wirelength. It takes no seed, since every result of a design is measured against it.

import { sum } from 'd3-array';
import { geometric } from '../../../algorithms/search/cooling.ts';
import { clamp } from '../../../core/geometry.ts';
import { Random } from '../../../core/random.ts';
import { longestPaths, timingOf } from '../metrics/timing.ts';
import { type Binding, hops, largest, type Schedule, TOLERANCE_NS } from '../model.ts';
import { Fabric } from './fabric.ts';
import { Moves } from './moves.ts';
import { shorten, type Workspace } from './shorten.ts';
import { Sites } from './sites.ts';
import { Timer } from './timer.ts';

const TEMPERATURES = 80;
const MOVES_PER_OPERATION = 1200;
const MIN_MOVES = 100_000;
const MAX_MOVES = 3_000_000;
/** A move costs more in a graph with more edges per operation than this, so such a graph gets fewer moves. */
const TYPICAL_DENSITY = 3;
/** Costs are in PEs of chained wire. A wire into a register is not timed, but must be routed. */
const REGISTERED_WEIGHT = 0.25;
const WARM = 1;
const COLDEST = 0.08;
const FIRST_LATE_WEIGHT = 1;
const LAST_LATE_WEIGHT = 12;
const WANTED_ACCEPTANCE = 0.35;
/** `tighten` tries these first temperatures in turn, within this many moves. */
const TIGHTENING_TEMPERATURES = [0.05, 0.4, 1, 1];
const MAX_TIGHTENING_MOVES = 600_000;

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

function wireTo(fabric: Fabric, op: number, partners: readonly number[]): number {
  const { contextOf } = fabric.schedule;
  let wire = 0;
  for (const partner of partners)
    wire += hops(fabric, op, partner) * (contextOf[partner] === contextOf[op] ? 1 : REGISTERED_WEIGHT);
  return wire;
}

function wireOf(fabric: Fabric, op: number): number {
  const { producers, consumers } = fabric.schedule.flow;
  return op < 0 ? 0 : wireTo(fabric, op, producers[op]) + wireTo(fabric, op, consumers[op]);
}

/**
 * Annealing everything tends to leave a few chains one PE too long. This works on those chains alone, for as long as
 * that brings the critical path nearer to `boundNs`.
 */
function* tighten(space: Workspace, boundNs: number): Generator<void, void, void> {
  const { fabric } = space;
  for (;;) {
    const { criticalPathNs } = timingOf(fabric.schedule, fabric);
    if (criticalPathNs <= boundNs + TOLERANCE_NS) return;
    const before = fabric.binding();
    space.timer = new Timer(fabric, criticalPathNs - TOLERANCE_NS);
    const { lateInContext } = space.timer;
    for (const context of lateInContext.keys()) {
      for (const hottest of TIGHTENING_TEMPERATURES) {
        if (lateInContext[context] === 0 || space.work >= MAX_TIGHTENING_MOVES) break;
        for (const _ of shorten(space, context, hottest)) {
          if (space.work >= MAX_TIGHTENING_MOVES) break;
          yield;
        }
      }
      if (lateInContext[context] > 0) return fabric.reset(before);
    }
  }
}

export function* placeCompactly(schedule: Schedule): Generator<PlacerState, Binding, void> {
  const { opsOfContext, contextOf, chains, delayNs, wireDelayNs } = schedule;
  const fullest = largest(opsOfContext.map(({ length }) => length));
  const columns = Math.ceil(Math.sqrt(fullest));
  const rows = Math.ceil(fullest / columns);
  const fabric = new Fabric(schedule, packed(schedule, columns));
  // No placement is faster than one in which all chained operations are neighbours.
  const minNs = longestPaths(chains, delayNs, () => wireDelayNs).criticalPathNs;
  const timer = new Timer(fabric, minNs);
  const random = new Random(1);
  const moves = new Moves(fabric, random);
  const density = sum(schedule.flow.producers, ({ length }) => length) / delayNs.length;
  const affordable = MAX_MOVES / Math.max(density / TYPICAL_DENSITY, 1);
  const batch = Math.ceil(clamp(MOVES_PER_OPERATION * delayNs.length, MIN_MOVES, affordable) / TEMPERATURES);
  // A design that gets too few moves to cool from a random state starts at a lower temperature.
  const warmth = Math.min((2 * batch * TEMPERATURES) / (MOVES_PER_OPERATION * delayNs.length), 1);
  const hottest = geometric(WARM, 1 + columns / 4, warmth);
  let range = geometric(2, columns, warmth);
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
      const to = moves.peNear(move % 2 ? op : moves.partnerOf(op), Math.round(range), columns, rows);
      const other = fabric.opAt(contextOf[op], to);
      if (other === op) continue;
      const before = wireOf(fabric, op) + wireOf(fabric, other);
      fabric.send(op, to);
      const added = wireOf(fabric, op) + wireOf(fabric, other) - before;
      if (timer.decide(added, weight, moves.threshold(temperature))) accepted++;
    }
    range = clamp(range * (1 - WANTED_ACCEPTANCE + accepted / move), 1, columns);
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
  for (const _ of tighten({ fabric, sites, moves, random, timer, work: 0 }, minNs)) yield annealed;
  yield annealed;
  return fabric.binding();
}
