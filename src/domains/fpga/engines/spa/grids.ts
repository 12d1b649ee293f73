import { positionsIn } from '../../../../core/lists.ts';
import type { Slots } from '../../place/slots.ts';

/** The slots of one site type as a dense rectangle of cells, over which displacement patterns are laid. */
export interface Grid {
  /** Its cells are `firstCell + row * columns + column`. */
  readonly firstCell: number;
  readonly columns: number;
  readonly rows: number;
  /** A ring is one row whose ends meet. */
  readonly ring: boolean;
  /** These convert a range limit in sites into one in cells. */
  readonly columnsPerSite: number;
  readonly rowsPerSite: number;
}

export interface Grids {
  readonly grids: readonly Grid[];
  /** -1 where a compressed grid has a hole. */
  readonly slotOfCell: Int32Array;
  readonly cellOfSlot: Int32Array;
}

type Shape = Omit<Grid, 'firstCell'> & { cellOf(slot: number): number };

/** The distance of a slot along the device's edge, anticlockwise from the lower left corner, or -1 inside. */
function alongEdge({ x, y, device }: Slots, slot: number): number {
  const right = device.width - 1;
  const top = device.height - 1;
  if (y[slot] === 0 || x[slot] === right) return x[slot] + y[slot];
  return y[slot] === top || x[slot] === 0 ? 2 * (right + top) - x[slot] - y[slot] : -1;
}

function ringOf(slots: Slots, members: Int32Array): Shape {
  const order = members.toSorted((a, b) => alongEdge(slots, a) - alongEdge(slots, b) || a - b);
  const cellOfSlot = new Map(Array.from(order, (slot, cell) => [slot, cell]));
  const cellOf = (slot: number): number => cellOfSlot.get(slot) ?? 0;
  const columnsPerSite = members.length / (2 * (slots.device.width + slots.device.height - 4));
  return { columns: members.length, rows: 1, ring: true, columnsPerSite, rowsPerSite: 0, cellOf };
}

/** Ranks the coordinates that occur. `perSite` is the number of ranks for each site between the first and the last. */
function compress(
  along: Int16Array,
  members: Int32Array,
  size: number,
): { rank: Int32Array; count: number; perSite: number } {
  const used = new Uint8Array(size);
  for (const slot of members) used[along[slot]] = 1;
  const rank = new Int32Array(size);
  let count = 0;
  for (let at = 0; at < size; at++) if (used[at]) rank[at] = count++;
  return { rank, count, perSite: count > 1 ? (count - 1) / (used.lastIndexOf(1) - used.indexOf(1)) : 0 };
}

/** Leaves out the columns and rows without a site of the type. The slots of a site lie side by side. */
function compressedGridOf(slots: Slots, members: Int32Array, capacity: number): Shape {
  const { width, height } = slots.device;
  const across = compress(slots.x, members, width);
  const up = compress(slots.y, members, height);
  const columns = across.count * capacity;
  const cellOf = (slot: number): number =>
    up.rank[slots.y[slot]] * columns + across.rank[slots.x[slot]] * capacity + slots.subblockOf(slot);
  const columnsPerSite = across.perSite * capacity;
  return { columns, rows: up.count, ring: false, columnsPerSite, rowsPerSite: up.perSite, cellOf };
}

export function gridsOf(slots: Slots): Grids {
  const grids: Grid[] = [];
  const cellOfSlot = new Int32Array(slots.count);
  let firstCell = 0;
  slots.device.siteTypes.forEach(({ capacity }, type) => {
    const members = slots.ofType(type);
    if (members.length === 0) return;
    const onEdge = !slots.device.ringless && members.every((slot) => alongEdge(slots, slot) >= 0);
    const { cellOf, ...shape } = onEdge ? ringOf(slots, members) : compressedGridOf(slots, members, capacity);
    for (const slot of members) cellOfSlot[slot] = firstCell + cellOf(slot);
    grids.push({ ...shape, firstCell });
    firstCell += shape.columns * shape.rows;
  });
  return { grids, slotOfCell: positionsIn(cellOfSlot, firstCell), cellOfSlot };
}
