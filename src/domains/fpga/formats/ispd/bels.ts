// The contest numbers the places of a slice by resource: LUTs from 0 to 15, and flip-flops from 0 to 15.
import type { Part } from '../../architecture/block-graph.ts';
import { FLIP_FLOP, LUT } from './fabric.ts';

/** A LUT that takes a whole element is at its odd place. */
export function belOf(part: Part): number {
  const { parent } = part;
  if (!parent) return 0;
  if (parent.type.name === LUT) return 2 * parent.index + (part.type.count === 2 ? part.index : 1);
  if (parent.parent?.type.name === FLIP_FLOP)
    return 2 * (parent.parent.index * part.type.count + part.index) + parent.index;
  return parent.index;
}
