// The normalized Polish expressions of Wong and Liu (DAC 1986), with their three moves and a swap of any two blocks.
import { type Axis, axisOf, byCentre } from '../../../../algorithms/packing/compaction.ts';
import type { Random } from '../../../../core/random.ts';
import type { Floorplan } from '../../model.ts';

/** An operand is the number of a block. The operators put the second subtree right of the first, or above it. */
export const BESIDE = -1;
const ABOVE = -2;

export class Expression {
  private readonly saved: Int32Array;
  /** The first and last token that the last move changed. */
  first = 0;
  last: number;

  constructor(readonly tokens: Int32Array) {
    this.saved = tokens.slice();
    this.last = tokens.length - 1;
  }

  keep(): void {
    for (let at = this.first; at <= this.last; at++) this.saved[at] = this.tokens[at];
  }

  undo(): void {
    for (let at = this.first; at <= this.last; at++) this.tokens[at] = this.saved[at];
  }

  /** Makes one random move. With fewer than two blocks there is none, and this would never return. */
  move(random: Random): void {
    for (let done = false; !done; ) {
      const at = random.below(this.tokens.length);
      const kind = random.below(4);
      if (kind === 0) done = this.swapOperands(at, this.nextOperand(at));
      else if (kind === 1) done = this.swapOperands(at, random.below(this.tokens.length));
      else done = kind === 2 ? this.complementChain(at) : this.swapOperator(at);
    }
  }

  private nextOperand(at: number): number {
    return this.tokens.findIndex((token, index) => index > at && token >= 0);
  }

  private swapOperands(one: number, other: number): boolean {
    return other >= 0 && other !== one && this.tokens[one] >= 0 && this.tokens[other] >= 0 && this.exchange(one, other);
  }

  private complementChain(at: number): boolean {
    const { tokens } = this;
    if (tokens[at] >= 0 || tokens[at - 1] < 0) return false;
    this.first = at;
    for (let next = at; tokens[next] < 0; next++) {
      tokens[next] = tokens[next] === BESIDE ? ABOVE : BESIDE;
      this.last = next;
    }
    return true;
  }

  /** Swaps an operator with the operand next to it, if the expression stays well formed and normalized. */
  private swapOperator(at: number): boolean {
    const { tokens } = this;
    if (at + 1 >= tokens.length || tokens[at] < 0 === tokens[at + 1] < 0) return false;
    if (tokens[at] < 0) return tokens[at + 2] !== tokens[at] && this.exchange(at, at + 1);
    let parts = 0;
    for (let earlier = 0; earlier < at; earlier++) parts += tokens[earlier] < 0 ? -1 : 1;
    return parts >= 2 && tokens[at - 1] !== tokens[at + 1] && this.exchange(at, at + 1);
  }

  private exchange(one: number, other: number): true {
    const token = this.tokens[one];
    this.tokens[one] = this.tokens[other];
    this.tokens[other] = token;
    this.first = Math.min(one, other);
    this.last = Math.max(one, other);
    return true;
  }
}

/** Finds the place in a sorted list at which a straight cut crosses the blocks least. The middle wins a tie. */
function bestCut(blocks: readonly number[], { start, size }: Axis): { at: number; crossing: number } {
  const lowestFrom = blocks.map((block) => start[block]);
  for (let at = blocks.length - 2; at >= 0; at--) lowestFrom[at] = Math.min(lowestFrom[at], lowestFrom[at + 1]);
  let best = { at: 1, crossing: Number.POSITIVE_INFINITY };
  for (let at = 1, highest = Number.NEGATIVE_INFINITY; at < blocks.length; at++) {
    highest = Math.max(highest, start[blocks[at - 1]] + size[blocks[at - 1]]);
    const crossing = (Math.max(highest - lowestFrom[at] - 1e-6, 0) + 1e-9) / Math.min(at, blocks.length - at);
    if (crossing < best.crossing) best = { at, crossing };
  }
  return best;
}

/** Cuts a layout recursively into the expression that is most like it. A slicing layout gives its own expression. */
export function expressionOf(plan: Floorplan): Expression {
  const slice = (blocks: readonly number[]): number[] => {
    if (blocks.length === 1) return [...blocks];
    const [across, up] = [axisOf(plan, 0), axisOf(plan, 1)].map((axis) => {
      const compare = byCentre(axis);
      const sorted = blocks.toSorted((a, b) => compare(a, b) || a - b);
      return { sorted, ...bestCut(sorted, axis) };
    });
    const [{ sorted, at }, operator] = across.crossing <= up.crossing ? [across, BESIDE] : [up, ABOVE];
    return joined(slice(sorted.slice(0, at)), slice(sorted.slice(at)), operator);
  };
  return new Expression(Int32Array.from(slice([...plan.x.keys()])));
}

/**
 * Joins two expressions. If the second ends in the same operator, the tree is rotated to keep the result normalized.
 */
function joined(first: readonly number[], second: readonly number[], operator: number): number[] {
  if (second.at(-1) !== operator) return [...first, ...second, operator];
  let split = second.length - 1;
  for (let needed = 1; needed > 0; ) needed += second[--split] < 0 ? 1 : -1;
  return [...joined(first, second.slice(0, split), operator), ...second.slice(split)];
}
