// Makes and reads the layouts through which the runner sees every domain.
import { blockSet } from './block-set.ts';
import type { Canvas, Layout, Placement } from './contracts/editing.ts';
import type { Box } from './geometry.ts';
import { oncePer } from './memo.ts';

/** A canvas of one page, on which every block is free to move by itself. */
export function plainCanvas(unit: string, step = 1): Canvas {
  return { unit, step, pageTitles: [], fixed: new Int32Array(), preplaced: [], rigidGroups: [] };
}

/** A layout of one page, whose blocks are all upright and have no alternatives. */
export function plainLayout(boxes: Float64Array): Layout {
  const count = boxes.length / 4;
  return { boxes, pages: new Uint16Array(count), orientations: new Uint8Array(count), choices: [] };
}

/** The same, with the box of each block taken from a function. */
export function layoutOfBoxes(count: number, boxOfBlock: (block: number) => Box): Layout {
  const boxes = new Float64Array(4 * count);
  for (let block = 0; block < count; block++) {
    const { x, y, width, height } = boxOfBlock(block);
    boxes[4 * block] = x;
    boxes[4 * block + 1] = y;
    boxes[4 * block + 2] = width;
    boxes[4 * block + 3] = height;
  }
  return plainLayout(boxes);
}

export function isPlaced({ boxes }: Pick<Layout, 'boxes'>, block: number): boolean {
  return !Number.isNaN(boxes[4 * block]);
}

export function boxOf({ boxes }: Pick<Layout, 'boxes'>, block: number): Box {
  return { x: boxes[4 * block], y: boxes[4 * block + 1], width: boxes[4 * block + 2], height: boxes[4 * block + 3] };
}

/** The centre of a block along x (axis 0) or y (axis 1). */
export function centreOf({ boxes }: Layout, block: number, axis: number): number {
  return boxes[4 * block + axis] + boxes[4 * block + 2 + axis] / 2;
}

export function placementOf(layout: Layout, block: number): Placement {
  const { pages, orientations, choices } = layout;
  const box = boxOf(layout, block);
  return { block, box, page: pages[block], orientation: orientations[block], choice: choices[block] ?? '' };
}

/** Whether a block has another place, shape or orientation in the second layout. */
export function liesElsewhere(one: Layout, other: Layout, block: number): boolean {
  for (let at = 4 * block; at < 4 * block + 4; at++) if (!Object.is(one.boxes[at], other.boxes[at])) return true;
  return one.pages[block] !== other.pages[block] || one.orientations[block] !== other.orientations[block];
}

/** Whether the two layouts differ in anything that they say of a block. */
export function differs(one: Layout, other: Layout, block: number): boolean {
  return liesElsewhere(one, other, block) || (one.choices.length > 0 && one.choices[block] !== other.choices[block]);
}

/** Every edit asks this, so the arrays are compared one by one. */
function compare(one: Layout, other: Layout): Int32Array {
  const found: number[] = [];
  const { boxes, pages, orientations, choices } = one;
  for (let at = 0; at < boxes.length; at++)
    if (boxes[at] !== other.boxes[at] && !Object.is(boxes[at], other.boxes[at])) found.push(at >> 2);
  for (let block = 0; block < pages.length; block++)
    if (pages[block] !== other.pages[block] || orientations[block] !== other.orientations[block]) found.push(block);
  for (let block = 0; block < choices.length; block++) if (choices[block] !== other.choices[block]) found.push(block);
  return blockSet(found);
}

const comparedWith = oncePer((one: Layout) => oncePer((other: Layout) => compare(one, other)));

/** The blocks of which two layouts say different things. An edit and its record in the history share the answer. */
export function differingBlocks(one: Layout, other: Layout): Int32Array {
  return comparedWith(one)(other);
}
