import { borderOf } from '../../../algorithms/packing/pieces.ts';
import {
  type Coloring,
  groupTones,
  type Layer,
  packBoxes,
  scaleTones,
  type Tones,
} from '../../../core/contracts/scene.ts';
import { netsOf } from '../../../core/netlist.ts';
import { oriented } from '../../../core/orientation.ts';
import { groupByKind, groupByModule, groupByRegion } from '../describe.ts';
import { halfPerimeter, netBoxes, pinPlaces } from '../metrics/wirelength.ts';
import {
  bodyOf,
  CELL,
  CLUSTER,
  extentOf,
  FILLER,
  hasPlace,
  MACRO,
  type MacroProblem,
  type Placement,
  PORT,
} from '../model.ts';
import { haloOf, piecesOf } from '../shapes.ts';

/** The side of an I/O pin's mark, in shares of the die. */
const PORT_SIDE = 0.005;
/** The gap around a cell, in shares of a row's height, which tells it from those that it abuts. */
const CELL_GAP = 0.05;
/** The notch at a macro's origin, in shares of its shorter side. */
const NOTCH = 0.2;
/** Later kinds are drawn over earlier ones, and picked before them. */
const DRAWING_ORDER = [FILLER, CELL, MACRO, CLUSTER, PORT];

/** The mean length of each block's connections. */
function wireTones(problem: MacroProblem, placement: Placement): Tones {
  const { netlist, core, unit } = problem;
  const boxes = netBoxes(problem, pinPlaces(problem, placement));
  const lengthOf = (net: number): number =>
    halfPerimeter(boxes, net) / Math.max(netlist.netStart[net + 1] - netlist.netStart[net] - 1, 1);
  const means = new Float32Array(netlist.blockCount).map((_, block) => {
    const nets = netsOf(netlist, block);
    return nets.reduce((sum, net) => sum + lengthOf(net), 0) / nets.length;
  });
  const high = Math.max(core.width, core.height) / 2;
  const low = high / (2 * Math.sqrt(netlist.blockCount));
  return scaleTones(means, { kind: 'scale', title: 'Mean connection', unit, low, high, logarithmic: true });
}

export function coloringsOf(problem: MacroProblem, placement: Placement): Coloring[] {
  const modules = groupByModule(problem);
  const regions = groupByRegion(problem);
  return [
    ...(regions ? [{ id: 'region', title: 'Region', tones: () => groupTones('Region', regions) }] : []),
    ...(modules ? [{ id: 'hierarchy', title: 'Module', tones: () => groupTones('Module', modules) }] : []),
    { id: 'type', title: 'Type', tones: () => groupTones('Type', groupByKind(problem)) },
    ...(problem.netlist.netCount > 0
      ? [{ id: 'cost', title: 'Wire', tones: () => wireTones(problem, placement) }]
      : []),
  ];
}

export function placedOfKinds({ kind }: MacroProblem, placement: Placement, kinds: readonly number[]): Int32Array {
  const found = new Int32Array(kind.length);
  let count = 0;
  for (const wanted of kinds)
    for (let block = 0; block < kind.length; block++)
      if (kind[block] === wanted && hasPlace(placement, block)) found[count++] = block;
  return found.slice(0, count);
}

export function blockLayer(problem: MacroProblem, placement: Placement, tones: Tones, showsCells: boolean): Layer {
  const { kind, die, onRows, rows } = problem;
  const placed = placedOfKinds(problem, placement, showsCells ? DRAWING_ORDER : [MACRO, PORT]);
  const { shapes } = problem;
  const blocks =
    shapes.size === 0
      ? placed
      : Int32Array.from([...placed].flatMap((block) => shapes.get(block)?.map(() => block) ?? block));
  const rects = new Float32Array(4 * blocks.length);
  const portSide = PORT_SIDE * Math.max(die.width, die.height);
  for (const [axis, corners] of [placement.x, placement.y].entries()) {
    blocks.forEach((block, at) => {
      const size = extentOf(problem, block, placement.orientation[block], axis);
      const gap = onRows[block] ? Math.min(CELL_GAP * rows[0].height, size / 8) : 0;
      const shown = kind[block] === PORT ? Math.max(size, portSide) : size - 2 * gap;
      rects[4 * at + axis] = corners[block] + (size - shown) / 2;
      rects[4 * at + 2 + axis] = shown;
    });
  }
  for (let at = 0; at < blocks.length && shapes.size > 0; at++) {
    if (!shapes.has(blocks[at]) || blocks[at] === blocks[at - 1]) continue;
    // The first piece gets the label.
    const pieces = piecesOf(problem, placement, blocks[at]).sort((a, b) => b.width * b.height - a.width * a.height);
    rects.set(packBoxes(pieces), 4 * at);
  }
  const values = Uint8Array.from(blocks, (block) => tones.values[block]);
  return { kind: 'rects', id: 'blocks', rects, blocks, fill: { ...tones, values } };
}

/** The borders of macros, each with a notch at the corner that is its origin. They also show over a heat map. */
export function outlineLayer(problem: MacroProblem, placement: Placement): Layer {
  const macros = placedOfKinds(problem, placement, [MACRO]);
  const bodies = Array.from(macros, (block) => bodyOf(problem, placement, block));
  const borders = Array.from(macros).flatMap((block) => borderOf(piecesOf(problem, placement, block)));
  const notches = bodies.flatMap(({ x, y, width, height }, at) => {
    const [across, up] = [0, 1].map((axis) => oriented(placement.orientation[macros[at]], -1, -1, axis));
    const [cornerX, cornerY] = [x + (across > 0 ? width : 0), y + (up > 0 ? height : 0)];
    const side = NOTCH * Math.min(width, height);
    return [cornerX - across * side, cornerY, cornerX, cornerY - up * side];
  });
  const segments = Float32Array.from([...borders, ...notches]);
  return { kind: 'lines', id: 'blocks', segments, stroke: 'background', opacity: 1 };
}

export function haloLayer(problem: MacroProblem, placement: Placement): Layer {
  const placed = [...problem.halos.keys()].filter((block) => hasPlace(placement, block));
  const segments = Float32Array.from(placed.flatMap((block) => borderOf(haloOf(problem, placement, block))));
  return { kind: 'lines', id: 'halos', segments, stroke: 'text', opacity: 0.35 };
}
