import { BoxIndex } from '../../../../algorithms/packing/box-index.ts';
import { exponentialQuantiles } from '../../../../algorithms/search/cooling.ts';
import { clamp } from '../../../../core/geometry.ts';
import { MIRRORED_X, MIRRORED_Y } from '../../../../core/orientation.ts';
import type { Random } from '../../../../core/random.ts';
import { indexOfBoxes } from '../../shapes.ts';
import { closedToCells } from '../legalize.ts';
import { boxOfEdges } from '../legalize-macros.ts';
import { mirrorsOf } from '../task.ts';
import type { Cost } from '../wires.ts';
import type { Coarse } from './coarse.ts';

const QUANTILES = exponentialQuantiles(4096);
const SHIFTS = 0.6;
const SWAPS = 0.3;
const CLUSTER_SWAPS = 0.1;
/** The range limit of shifts adapts so that this share of them is accepted. */
const TARGET_ACCEPTANCE = 0.3;
/** A macro looks for a swap partner within this multiple of its own size. */
const SWAP_REACH = 3;
/** An overlap costs its area divided by the side of the mean macro, plus this share of its depth. */
const DEPTH_WEIGHT = 0.5;

class RangeLimit {
  private tried = 0;
  private accepted = 0;

  constructor(
    public length: number,
    private readonly least: number,
    private readonly most: number,
  ) {}

  note(wasAccepted: boolean): void {
    this.accepted += Number(wasAccepted);
    if (++this.tried < 200) return;
    this.length = clamp(this.length * (1 - TARGET_ACCEPTANCE + this.accepted / this.tried), this.least, this.most);
    this.tried = 0;
    this.accepted = 0;
  }
}

/** Shifts, swaps and mirrors macros, and shifts and swaps clusters, by Metropolis's rule. */
export class Mover {
  /** The side of the mean macro, or of the mean cluster if there are no macros. */
  readonly side: number;
  temperature = 0;
  /** The cost of a unit of overlap. If it is infinite, no move creates any. */
  overlapWeight = 0;
  private readonly index: BoxIndex;
  private readonly closed: BoxIndex;
  private readonly macroRange: RangeLimit;
  private readonly clusterRange: RangeLimit;

  constructor(
    private readonly coarse: Coarse,
    private readonly cost: Cost,
    private readonly random: Random,
  ) {
    const { lattice, macroCount, nodeCount, sizes, task } = coarse;
    const { extent, obstacles, steps } = lattice;
    const { core } = task.problem;
    const counted = macroCount || nodeCount;
    let sides = 0;
    for (let node = 0; node < counted; node++) sides += Math.sqrt(sizes[2 * node] * sizes[2 * node + 1]);
    this.side = sides / counted || core.width;
    this.index = new BoxIndex(boxOfEdges([0, 0, extent[0], extent[1]]), macroCount + obstacles.length);
    for (let node = 0; node < macroCount; node++) this.enter(node);
    for (const [at, [x, y, right, top]] of obstacles.entries())
      this.index.add(macroCount + at, x, y, right - x, top - y);
    this.closed = indexOfBoxes(core, closedToCells(task));
    const longest = Math.max(core.width, core.height);
    this.macroRange = new RangeLimit(this.side, Math.max(...steps, this.side / 50), longest);
    this.clusterRange = new RangeLimit(this.side, this.side / 50, longest);
  }

  /** Measures the mean absolute change in cost when a node shifts by half of `side` along each axis. */
  usualChange(count: number): number {
    const { wires } = this.coarse;
    let sum = 0;
    for (let node = 0; node < count; node++) {
      const [x, y] = [0, 1].map((axis) => wires.nodes[4 * node + axis] + (this.random.below(2) - 0.5) * this.side);
      wires.put(node, x, y);
      sum += Math.abs(this.cost.change());
      this.cost.undo();
    }
    return sum / count;
  }

  /** The mean overlap of a macro, in sides of the mean macro. */
  meanOverlap(): number {
    const { corners, count } = this.coarse.lattice;
    let sum = 0;
    for (let node = 0; node < count; node++)
      sum += this.overlapAt(node, corners[2 * node], corners[2 * node + 1], node);
    return sum / (count * this.side || 1);
  }

  move(node: number): void {
    const draw = this.random.fraction();
    if (node >= this.coarse.macroCount) {
      if (draw < CLUSTER_SWAPS) this.swapClusters(node);
      else this.clusterRange.note(this.shiftCluster(node));
    } else if (draw < SHIFTS) this.macroRange.note(this.shift(node));
    else if (draw < SHIFTS + SWAPS) this.swap(node);
    else this.mirror(node);
  }

