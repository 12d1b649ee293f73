import { type Box, clamp } from '../../core/geometry.ts';
import { accumulate } from '../../core/netlist.ts';

const BOXES_PER_BIN = 2;

/**
 * Marks each box that overlaps another by more than `tolerance`. `boxes` has the x, y, width and height of each. For
 * many boxes this is faster than a search for each in a `BoxIndex`, because it goes through them bin by bin.
 */
export function markOverlapping(bounds: Box, boxes: Float64Array, tolerance: number): Uint8Array {
  const count = boxes.length / 4;
  const side = Math.ceil(Math.sqrt(count / BOXES_PER_BIN));
  const columnAt = (x: number): number => clamp(((x - bounds.x) / bounds.width) * side, 0, side - 1) | 0;
  const rowAt = (y: number): number => clamp(((y - bounds.y) / bounds.height) * side, 0, side - 1) | 0;
  const forEachBin = (visit: (bin: number, box: number) => void): void => {
    for (let box = 0, at = 0; box < count; box++, at += 4) {
      const first = columnAt(boxes[at]);
      const last = columnAt(boxes[at] + boxes[at + 2]);
      for (let row = rowAt(boxes[at + 1]), top = rowAt(boxes[at + 1] + boxes[at + 3]); row <= top; row++)
        for (let column = first; column <= last; column++) visit(row * side + column, box);
    }
  };
  const start = new Int32Array(side * side + 1);
  forEachBin((bin) => start[bin + 1]++);
  const next = accumulate(start).slice();
  const members = new Int32Array(start[side * side]);
  forEachBin((bin, box) => {
    members[next[bin]++] = box;
  });

  const meet = (one: number, other: number): boolean =>
    boxes[one] < boxes[other] + boxes[other + 2] - tolerance && boxes[other] < boxes[one] + boxes[one + 2] - tolerance;
  const marks = new Uint8Array(count);
  for (let bin = 0; bin < side * side; bin++) {
    for (let at = start[bin]; at < start[bin + 1]; at++) {
      const box = members[at];
      for (let other = start[bin]; other < start[bin + 1] && !marks[box]; other++)
        if (other !== at && meet(4 * box, 4 * members[other]) && meet(4 * box + 1, 4 * members[other] + 1))
          marks[box] = 1;
    }
  }
  return marks;
}
