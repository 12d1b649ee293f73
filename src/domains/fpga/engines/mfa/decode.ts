import { pointOf } from '../../architecture/device.ts';
import { nearestCell } from '../../architecture/sites.ts';
import type { InitialPlacement } from '../../place/initial.ts';
import type { Assignment } from '../../place/slots.ts';
import type { PlacementSpins } from './spins.ts';

interface Decoded {
  /** It is always legal: a block whose likeliest slot is taken gets the nearest vacant one. */
  readonly assignment: Assignment;
  /** 1 for each block whose likeliest slot does not exist, or is the likeliest slot of another block too. */
  readonly clashes: Uint8Array;
}

/** Puts each block where it is likeliest to be. A locked block wins any conflict over a slot. */
export function decode({ problem, slots, locked }: InitialPlacement, { rows, columns, pads }: PlacementSpins): Decoded {
  const { typeOfBlock } = problem;
  const { device, firstOfCell } = slots;
  const wantedCell = new Int32Array(typeOfBlock.length);
  const wantedSlot = new Int32Array(typeOfBlock.length);
  rows.blocks.forEach((block, spin) => {
    const cell = (rows.spins.likeliest(spin) + 1) * device.width + columns.spins.likeliest(spin) + 1;
    wantedCell[block] = cell;
    wantedSlot[block] = firstOfCell[cell + 1] > firstOfCell[cell] ? firstOfCell[cell] : -1;
  });
  pads.blocks.forEach((block, spin) => {
    const slot = pads.slotOfState[pads.spins.likeliest(spin)];
    wantedCell[block] = slots.y[slot] * device.width + slots.x[slot];
    wantedSlot[block] = slot;
  });
  const owners = new Int32Array(slots.count).fill(-1);
  wantedSlot.forEach((slot, block) => {
    if (slot >= 0 && (owners[slot] < 0 || locked[block])) owners[slot] = block;
  });
  const vacancyIn = (cell: number): number => {
    for (let slot = firstOfCell[cell]; slot < firstOfCell[cell + 1]; slot++) if (owners[slot] < 0) return slot;
    return -1;
  };
  const clashes = new Uint8Array(typeOfBlock.length);
  const assignment = wantedSlot.map((wanted, block) => {
    if (wanted >= 0 && owners[wanted] === block) return wanted;
    clashes[block] = 1;
    if (wanted >= 0) clashes[owners[wanted]] = 1;
    const fits = (cell: number): boolean => device.typeOfCell[cell] === typeOfBlock[block] && vacancyIn(cell) >= 0;
    const slot = vacancyIn(nearestCell(device, ...pointOf(device, wantedCell[block]), fits));
    owners[slot] = block;
    return slot;
  });
  return { assignment, clashes };
}