  /** Draws an offset that is mostly short, but may be up to twice `reach`. */
  private offset(reach: number): number {
    const draw = 2 * this.random.fraction() - 1;
    return 2 * reach * draw * Math.abs(draw);
  }

  private someMirrors(node: number): number {
    const { task, lattice, wires } = this.coarse;
    const flips = (this.random.below(2) * MIRRORED_X) | (this.random.below(2) * MIRRORED_Y);
    return wires.mirrorsOf(node) ^ (flips & mirrorsOf(task, lattice.task.movable[node]));
  }

  private shift(node: number): boolean {
    const { lattice } = this.coarse;
    const { corners, steps } = lattice;
    // Along one axis a macro can slide past its neighbours.
    const axes = 1 + this.random.below(3);
    const across = axes & 1 ? this.offset(this.macroRange.length) / steps[0] : 0;
    const up = axes & 2 ? this.offset(this.macroRange.length) / steps[1] : 0;
    const x = lattice.confined(node, 0, corners[2 * node] + Math.sign(across) * Math.ceil(Math.abs(across)));
    const y = lattice.confined(node, 1, corners[2 * node + 1] + Math.sign(up) * Math.ceil(Math.abs(up)));
    if (x === corners[2 * node] && y === corners[2 * node + 1]) return false;
    const penalty = this.penalty(this.overlapAt(node, x, y, node), node, node);
    if (penalty === Number.POSITIVE_INFINITY) return false;
    this.coarse.putMacro(node, x, y);
    if (!this.acceptOrUndo(penalty)) return false;
    this.relocate(node, x, y);
    return true;
  }

  private mirror(node: number): void {
    const { corners } = this.coarse.lattice;
    const mirrors = this.someMirrors(node);
    if (mirrors === this.coarse.wires.mirrorsOf(node)) return;
    this.coarse.putMacro(node, corners[2 * node], corners[2 * node + 1], mirrors);
    this.acceptOrUndo(0);
  }

  /** Picks a nearby macro to swap with, or any macro if none is near. */
  private partnerOf(node: number): number {
    const { corners, sizes, count } = this.coarse.lattice;
    const { index, random } = this;
    const x = corners[2 * node] + this.offset(SWAP_REACH * sizes[2 * node]) / 2;
    const y = corners[2 * node + 1] + this.offset(SWAP_REACH * sizes[2 * node + 1]) / 2;
    const found = index.search(x, y, sizes[2 * node], sizes[2 * node + 1]);
    const near = found > 0 ? index.found[random.below(found)] : node;
    return near === node || near >= count ? random.below(count) : near;
  }

  /** Returns the corner at which a macro replaces another, flush with one of its edges or centred on it. */
  private cornerOn(node: number, other: number, axis: number, alignment: number): number {
    const { lattice } = this.coarse;
    const spare = lattice.sizes[2 * other + axis] - lattice.sizes[2 * node + axis];
    return lattice.confined(node, axis, lattice.corners[2 * other + axis] + Math.round((spare * alignment) / 2));
  }

  private swap(node: number): void {
    const other = this.partnerOf(node);
    if (other === node) return;
    const { sizes } = this.coarse.lattice;
    const across = this.random.below(3);
    const up = this.random.below(3);
    const x = this.cornerOn(node, other, 0, across);
    const y = this.cornerOn(node, other, 1, up);
    const otherX = this.cornerOn(other, node, 0, 2 - across);
    const otherY = this.cornerOn(other, node, 1, 2 - up);
    const between = this.overlapOf(
      Math.min(x + sizes[2 * node], otherX + sizes[2 * other]) - Math.max(x, otherX),
      Math.min(y + sizes[2 * node + 1], otherY + sizes[2 * other + 1]) - Math.max(y, otherY),
    );
    const overlap = between + this.overlapAt(node, x, y, other) + this.overlapAt(other, otherX, otherY, node);
    const penalty = this.penalty(overlap, node, other);
    if (penalty === Number.POSITIVE_INFINITY) return;
    const mayMirror = this.random.below(2) === 0;
    this.coarse.putMacro(node, x, y, mayMirror ? this.someMirrors(node) : undefined);
    this.coarse.putMacro(other, otherX, otherY);
    if (!this.acceptOrUndo(penalty)) return;
    this.relocate(node, x, y);
    this.relocate(other, otherX, otherY);
  }

