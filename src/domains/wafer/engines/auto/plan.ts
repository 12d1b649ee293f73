export const MAX_ROWS = 48;

/** The joints: where a kernel lies relative to the one before it in its row. */
export const BESIDE = 0;
export const ABOVE = 1;
export const BELOW = 2;

const KERNEL_FIELDS = 12;

export function planSize(kernelCount: number): number {
  return KERNEL_FIELDS * kernelCount + 3 * MAX_ROWS + 3;
}

/**
 * A plan is a placement in rows of alternating direction. A row is a sequence of columns, and a column is one kernel or
 * a stack. All its fields are views of the array `all`, so one copy saves, restores or shares it.
 */
export type Plan = ReturnType<typeof createPlan>;

export function createPlan(kernelCount: number) {
  const all = new Int32Array(planSize(kernelCount));
  let used = 0;
  const take = (length = kernelCount): Int32Array => {
    used += length;
    return all.subarray(used - length, used);
  };
  return {
    all,
    /** The kernel and the joint at each position of the sequence. */
    order: take(),
    joint: take(),
    /** Each kernel's execution and shape. A block's convolutions between its first and last use `cMax`. */
    h: take(),
    w: take(),
    cIn: take(),
    cOut: take(),
    cMax: take(),
    rotated: take(),
    width: take(),
    height: take(),
    /** The height that a kernel's column allows it, and a hash of the column that it was last sized for. */
    room: take(),
    fittedFor: take(),
    /** Row r holds the positions from `rowStart[r]` up to `rowStart[r + 1]`. */
    rowStart: take(MAX_ROWS + 1),
    rowHeight: take(MAX_ROWS),
    /** How far a row's start is shifted from the end of the row below. */
    rowShift: take(MAX_ROWS),
    /** These two hold one number each. `floor` is the y of the first row. */
    rowCount: take(1),
    floor: take(1),
  };
}

export function setProtocol(plan: Plan, kernel: number, h: number, w: number, cIn: number, cOut: number): void {
  plan.h[kernel] = h;
  plan.w[kernel] = w;
  plan.cIn[kernel] = cIn;
  plan.cOut[kernel] = cOut;
}

export function rowAt({ rowStart }: Plan, place: number): number {
  let row = 0;
  while (rowStart[row + 1] <= place) row++;
  return row;
}

/** The position after the column that begins at `first`, in a row that ends at `end`. */
export function columnEnd({ joint }: Plan, first: number, end: number): number {
  let place = first + 1;
  while (place < end && joint[place] !== BESIDE) place++;
  return place;
}
