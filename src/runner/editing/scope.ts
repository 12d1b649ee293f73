import { blockFlags } from '../../core/block-set.ts';
import type { Layout } from '../../core/contracts/editing.ts';
import { centreOf, isPlaced } from '../../core/layout.ts';
import { type Connectivity, indicesWhere, neighboursOf } from '../../core/netlist.ts';
import { type Design, layoutOf } from '../design.ts';
import { areaViolations, assess, touches } from './assess.ts';
import type { Draft } from './draft.ts';

/** What a re-optimization may move: everything, the surroundings of the edits, or the given blocks. */
export type Scope = 'all' | 'edits' | Int32Array;

/** The radii are in mean block sides, at a shake of 0. A shake of 1 triples them. */
const RADIUS_AROUND_EDIT = 3;
const RADIUS_ALONG_PULL = 1;

/** A grid of squares about the size of a block, in which discs can be marked. */
class Marks {
  readonly pitch: number;
  private readonly marked = new Set<number>();

  constructor(private readonly layout: Layout) {
    const { boxes } = layout;
    let area = 0;
    let count = 0;
    for (let at = 0; at < boxes.length; at += 4) {
      area += boxes[at + 2] * boxes[at + 3];
      count += Number(boxes[at + 2] > 0);
    }
    this.pitch = Math.sqrt(area / count) || 1;
  }

  mark(page: number, x: number, y: number, radius: number): void {
    const reach = Math.floor(radius);
    for (let up = -reach; up <= reach; up++) {
      const across = Math.floor(Math.sqrt(radius * radius - up * up));
      for (let right = -across; right <= across; right++)
        this.marked.add(this.keyOf(page, x + right * this.pitch, y + up * this.pitch));
    }
  }

  covers(block: number): boolean {
    const { layout } = this;
    return this.marked.has(this.keyOf(layout.pages[block], centreOf(layout, block, 0), centreOf(layout, block, 1)));
  }

  private keyOf(page: number, x: number, y: number): number {
    return (page * 2 ** 16 + Math.floor(y / this.pitch)) * 2 ** 16 + Math.floor(x / this.pitch);
  }
}

/**
 * Frees the blocks near an edited block, those wired to it, and a corridor between the two. The corridor is needed on
 * a full device, where a block that was pushed far away can only come back by shifting a line of others.
 */
function freeSurroundings(
  netlist: Connectivity,
  layout: Layout,
  edits: Int32Array,
  shake: number,
  free: Uint8Array,
): void {
  const marks = new Marks(layout);
  const widening = 1 + 2 * shake;
  for (const block of edits) {
    free[block] = 1;
    if (!isPlaced(layout, block)) continue;
    const page = layout.pages[block];
    const [x, y] = [0, 1].map((axis) => centreOf(layout, block, axis));
    const halfSide = Math.max(layout.boxes[4 * block + 2], layout.boxes[4 * block + 3]) / marks.pitch / 2;
    marks.mark(page, x, y, RADIUS_AROUND_EDIT * widening + halfSide);
    const neighbours = neighboursOf(netlist, block).filter((other) => isPlaced(layout, other));
    if (neighbours.length === 0) continue;
    for (const other of neighbours) free[other] = 1;
    const [pullX, pullY] = [0, 1].map(
      (axis) => neighbours.reduce((sum, other) => sum + centreOf(layout, other, axis), 0) / neighbours.length,
    );
    const steps = Math.ceil((Math.abs(pullX - x) + Math.abs(pullY - y)) / marks.pitch);
    for (let step = 1; step <= steps; step++)
      marks.mark(
        page,
        x + ((pullX - x) * step) / steps,
        y + ((pullY - y) * step) / steps,
        RADIUS_ALONG_PULL * widening,
      );
  }
  for (let block = 0; block < free.length; block++) if (marks.covers(block)) free[block] = 1;
}

/**
 * The blocks that a re-optimization must leave alone. Blocks with a violation are always freed, as are those in an
 * area whose constraint is broken.
 */
export function outsideScope(design: Design, draft: Draft, scope: Scope, shake: number): Int32Array {
  if (scope === 'all') return new Int32Array();
  const { netlist } = design;
  const { solution, constraints } = draft;
  const layout = layoutOf(design, solution);
  const violating = Int32Array.from(assess(design, solution, constraints).violations.flatMap(({ blocks }) => blocks));
  const free = blockFlags(netlist.blockCount, violating, scope === 'edits' ? new Int32Array() : scope);
  if (scope === 'edits')
    freeSurroundings(netlist, layout, Int32Array.from([...draft.edited, ...violating]), shake, free);
  for (const { area } of areaViolations(design, solution, constraints)) {
    for (let block = 0; block < free.length; block++) if (touches(area, layout, block)) free[block] = 1;
  }
  return indicesWhere(free.length, (block) => !free[block]);
}
