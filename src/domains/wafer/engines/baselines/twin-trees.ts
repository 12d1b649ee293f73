// A mosaic floorplan as the two trees that twin binary sequences encode (Young, Chu and Shen, 2003).

const NONE = -1;
const LEFT = 0;
const RIGHT = 1;

/** A binary tree whose nodes are numbered in inorder, which rotations keep. */
class Tree {
  /** The left child of node n is at 2n, its right child at 2n + 1. */
  readonly children: Int32Array;
  readonly parent: Int32Array;
  /** The lowest and the highest number in each subtree. */
  readonly first: Int32Array;
  readonly last: Int32Array;

  constructor(readonly all: Int32Array) {
    const count = all.length / 5;
    this.children = all.subarray(0, 2 * count).fill(NONE);
    this.parent = all.subarray(2 * count, 3 * count).fill(NONE);
    this.first = all.subarray(3 * count, 4 * count);
    this.last = all.subarray(4 * count);
  }

  attach(parent: number, side: number, child: number): void {
    if (parent !== NONE) this.children[2 * parent + side] = child;
    if (child !== NONE) this.parent[child] = parent;
  }

  /** Updates the range of a node's subtree from those of its children. */
  span(node: number): void {
    const left = this.children[2 * node];
    const right = this.children[2 * node + 1];
    this.first[node] = left === NONE ? node : this.first[left];
    this.last[node] = right === NONE ? node : this.last[right];
  }

  /** Rotates a node above its parent, and returns whether no subtree lay between them. If so, their label flips. */
  lift(node: number): boolean {
    const above = this.parent[node];
    const side = node < above ? LEFT : RIGHT;
    const inner = this.children[2 * node + 1 - side];
    const top = this.parent[above];
    this.attach(top, above < top ? LEFT : RIGHT, node);
    this.attach(above, side, inner);
    this.attach(node, 1 - side, above);
    this.span(above);
    this.span(node);
    return inner === NONE;
  }
}

/**
 * The rooms run from the top left to the bottom right, and one wall lies between each and the next. The first tree
 * hangs from the bottom left corner and the second from the top right; their labellings are complements.
 */
export class TwinTrees {
  readonly all: Int32Array;
  /** The lower left corner of each room, after `realize`. */
  readonly x: Int32Array;
  readonly y: Int32Array;
  width = 0;
  height = 0;
  private readonly trees: readonly [Tree, Tree];
  /** Wall n + 1 follows room n. The first and the last are the outline's. */
  private readonly walls: Int32Array;

  /** The floorplan begins as a grid with `perRow` rooms in each row. */
  constructor(
    private readonly count: number,
    perRow: number,
  ) {
    this.all = new Int32Array(10 * count);
    this.trees = [new Tree(this.all.subarray(0, 5 * count)), new Tree(this.all.subarray(5 * count))];
    this.x = new Int32Array(count);
    this.y = new Int32Array(count);
    this.walls = new Int32Array(count + 1);
    const [lower, upper] = this.trees;
    for (let start = 0; start < count; start += perRow) {
      const end = Math.min(start + perRow, count) - 1;
      if (start > 0) lower.attach(start, LEFT, start - perRow);
      if (start > 0) upper.attach(start - 1, RIGHT, end);
      for (let room = start; room < end; room++) {
        lower.attach(room, RIGHT, room + 1);
        upper.attach(room + 1, LEFT, room);
      }
      for (let room = start; room <= end; room++) {
        lower.first[room] = room === start ? 0 : room;
        lower.last[room] = end;
        upper.first[room] = start;
        upper.last[room] = room === end ? count - 1 : room;
      }
    }
  }

  /** Rotates one tree at a room, unless that is the root. If a wall turns, the other tree is rotated to agree. */
  rotate(which: number, room: number): boolean {
    const tree = this.trees[which];
    const twin = this.trees[1 - which];
    const above = tree.parent[room];
    if (above === NONE) return false;
    if (!tree.lift(room)) return true;
    // In the twin, `above` is the descendant of `room` that lies next to it, and must become its ancestor.
    const side = above < room ? LEFT : RIGHT;
    while (!twin.lift(twin.children[2 * room + side]));
    return true;
  }

  /** Packs rooms of the given sizes towards the lower left. */
  realize(widths: Int32Array, heights: Int32Array): void {
    const { count, walls, x, y } = this;
    const [lower, upper] = this.trees;
    walls.fill(0);
    for (let room = 0; room < count; room++) {
      x[room] = walls[lower.first[room]];
      const right = upper.last[room] + 1;
      walls[right] = Math.max(walls[right], x[room] + widths[room]);
    }
    this.width = walls[count];
    walls.fill(0);
    for (let room = count - 1; room >= 0; room--) {
      y[room] = walls[lower.last[room] + 1];
      const top = upper.first[room];
      walls[top] = Math.max(walls[top], y[room] + heights[room]);
    }
    this.height = walls[0];
  }
}
