import type { Restrictions } from '../../../core/contracts/constraints.ts';
import { InputError, quote } from '../../../core/errors.ts';
import { regionIndex, UNRESTRICTED } from '../../../core/restrictions.ts';
import { holdsSite } from '../architecture/sites.ts';
import type { Chain, FpgaProblem } from '../model.ts';
import { type Admits, chainCells, longestFirst, nearestChainCells, stackChains } from '../place/chains.ts';
import type { Assignment, Slots } from './slots.ts';

/**
 * Gives the blocks of each chain that has no slots yet a line of vacant ones, in place, as near as can be to where
 * `wish` wants its first block. A chain with a block that has a slot already goes through that slot.
 */
export function seatChains(
  problem: FpgaProblem,
  slots: Slots,
  assignment: Assignment,
  wish: (chain: Chain) => readonly [number, number],
  { regions = [] }: Restrictions = UNRESTRICTED,
): void {
  if (problem.chains.length === 0) return;
  const { device, circuit } = problem;
  const regionOfBlock = regionIndex(assignment.length, regions);
  const occupants = slots.occupants(assignment);
  const isIn = (region: number, cell: number): boolean =>
    holdsSite(regions[region].box, cell % device.width, Math.floor(cell / device.width));
  const admits = (block: number, cell: number): boolean => {
    const slot = slots.firstOfCell[cell];
    if (assignment[block] >= 0) return assignment[block] === slot;
    return occupants[slot] < 0 && (regionOfBlock[block] < 0 || isIn(regionOfBlock[block], cell));
  };
  // The blocks of regions are seated later, and may need all of their room.
  const spares = (block: number, cell: number): boolean =>
    admits(block, cell) && (regionOfBlock[block] >= 0 || regions.every((_, region) => !isIn(region, cell)));
  const nearest = (chain: Chain, test: Admits): number[] | undefined =>
    nearestChainCells(problem, chain, wish(chain), test);
  const seat = ({ blocks }: Chain, cells: readonly number[]): void => {
    blocks.forEach((block, member) => {
      assignment[block] = slots.firstOfCell[cells[member]];
      occupants[assignment[block]] = block;
    });
  };
  const nameOf = ({ blocks }: Chain): string => quote(circuit.netlist.blockNames[blocks[0]]);

  const free = longestFirst(problem.chains).filter((chain) => {
    const member = chain.blocks.findIndex((block) => assignment[block] >= 0);
    if (member < 0) return true;
    const slot = assignment[chain.blocks[member]];
    const cells = chainCells(
      problem,
      chain,
      slots.x[slot] - member * chain.dx,
      slots.y[slot] - member * chain.dy,
      admits,
    );
    if (!cells) throw new InputError(`the carry chain of ${nameOf(chain)} is locked where it cannot stand in line`);
    seat(chain, cells);
    return false;
  });
  const stranded = free.find((chain) => {
    const cells = nearest(chain, spares) ?? nearest(chain, admits);
    if (cells) seat(chain, cells);
    return !cells;
  });
  if (!stranded) return;
  // Chains that go where they like leave gaps too short for the rest.
  for (const block of free.flatMap(({ blocks }) => [...blocks])) {
    occupants[assignment[block]] = -1;
    assignment[block] = -1;
  }
  const stacked = stackChains(problem, free, admits);
  if (!stacked)
    throw new InputError(`the constraints leave no line of sites for the carry chain of ${nameOf(stranded)}`);
  for (const [chain, cells] of stacked) seat(chain, cells);
}
