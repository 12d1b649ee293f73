// The aging-unaware placement: the smallest box that holds the fullest context, the shortest critical path in it, and
// then the least wire. It takes no seed, since every result of a design is measured against it.
import { geometric } from '../../../../algorithms/search/cooling.ts';
import { clamp } from '../../../../core/geometry.ts';
import { Random } from '../../../../core/random.ts';
import { longestPaths } from '../../metrics/timing.ts';
import { type Binding, hops, largest, type Schedule } from '../../model.ts';
import { Fabric } from '../fabric.ts';
import { Lateness } from '../lateness.ts';
import { Moves } from '../moves.ts';
import { tighten } from './tighten.ts';

const TEMPERATURES = 80;
const MOVES_AN_OPERATION = 1200;
const FEWEST_MOVES = 100_000;
const MOST_MOVES = 3_000_000;
/** In edges an operation. A move in a denser graph costs more. */
const USUAL_DENSITY = 3;
/** Costs are in PEs of chained wire. A wire into a register is not timed, but must be routed. */
const REGISTERED_WEIGHT = 0.25;
const WARM = 1;
const COLDEST = 0.08;
const FIRST_LATE_WEIGHT = 1;
const LAST_LATE_WEIGHT = 12;
const WANTED_ACCEPTANCE = 0.35;

export interface PlacerState {
  readonly fabric: Fabric;
  readonly progress: number;
  readonly moves: number;
}

/** Each context along a snake through the box, in an order that keeps a chain together. */
function packed({ opsOfContext, chains, delayNs }: Schedule, columns: number): Binding {
  const [x, y] = [new Int32Array(delayNs.length), new Int32Array(delayNs.length)];
  for (const ops of opsOfContext) {
    const seated = new Set<number>();
    const waiting = ops.toReversed();
    for (let op = waiting.pop(); op !== undefined; op = waiting.pop()) {
      if (seated.has(op)) continue;
      y[op] = seated.size / columns;
      x[op] = y[op] % 2 ? columns - 1 - (seated.size % columns) : seated.size % columns;
      seated.add(op);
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

export function* placeCompactly(schedule: Schedule): Generator<PlacerState, Binding, void> {
  const { opsOfContext, contextOf, chains, delayNs, wireDelayNs } = schedule;
  const fullest = largest(opsOfContext.map(({ length }) => length));
  const columns = Math.ceil(Math.sqrt(fullest));
  const rows = Math.ceil(fullest / columns);
  const fabric = new Fabric(schedule, packed(schedule, columns));
  // No placement beats the one in which every chained pair are neighbours.
  const leastNs = longestPaths(chains, delayNs, () => wireDelayNs).criticalPathNs;
  const lateness = new Lateness(fabric, leastNs);
  const random = new Random(1);
  const moves = new Moves(fabric, random);
  const density = schedule.flow.producers.reduce((edges, { length }) => edges + length, 0) / delayNs.length;
  const affordable = MOST_MOVES / Math.max(density / USUAL_DENSITY, 1);
  const batch = Math.ceil(
    Math.min(Math.max(MOVES_AN_OPERATION * delayNs.length, FEWEST_MOVES), affordable) / TEMPERATURES,
  );
  // A design too large to cool from a melt is only warmed.
  const melt = Math.min((2 * batch * TEMPERATURES) / (MOVES_AN_OPERATION * delayNs.length), 1);
  const hottest = geometric(WARM, 1 + columns / 4, melt);
  let range = geometric(2, columns, melt);
  let made = 0;
  for (let step = 1; step <= TEMPERATURES; step++) {
    const progress = step / TEMPERATURES;
    const temperature = geometric(hottest, COLDEST, progress);
    const weight = geometric(FIRST_LATE_WEIGHT, LAST_LATE_WEIGHT, progress);
    let accepted = 0;
    const mayGoOn = lateness.ration(batch);
    let move = 0;
    for (; move < batch && mayGoOn(); move++) {
      const op = random.below(delayNs.length);
      const to = moves.peNear(move % 2 ? op : moves.partnerOf(op), Math.round(range), columns, rows);
      const other = fabric.opAt(contextOf[op], to);
      if (other === op) continue;
      const before = wireOf(fabric, op) + wireOf(fabric, other);
      fabric.send(op, to);
      const added = wireOf(fabric, op) + wireOf(fabric, other) - before;
      if (lateness.settle(added, weight, moves.allowance(temperature))) accepted++;
    }
    range = clamp(range * (1 - WANTED_ACCEPTANCE + accepted / move), 1, columns);
    made += move;
    yield { fabric, progress, moves: made };
  }
  const annealed = { fabric, progress: 1, moves: made };
  for (const _ of tighten(fabric, { width: columns, height: rows }, leastNs, random)) yield annealed;
  yield annealed;
  return fabric.binding();
}
