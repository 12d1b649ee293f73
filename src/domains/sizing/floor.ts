import { max } from 'd3-array';
import type { TimingGraph } from '../../algorithms/timing/graph.ts';
import { bucket, bucketsOf } from '../../core/buckets.ts';
import { quoteSome, type Warn } from '../../core/errors.ts';
import { Names, unescaped } from '../../core/gates/names.ts';
import { cellOf } from '../../core/gates/netlist.ts';
import { type Box, union } from '../../core/geometry.ts';
import { boxOf, isPlaced } from '../../core/layout.ts';
import { indicesWhere } from '../../core/netlist.ts';
import { countOf } from '../../core/text.ts';
import type { Def } from '../../formats/lefdef/def.ts';

/** The positions at which the blocks are drawn. Sizing never moves a block. */
export interface Floor {
  readonly isPlacement: boolean;
  readonly bounds: Box;
  /** The x, y, width and height of each block. */
  readonly boxes: Float64Array;
  /** The middle of each logic level's band. It is empty for a placement. */
  readonly levelCentres: readonly number[];
}

/** A block without a position is drawn at this share of its slot's side. */
const FILL = 0.88;
const ASPECT = 1.6;
/** The widest that a gate is drawn, in row heights. Without a LEF its true width is not known. */
const WIDEST_GATE = 6;

/** Returns a block's logic level. Inputs are at 0, registers at 1, and each gate is one above its deepest input. */
export function blockLevel({ circuit, firstArc, arcTo, level, netCount }: TimingGraph, block: number): number {
  if (block >= circuit.gateCount) return 0;
  let latest = 0;
  for (let arc = firstArc[block]; arc < firstArc[block + 1]; arc++)
    if (arcTo[arc] >> 1 < netCount) latest = Math.max(latest, level[arcTo[arc] >> 1]);
  return latest + 1;
}

/** Returns the mean height of a block's fanin, or 0 if it has none. Sorting by this keeps the wires horizontal. */
function barycentreOf({ firstArc, arcFrom }: TimingGraph, block: number, heightOfVertex: Float64Array): number {
  let sum = 0;
  let count = 0;
  for (let arc = firstArc[block]; arc < firstArc[block + 1]; arc++) {
    const height = heightOfVertex[arcFrom[arc] >> 1];
    if (Number.isNaN(height)) continue;
    sum += height;
    count++;
  }
  return count > 0 ? sum / count : 0;
}

/** Draws a vertical band for each logic level, from left to right. A crowded level takes several columns. */
export function floorByLevel(graph: TimingGraph): Floor {
  const { blockNames, gateCount, ports } = graph.circuit;
  const { firstArc, arcTo } = graph;
  const levels = Int32Array.from(blockNames, (_, block) => blockLevel(graph, block));
  const last = (max(levels) ?? 0) + 1;
  ports.forEach(({ direction }, port) => {
    if (direction === 'output') levels[gateCount + port] = last;
  });
  const bands = bucketsOf(levels, last + 1);
  const rowCount = Math.ceil(Math.sqrt(levels.length / ASPECT) + last / 2);
  const boxes = new Float64Array(4 * levels.length);
  const heightOfVertex = new Float64Array(graph.vertexCount).fill(Number.NaN);
  const barycentres = new Float64Array(levels.length);
  const levelCentres: number[] = [];
  let [left, height] = [0, 1];
  for (let level = 0; level <= last; level++) {
    const blocks = bucket(bands, level);
    const columns = Math.max(Math.ceil(blocks.length / rowCount), 1);
    const rows = Math.ceil(blocks.length / columns);
    for (const block of blocks) barycentres[block] = level > 1 ? barycentreOf(graph, block, heightOfVertex) : 0;
    blocks.sort((a, b) => barycentres[b] - barycentres[a] || a - b);
    blocks.forEach((block, place) => {
      const row = Math.floor(place / columns);
      boxes.set([left + (place % columns), Math.ceil(rows / 2) - 1 - row, FILL, FILL], 4 * block);
      for (let arc = firstArc[block]; arc < firstArc[block + 1]; arc++)
        heightOfVertex[arcTo[arc] >> 1] = 0.5 - row / rows;
    });
    levelCentres.push(left + (columns - 1 + FILL) / 2);
    left += columns + 0.5;
    height = Math.max(height, rows);
  }
  const bounds = { x: -0.5, y: -Math.floor(height / 2) - 0.5, width: left + 0.5, height: height + 1 };
  return { isPlacement: false, bounds, boxes, levelCentres };
}

