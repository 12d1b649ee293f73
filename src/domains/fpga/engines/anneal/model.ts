// The part of a design that annealing can change, numbered so that neighbours on the device are neighbours in memory.

import { renumbered } from '../../../../algorithms/multilevel/nets.ts';
import { bucketsOf } from '../../../../core/buckets.ts';
import { positionsIn } from '../../../../core/lists.ts';
import { type Connectivity, connect, indicesWhere } from '../../../../core/netlist.ts';
import { mixSeed } from '../../../../core/random.ts';
import { lockedOrChained } from '../../place/chains.ts';
import type { InitialPlacement } from '../../place/initial.ts';
import type { Assignment, Slots } from '../../place/slots.ts';
import type { WeightedNets } from '../../place/weighted-nets.ts';
import { heldNeighbours } from './neighbours.ts';

export interface Model {
  /** The blocks of the design by their numbers here: those that swap, those of chains, and their locked neighbours. */
  readonly blocks: Int32Array;
  /** -1 for a block that plays no part. */
  readonly numberOfBlock: Int32Array;
  readonly swappingCount: number;
  /** The blocks that swap, and those of chains. */
  readonly movingCount: number;
  /** The nets of the moving blocks. Nets on the same pins are one. */
  readonly nets: Connectivity & Pick<WeightedNets, 'weights' | 'shifts'>;
}

/** Blocks are sorted by square tiles of the device, with this many cells along a side. */
const TILE_SIDE = 4;

function byPosition(blocks: Int32Array, assignment: Assignment, { x, y, device }: Slots): Int32Array {
  const columns = Math.ceil(device.width / TILE_SIDE);
  const tiles = new Int32Array(blocks.length);
  for (let at = 0; at < blocks.length; at++) {
    const slot = assignment[blocks[at]];
    tiles[at] = Math.floor(y[slot] / TILE_SIDE) * columns + Math.floor(x[slot] / TILE_SIDE);
  }
  return bucketsOf(tiles, columns * Math.ceil(device.height / TILE_SIDE)).items.map((at) => blocks[at]);
}

/** For each net, a hash of the shifts of its pins, since nets on the same blocks differ if those do. */
function shiftHashes({ netCount, netStart, blockOfPin }: WeightedNets, shifts: Int16Array): Int32Array {
  const hashes = new Int32Array(netCount);
  for (let net = 0; net < netCount; net++)
    for (let lane = 4 * netStart[net]; lane < 4 * netStart[net + 1]; lane++)
      if (shifts[lane] !== 0) hashes[net] += mixSeed(4 * blockOfPin[lane >> 2] + (lane & 3), shifts[lane]);
  return hashes;
}

export function* modelOf(
  { problem, slots, locked }: Pick<InitialPlacement, 'problem' | 'slots' | 'locked'>,
  wires: WeightedNets,
  assignment: Assignment,
): Generator<void, Model, void> {
  const stays = lockedOrChained(problem, locked);
  const swapping = indicesWhere(assignment.length, (block) => !stays[block]);
  const chained = problem.chains.flatMap(({ blocks }) => (locked[blocks[0]] ? [] : [...blocks]));
  const held = heldNeighbours(wires, (block) => locked[block] === 1);
  yield;
  const movingCount = swapping.length + chained.length;
  const blocks = new Int32Array(movingCount + held.length);
  blocks.set(byPosition(swapping, assignment, slots));
  blocks.set(chained, swapping.length);
  blocks.set(held, movingCount);
  const numberOfBlock = positionsIn(blocks, assignment.length);
  const given = wires.shifts;
  const kept = yield* renumbered(wires, numberOfBlock, blocks.length, movingCount, given && shiftHashes(wires, given));
  const shifts = given && new Int16Array(4 * kept.oldOfPin.length);
  for (let lane = 0; shifts && lane < shifts.length; lane++)
    shifts[lane] = given[4 * kept.oldOfPin[lane >> 2] + (lane & 3)];
  const connectivity = connect(blocks.length, kept.netStart, kept.blockOfPin, new Uint8Array(kept.weights.length));
  const nets = { ...connectivity, weights: kept.weights, shifts };
  return { blocks, numberOfBlock, swappingCount: swapping.length, movingCount, nets };
}
