// The perturbations of a system. Each returns false if it could not be made, and has then changed nothing.
import { NONE } from '../../../algorithms/packing/b-star-forest.ts';
import type { Random } from '../../../core/random.ts';
import { nearestShape } from '../model.ts';
import type { System } from './system.ts';

/** The search for a random block on some die gives up after this many draws for each die. */
const DRAWS = 12;

export class Moves {
  readonly free: Int32Array;
  /** For each block, die and shape, the index of that shape turned by 90°, or -1. */
  private readonly turned: number[][][];

  constructor(
    private readonly system: System,
    private readonly random: Random,
  ) {
    const { problem, lockedDie } = system.task;
    this.free = Int32Array.from(problem.blocks.keys()).filter((block) => lockedDie[block] < 0);
    this.turned = problem.blocks.map(({ shapes }) =>
      shapes.map((own) =>
        own.map(({ width, height }) => own.findIndex((other) => other.width === height && other.height === width)),
      ),
    );
  }

  anyBlock(): number {
    return this.free[this.random.below(this.free.length)];
  }

  /** Returns a random free block on a die, other than `block`, or `NONE` if it finds none. */
  anyOn(die: number, block: number): number {
    for (let draw = 0; draw < DRAWS * this.system.mirrors.length; draw++) {
      const other = this.anyBlock();
      if (other !== block && this.system.die[other] === die) return other;
    }
    return NONE;
  }

  /** A free block that shares a net with this one, or `NONE`. */
  wiredTo(block: number): number {
    const { nets, lockedDie } = this.system.task;
    const count = nets.blockStart[block + 1] - nets.blockStart[block];
    if (count === 0) return NONE;
    const net = nets.netsOfBlock[nets.blockStart[block] + this.random.below(count)];
    const size = nets.netStart[net + 1] - nets.netStart[net];
    const drawn = nets.blockOfPin[nets.netStart[net] + this.random.below(size - 1)];
    const other = drawn === block ? nets.blockOfPin[nets.netStart[net + 1] - 1] : drawn;
    return lockedDie[other] < 0 ? other : NONE;
  }

  /** Draws a few free blocks on a die, and returns the one that is nearest to a point of the interposer. */
  nearestOn(die: number, block: number, x: number, y: number, draws: number): number {
    const { centreX, centreY } = this.system;
    let nearest = NONE;
    let least = Number.POSITIVE_INFINITY;
    for (let draw = 0; draw < draws; draw++) {
      const other = this.anyOn(die, block);
      const distance = Math.abs(centreX[other] - x) + Math.abs(centreY[other] - y);
      if (other === NONE || distance >= least) continue;
      least = distance;
      nearest = other;
    }
    return nearest;
  }

  /** Swaps two blocks. They may be on different dies, if each can be built on the other's. */
  swap(block: number, other: number): boolean {
    const { system } = this;
    if (other === NONE || other === block) return false;
    const [here, there] = [system.die[block], system.die[other]];
    if (here !== there) {
      const { allowedDies } = system.task;
      if (!allowedDies[block].includes(there) || !allowedDies[other].includes(here)) return false;
      this.changeDie(block, there);
      this.changeDie(other, here);
    }
    system.blocks.forest.swap(block, other);
    system.touch(here);
    return true;
  }

  rotate(block: number): boolean {
    const { die, shape } = this.system;
    return this.takeShape(block, this.turned[block][die[block]][shape[block]] ?? -1);
  }

  reshape(block: number): boolean {
    return this.takeShape(block, this.random.below(this.turned[block][this.system.die[block]].length));
  }

  /**
   * Takes a block out of its tree, and makes it a child of `host` on a die. With `asLeaf`, it descends from there until
   * it finds a free link.
   */
  reinsert(block: number, die: number, host: number, asLeaf = false): boolean {
    const { system, random } = this;
    const { forest } = system.blocks;
    if (!system.task.allowedDies[block].includes(die) || (host === NONE && die === system.die[block])) return false;
    forest.remove(block, random);
    system.touch(system.die[block]);
    if (die !== system.die[block]) this.changeDie(block, die);
    let side = random.below(2);
    let node = host === NONE ? NONE : forest.nodeOfBlock[host];
    for (; asLeaf && node !== NONE && forest.children[2 * node + side] !== NONE; side = random.below(2))
      node = forest.children[2 * node + side];
    system.blocks.insert(block, die, node === NONE ? NONE : forest.blockOfNode[node], side, random);
    return true;
  }

  otherDie(block: number): number {
    const dies = this.system.task.allowedDies[block];
    return dies[(dies.indexOf(this.system.die[block]) + 1 + this.random.below(dies.length - 1)) % dies.length];
  }

  /** Mirrors a die's floorplan, or changes its place on the interposer. */
  moveDie(): boolean {
    const { system, random } = this;
    const { forest } = system.dies;
    const count = system.mirrors.length;
    const die = random.below(count);
    const other = (die + 1 + random.below(count - 1)) % count;
    const kind = random.below(3);
    if (count === 1 || (kind === 0 && system.blocks.obstacles[die].boxes.length > 0)) return false;
    if (kind === 0) system.mirrors[die] ^= 1 + random.below(3);
    else if (kind === 1) forest.swap(die, other);
    else {
      forest.remove(die, random);
      forest.insert(die, 0, other, random.below(2));
    }
    return true;
  }

  private takeShape(block: number, shape: number): boolean {
    const { system } = this;
    if (shape < 0 || shape === system.shape[block]) return false;
    system.assign(block, system.die[block], shape);
    return true;
  }

  private changeDie(block: number, die: number): void {
    const { system } = this;
    const size = { width: system.blocks.width[block], height: system.blocks.height[block] };
    system.assign(block, die, nearestShape(system.task.problem.blocks[block], die, size));
  }
}