  private shiftCluster(node: number): boolean {
    const { nodes } = this.coarse.wires;
    const reach = this.clusterRange.length;
    return (
      this.putCluster(node, nodes[4 * node] + this.offset(reach), nodes[4 * node + 1] + this.offset(reach)) &&
      this.acceptOrUndo(0)
    );
  }

  private swapClusters(node: number): void {
    const { wires, macroCount, nodeCount } = this.coarse;
    const { nodes, nets } = wires;
    const netCount = nets.blockStart[node + 1] - nets.blockStart[node];
    if (netCount === 0) return;
    // A cluster on the same net is likely to be near.
    const net = nets.netsOfBlock[nets.blockStart[node] + this.random.below(netCount)];
    const other = nets.blockOfPin[nets.netStart[net] + this.random.below(nets.netStart[net + 1] - nets.netStart[net])];
    if (other === node || other < macroCount || other >= nodeCount) return;
    const x = nodes[4 * node];
    const y = nodes[4 * node + 1];
    if (this.putCluster(node, nodes[4 * other], nodes[4 * other + 1]) && this.putCluster(other, x, y))
      this.acceptOrUndo(0);
    else this.cost.undo();
  }

  /** Returns false, and does nothing, if the place is closed. */
  private putCluster(node: number, x: number, y: number): boolean {
    const { sizes, wires } = this.coarse;
    const bounds = this.coarse.clusterBounds(node);
    const width = sizes[2 * node];
    const height = sizes[2 * node + 1];
    const left = clamp(x - width / 2, bounds.x, bounds.x + bounds.width - width);
    const bottom = clamp(y - height / 2, bounds.y, bounds.y + bounds.height - height);
    if (this.closed.search(left, bottom, width, height, 1) > 0) return false;
    wires.put(node, left + width / 2, bottom + height / 2);
    return true;
  }

  private acceptOrUndo(penalty: number): boolean {
    const allowed = this.temperature * QUANTILES[this.random.bits() % QUANTILES.length];
    const isAccepted = this.cost.change() + penalty < allowed;
    if (isAccepted) this.cost.keep();
    else this.cost.undo();
    return isAccepted;
  }

  /** Returns the change in the penalty if one macro, or a pair, had this overlap instead of its current one. */
  private penalty(overlap: number, node: number, other: number): number {
    if (this.overlapWeight === Number.POSITIVE_INFINITY) return overlap > 0 ? this.overlapWeight : 0;
    const { corners } = this.coarse.lattice;
    const own = this.overlapAt(node, corners[2 * node], corners[2 * node + 1], node);
    const theirs = other === node ? 0 : this.overlapAt(other, corners[2 * other], corners[2 * other + 1], node);
    return this.overlapWeight * (overlap - own - theirs);
  }

  /** Returns a macro's overlap at a corner with its closed boxes, and with all blocks but itself and `ignored`. */
  private overlapAt(node: number, x: number, y: number, ignored: number): number {
    const { sizes, closed } = this.coarse.lattice;
    const { edges, found } = this.index;
    const width = sizes[2 * node];
    const height = sizes[2 * node + 1];
    let sum = 0;
    for (let each = 0; each < closed[node].length; each++) {
      const box = closed[node][each];
      sum += this.overlapOf(
        Math.min(x + width, box[2]) - Math.max(x, box[0]),
        Math.min(y + height, box[3]) - Math.max(y, box[1]),
      );
    }
    for (let each = this.index.search(x, y, width, height) - 1; each >= 0; each--) {
      const at = 4 * found[each];
      if (found[each] === node || found[each] === ignored) continue;
      sum += this.overlapOf(
        Math.min(x + width, edges[at + 2]) - Math.max(x, edges[at]),
        Math.min(y + height, edges[at + 3]) - Math.max(y, edges[at + 1]),
      );
    }
    return sum;
  }

  /** Weighs an overlap whose width and height are given in steps. */
  private overlapOf(across: number, up: number): number {
    if (across <= 0 || up <= 0) return 0;
    const { steps } = this.coarse.lattice;
    const width = across * steps[0];
    const height = up * steps[1];
    return (width * height) / this.side + DEPTH_WEIGHT * Math.min(width, height);
  }

  private relocate(node: number, x: number, y: number): void {
    const { corners } = this.coarse.lattice;
    this.index.remove(node);
    corners[2 * node] = x;
    corners[2 * node + 1] = y;
    this.enter(node);
  }

  private enter(node: number): void {
    const { corners, sizes } = this.coarse.lattice;
    this.index.add(node, corners[2 * node], corners[2 * node + 1], sizes[2 * node], sizes[2 * node + 1]);
  }
}
