// Gives the blocks of a carried placement their slots: the former ones where those are left, or else the nearest.

import { median } from 'd3-array';
import type { Former } from '../../../core/contracts/carrying.ts';
import { attempt, InputError } from '../../../core/errors.ts';
import { neighboursOf } from '../../../core/netlist.ts';
import { type Point, siteTypeAt } from '../architecture/device.ts';
import { nearestCell } from '../architecture/sites.ts';
import { type Chain, type FpgaProblem, fixedBlocks, isPad, type Placement, UNPLACED } from '../model.ts';
import { type Admits, chainCells, lockedOrChained, longestFirst, nearestChainCells } from '../place/chains.ts';
import { legalizeChains } from '../place/legalize.ts';
import { type Assignment, Slots } from '../place/slots.ts';

export class Seating {
  readonly slots: Slots;
  /** A block without a slot has -1. */
  readonly assignment: Assignment;
  private readonly isTaken: Uint8Array;
  /** Whether the design was packed so differently that a former place only says in which part of the array to be. */
  private readonly isScaled: boolean;

  /** `allows` says where the user's areas let a block be. */
  constructor(
    private readonly problem: FpgaProblem,
    private readonly former: Former<FpgaProblem, Placement>,
    private readonly allows: Admits,
  ) {
    this.slots = new Slots(problem.device);
    this.assignment = new Int32Array(former.blocks.length).fill(-1);
    this.isTaken = new Uint8Array(this.slots.count);
    this.isScaled = Boolean(problem.architecture.lutBlock) !== Boolean(former.problem.architecture.lutBlock);
  }

  /** Seats all but the new blocks and the unlocked ones whose sites are gone. Those that can move least go first. */
  seatFormerBlocks(locked?: Uint8Array): void {
    const { problem, assignment } = this;
    const { fixed, given, device, chains, circuit } = problem;
    const seatAsIn = (placement: Placement, block: number): void =>
      this.take(block, placement.y[block] * device.width + placement.x[block], placement.subblock[block]);
    if (fixed) for (const block of fixedBlocks(problem)) seatAsIn(fixed, block);
    if (given) for (const block of this.former.preplaced) seatAsIn(given, block);
    const isChained = lockedOrChained(problem);
    const singles = [...assignment.keys()].filter((block) => !isChained[block] && this.formerPoint(block));
    const held = singles.filter((block) => locked?.[block]);
    const isHeld = ({ blocks }: Chain): boolean => blocks.some((block) => locked?.[block]);
    for (const block of held) this.stay(block);
    for (const block of held) this.seatNear(block);
    this.seatChains([...chains.filter(isHeld), ...chains.filter((chain) => !isHeld(chain))]);
    for (const block of singles) this.stay(block);
    for (const block of singles) if (isPad(circuit.kindOfBlock[block])) this.seatNear(block);
  }

  /** Gives a block without a slot the vacant one that is nearest to its former place, or else to its neighbours. */
  seatNear(block: number): void {
    if (this.assignment[block] >= 0) return;
    const { device } = this.problem;
    const [x, y] = this.formerPoint(block) ?? this.pointAmid([block]);
    const isOpen = (cell: number): boolean => this.isOpen(block, cell);
    const within = nearestCell(device, x, y, (cell) => isOpen(cell) && this.allows(block, cell));
    const cell = within >= 0 ? within : nearestCell(device, x, y, isOpen);
    if (cell >= 0) this.take(block, cell, this.former.solution.subblock[this.former.blocks[block]]);
  }

  /** Where a block was. A pad on the upper or right rim stays on that rim. */
  formerPoint(block: number): Point | undefined {
    const { problem, solution, blocks } = this.former;
    const old = blocks[block];
    if (old < 0 || solution.x[old] === UNPLACED) return undefined;
    const followsRim = isPad(problem.circuit.kindOfBlock[old]) && !problem.device.ringless;
    const along = (at: number, size: 'width' | 'height'): number => {
      const [last, formerLast] = [this.problem.device[size] - 1, problem.device[size] - 1];
      return this.isScaled || (followsRim && at === formerLast) ? Math.round((at * last) / formerLast) : at;
    };
    return [along(solution.x[old], 'width'), along(solution.y[old], 'height')];
  }

  private pointAmid(blocks: Iterable<number>): Point {
    const { circuit, device } = this.problem;
    const neighbours = [...blocks].flatMap((block) => neighboursOf(circuit.netlist, block));
    const points = neighbours.map((other) => this.formerPoint(other)).filter((point) => point !== undefined);
    return [median(points, ([x]) => x) ?? device.width / 2, median(points, ([, y]) => y) ?? device.height / 2];
  }

  private stay(block: number): void {
    const { device } = this.problem;
    const [x, y] = this.formerPoint(block) ?? [-1, -1];
    if (this.assignment[block] < 0 && siteTypeAt(device, x, y) >= 0 && this.isOpen(block, y * device.width + x))
      this.take(block, y * device.width + x, this.former.solution.subblock[this.former.blocks[block]]);
  }

  /** Where the first block of a chain would be if the others stayed. */
  private formerHead({ blocks, dx, dy }: Chain): Point | undefined {
    const member = blocks.findIndex((block) => this.formerPoint(block) !== undefined);
    const point = member < 0 ? undefined : this.formerPoint(blocks[member]);
    return point && [point[0] - member * dx, point[1] - member * dy];
  }

  private seatChains(chains: readonly Chain[]): void {
    const { problem, slots, assignment, isTaken } = this;
    const before = assignment.slice();
    const isOpen: Admits = (block, cell) => this.isOpen(block, cell);
    const seat = ({ blocks }: Chain, cells?: readonly number[]): boolean => {
      for (const [member, cell] of cells?.entries() ?? []) this.take(blocks[member], cell);
      return cells !== undefined;
    };
    const targetOf = (chain: Chain): Point => this.formerHead(chain) ?? this.pointAmid(chain.blocks);
    const displaced = chains.filter((chain) => {
      const head = this.formerHead(chain);
      return assignment[chain.blocks[0]] < 0 && !(head && seat(chain, chainCells(problem, chain, head, isOpen)));
    });
    const suits: Admits = (block, cell) => isOpen(block, cell) && this.allows(block, cell);
    if (
      longestFirst(displaced).every((chain) => seat(chain, nearestChainCells(problem, chain, targetOf(chain), suits)))
    )
      return;
    // The chains that stayed have left no line that is long enough, so all are laid anew.
    assignment.set(before);
    if (attempt(() => legalizeChains({ problem, slots, assignment }, targetOf)) instanceof InputError)
      assignment.set(before);
    isTaken.fill(0);
    for (const slot of assignment) if (slot >= 0) isTaken[slot] = 1;
  }

  private siteOf(cell: number): Uint8Array {
    return this.isTaken.subarray(this.slots.firstOfCell[cell], this.slots.firstOfCell[cell + 1]);
  }

  private isOpen(block: number, cell: number): boolean {
    const { firstOfCell } = this.slots;
    if (this.problem.device.typeOfCell[cell] !== this.problem.typeOfBlock[block]) return false;
    for (let slot = firstOfCell[cell]; slot < firstOfCell[cell + 1]; slot++) if (!this.isTaken[slot]) return true;
    return false;
  }

  private take(block: number, cell: number, preferred = 0): void {
    const site = this.siteOf(cell);
    const number = site[preferred] === 0 ? preferred : site.indexOf(0);
    if (number < 0) return;
    site[number] = 1;
    this.assignment[block] = this.slots.firstOfCell[cell] + number;
  }
}
