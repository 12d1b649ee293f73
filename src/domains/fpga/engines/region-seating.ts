import type { Restrictions } from '../../../core/contracts/constraints.ts';
import { InputError, quote } from '../../../core/errors.ts';
import { indicesWhere } from '../../../core/netlist.ts';
import { countOf } from '../../../core/text.ts';
import { holdsSite } from '../architecture/sites.ts';
import type { FpgaProblem } from '../model.ts';
import type { Assignment, Slots } from './slots.ts';

/** The slots of one type in one region. Those before `next` are known to be taken. */
interface Pool {
  readonly slots: Int32Array;
  next: number;
}

/**
 * Gives each block of a region that has no slot yet one inside it, in place. Where regions overlap, others move aside
 * within their own, so this fails only if no seating exists.
 */
export function seatInRegions(
  { typeOfBlock, device }: FpgaProblem,
  slots: Slots,
  assignment: Assignment,
  { regions = [], locked }: Restrictions,
): Assignment {
  if (regions.length === 0) return assignment;
  const occupants = slots.occupants(assignment);
  const poolOfBlock = new Map<number, Pool>();
  for (const { box, blocks } of regions) {
    const inside = indicesWhere(slots.count, (slot) => holdsSite(box, slots.x[slot], slots.y[slot]));
    const pools = device.siteTypes.map((_, type) => ({
      slots: inside.filter((slot) => slots.type[slot] === type),
      next: 0,
    }));
    for (const block of blocks) if (!locked?.[block]) poolOfBlock.set(block, pools[typeOfBlock[block]]);
  }

  const seat = (block: number, visited: Set<Pool>): boolean => {
    const pool = poolOfBlock.get(block);
    if (!pool || visited.has(pool)) return false;
    visited.add(pool);
    while (pool.next < pool.slots.length && occupants[pool.slots[pool.next]] >= 0) pool.next++;
    const slot = pool.slots.at(pool.next) ?? pool.slots.find((taken) => seat(occupants[taken], visited));
    if (slot === undefined) return false;
    occupants[slot] = block;
    assignment[block] = slot;
    return true;
  };

  for (const { name, blocks } of regions) {
    const homeless = blocks.find((block) => assignment[block] < 0 && !seat(block, new Set()));
    if (homeless === undefined) continue;
    const type = typeOfBlock[homeless];
    const needed = countOf(
      blocks.filter((block) => typeOfBlock[block] === type).length,
      `${device.siteTypes[type].name} block`,
    );
    const room = countOf(poolOfBlock.get(homeless)?.slots.length ?? 0, 'place');
    throw new InputError(
      `the region ${quote(name)} has no room for its ${needed}: it has ${room}, less any that locks and other regions need`,
    );
  }
  return assignment;
}
