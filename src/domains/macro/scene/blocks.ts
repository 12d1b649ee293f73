import { borderOf } from '../../../algorithms/packing/pieces.ts';
import type { Layer, Tones } from '../../../core/contracts/scene.ts';
import { netsOf } from '../../../core/netlist.ts';
import { oriented } from '../../../core/orientation.ts';
import { type Colorings, groupColoring } from '../../../core/picture/builder.ts';
import { blockLayer, lineLayer, packBoxes } from '../../../core/picture/layers.ts';
import { logScale, scaleTones } from '../../../core/picture/tones.ts';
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

/** The side of an I/O pin's mark, as a share of the die. */
const PORT_SIDE = 0.005;
/** The gap around a cell, as a share of a row's height. It keeps abutting cells apart. */
const CELL_GAP = 0.05;
/** The notch at a macro's origin, as a share of its shorter side. */
const NOTCH = 0.2;
/** Later kinds are drawn over earlier ones, and picked before them. */
const DRAWING_ORDER = [FILLER, CELL, MACRO, CLUSTER, PORT];

/** Colours each block by the mean length of its connections. */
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
  return scaleTones(means, logScale('scale', 'Mean connection', unit, low, high));
}

export function coloringsOf(problem: MacroProblem, placement: Placement): Colorings {
  return [
    groupColoring('region', 'Region', groupByRegion(problem)),
    groupColoring('hierarchy', 'Module', groupByModule(problem)),
    groupColoring('type', 'Type', groupByKind(problem)),
    problem.netlist.netCount > 0 && { id: 'cost', title: 'Wire', tones: () => wireTones(problem, placement) },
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

export function instanceLayer(problem: MacroProblem, placement: Placement, tones: Tones, showsCells: boolean): Layer {
  const { kind, die, onRows, rows, shapes } = problem;
  const placed = placedOfKinds(problem, placement, showsCells ? DRAWING_ORDER : [MACRO, PORT]);
  const blocks =
    shapes.size === 0
      ? placed
      : Int32Array.from([...placed].flatMap((block) => shapes.get(block)?.map(() => block) ?? block));
  const rects = new Float32Array(4 * blocks.length);
  const portSide = PORT_SIDE * Math.max(die.width, die.height);
  const widestGap = CELL_GAP * (rows[0]?.height ?? 0);
  for (let axis = 0; axis < 2; axis++) {
    const corners = axis === 0 ? placement.x : placement.y;
    for (let at = 0; at < blocks.length; at++) {
      const block = blocks[at];
      const size = extentOf(problem, block, placement.orientation[block], axis);
      const gap = onRows[block] ? Math.min(widestGap, size / 8) : 0;
      const shown = kind[block] === PORT ? Math.max(size, portSide) : size - 2 * gap;
      rects[4 * at + axis] = corners[block] + (size - shown) / 2;
      rects[4 * at + 2 + axis] = shown;
    }
  }
  for (let at = 0; at < blocks.length && shapes.size > 0; at++) {
    if (!shapes.has(blocks[at]) || blocks[at] === blocks[at - 1]) continue;
    // The first piece gets the label.
    const pieces = piecesOf(problem, placement, blocks[at]).sort((a, b) => b.width * b.height - a.width * a.height);
    rects.set(packBoxes(pieces), 4 * at);
  }
  return blockLayer(rects, blocks, tones);
}

/** Draws the borders of macros, each with a notch at the corner that is its origin. They also show over a heat map. */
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
  return lineLayer([...borders, ...notches], 'background');
}

export function haloLayer(problem: MacroProblem, placement: Placement): Layer {
  const placed = [...problem.halos.keys()].filter((block) => hasPlace(placement, block));
  const segments = placed.flatMap((block) => borderOf(haloOf(problem, placement, block)));
  return lineLayer(segments, 'text', 0.35);
}