/** Estimates the row height as the most common step between the y coordinates of the gates. */
function rowHeightOf(sorted: Int32Array, boxes: Float64Array): number | undefined {
  const counts = new Map<number, number>();
  for (let at = 1; at < sorted.length; at++) {
    const step = Number((boxes[4 * sorted[at] + 1] - boxes[4 * sorted[at - 1] + 1]).toFixed(4));
    if (step > 0) counts.set(step, (counts.get(step) ?? 0) + 1);
  }
  return [...counts].sort((a, b) => b[1] - a[1] || a[0] - b[0]).at(0)?.[0];
}

/** Gives each placed gate a row's height, and the width up to the next gate. */
function shapeGates(graph: TimingGraph, boxes: Float64Array, def: Def): number {
  const { circuit } = graph;
  const placed = indicesWhere(circuit.gateCount, (gate) => !Number.isNaN(boxes[4 * gate]));
  placed.sort((a, b) => boxes[4 * a + 1] - boxes[4 * b + 1] || boxes[4 * a] - boxes[4 * b]);
  const rowHeights = [...new Set(def.rows.map(({ origin }) => origin[1]))].sort((a, b) => a - b);
  const typical = Math.sqrt(cellOf(circuit, placed[0]).area) || 1;
  const height =
    rowHeights.length > 1
      ? (rowHeights[1] - rowHeights[0]) / def.unitsPerMicron
      : (rowHeightOf(placed, boxes) ?? typical);
  placed.forEach((gate, at) => {
    const next = placed.at(at + 1);
    const gap =
      next !== undefined && boxes[4 * next + 1] === boxes[4 * gate + 1] ? boxes[4 * next] - boxes[4 * gate] : 0;
    boxes.set([Math.min(gap || height, WIDEST_GATE * height), height], 4 * gate + 2);
  });
  return height;
}

function boundsOf(boxes: Float64Array, { die, unitsPerMicron: units }: Def): Box {
  const pieces = die.map(({ x, y, width, height }) => ({
    x: x / units,
    y: y / units,
    width: width / units,
    height: height / units,
  }));
  const placed = indicesWhere(boxes.length / 4, (block) => isPlaced({ boxes }, block));
  const ofDie = pieces.reduce(union, boxOf({ boxes }, placed[0]));
  return placed.reduce((all, block) => union(all, boxOf({ boxes }, block)), ofDie);
}

/** Puts the unplaced blocks in rows below the die, where they can still be picked and locked. */
function parkUnplaced(boxes: Float64Array, { x, y, width }: Box, side: number): void {
  const columns = Math.max(Math.floor(width / side), 1);
  indicesWhere(boxes.length / 4, (block) => !isPlaced({ boxes }, block)).forEach((block, place) => {
    const [column, row] = [place % columns, Math.floor(place / columns)];
    boxes.set([x + column * side, y - (row + 2) * side, FILL * side, FILL * side], 4 * block);
  });
}

export function floorFromDef(graph: TimingGraph, def: Def, warn: Warn): Floor {
  const { blockNames, gateCount } = graph.circuit;
  const names = new Names(graph.circuit);
  const scale = 1 / def.unitsPerMicron;
  const at = { file: def.file.name };
  const boxes = new Float64Array(4 * blockNames.length);
  for (let block = 0; block < blockNames.length; block++) boxes[4 * block] = Number.NaN;
  const put = (block: number | undefined, x: number, y: number): void => {
    if (block !== undefined && !Number.isNaN(x)) boxes.set([x * scale, y * scale], 4 * block);
  };
  for (const { name, x, y } of def.components) put(names.gate(unescaped(name)), x, y);
  const missing = blockNames.filter((_, block) => block < gateCount && Number.isNaN(boxes[4 * block]));
  if (missing.length > 0) {
    const isUseless = missing.length > gateCount / 2;
    const effect = isUseless ? 'so all are drawn by logic level' : 'drawn below the die';
    warn(`no place for ${countOf(missing.length, 'gate')}, ${effect}: ${quoteSome(missing)}`, at);
    if (isUseless) return floorByLevel(graph);
  }
  const side = shapeGates(graph, boxes, def);
  for (const { name, x, y } of def.pins) put(names.port(unescaped(name)), x - side / scale / 4, y - side / scale / 4);
  for (let block = gateCount; block < blockNames.length; block++) boxes.fill(side / 2, 4 * block + 2, 4 * block + 4);
  parkUnplaced(boxes, boundsOf(boxes, def), side);
  return { isPlacement: true, bounds: boundsOf(boxes, def), boxes, levelCentres: [] };
}
