import { blockFlags } from '../../core/block-set.ts';
import type { LineLayer } from '../../core/contracts/scene.ts';
import { blocksOn, netsOf } from '../../core/netlist.ts';
import type { Item } from '../../runner/session/session.ts';
import type { ScreenBox, ScreenPoint } from './camera.ts';
import { MIN_WIDTH_FOR_NAME } from './labels.ts';
import { fill, type Overlay, pathOf, plainStroke, screenBox, stroke } from './overlay.ts';

/** A reset net can reach every block. More lines than this would show nothing new. */
const MAX_LINES = 600;
/** A mark stays visible however small its block is on screen. */
const MIN_MARK_PIXELS = 7;

/** If more blocks than this are in view, only an even sample of them is marked. */
const MAX_MARKS = 6000;
const MAX_SMALL_OUTLINES = 60;

function segmentPath({ camera }: Overlay, segments: Float32Array): Path2D {
  const path = new Path2D();
  // There may be thousands of segments, so the camera's transform is applied here without making a point for each.
  const [left, top] = camera.toScreen({ x: 0, y: 0 });
  for (let at = 0; at < segments.length; at += 4) {
    path.moveTo(left + segments[at] * camera.scale, top - segments[at + 1] * camera.scale);
    path.lineTo(left + segments[at + 2] * camera.scale, top - segments[at + 3] * camera.scale);
  }
  return path;
}

export function drawWideLines(overlay: Overlay, { segments, stroke: role, opacity, width }: LineLayer<string>): void {
  if (width === 0) return;
  overlay.context.lineCap = 'round';
  plainStroke(overlay, segmentPath(overlay, segments), overlay.theme[role], width, opacity);
}

export function visibleBoxes(overlay: Overlay, blocks: ArrayLike<number>): ScreenBox[] {
  const { blocks: map, camera } = overlay;
  const wanted =
    blocks.length > MAX_MARKS ? blockFlags(overlay.info.netlist.blockCount, Int32Array.from(blocks)) : undefined;
  const shown = wanted ? map.blocksIn(camera.visible).filter((block) => wanted[block]) : blocks;
  const boxes: ScreenBox[] = [];
  for (let at = 0; at < shown.length; at += Math.max(shown.length / MAX_MARKS, 1)) {
    const box = screenBox(overlay, shown[Math.floor(at)]);
    if (box) boxes.push(box);
  }
  return boxes;
}

export function outlineBlocks(overlay: Overlay, blocks: ArrayLike<number>, color: number): void {
  const boxes = visibleBoxes(overlay, blocks);
  // Outlines of many small blocks would merge, and hide the blocks.
  if (boxes.length > MAX_SMALL_OUTLINES && boxes[0][2] < MIN_MARK_PIXELS && boxes[0][3] < MIN_MARK_PIXELS) {
    fill(overlay, pathOf(boxes), color, 0.85);
    return;
  }
  const marks = boxes.map(([left, top, ...size]): ScreenBox => {
    const [width, height] = size.map((side) => Math.max(side, MIN_MARK_PIXELS));
    return [left + (size[0] - width) / 2, top + (size[1] - height) / 2, width, height];
  });
  stroke(overlay, pathOf(marks), color, 2);
}

/** A line starts at the centre of a small block. On a large one it starts near the edge, to keep the name readable. */
function exitPoint([left, top, width, height]: ScreenBox, other: ScreenBox): ScreenPoint {
  const dx = other[0] + other[2] / 2 - left - width / 2;
  const dy = other[1] + other[3] / 2 - top - height / 2;
  const reach =
    width < MIN_WIDTH_FOR_NAME || (dx === 0 && dy === 0)
      ? 0
      : 0.42 * Math.min(width / Math.abs(dx), height / Math.abs(dy));
  return [left + width / 2 + dx * reach, top + height / 2 + dy * reach];
}

function drawConnections(overlay: Overlay, pairs: readonly (readonly [number, number])[], color: number): void {
  const path = new Path2D();
  for (const pair of pairs) {
    const [from, to] = pair.map((block) => screenBox(overlay, block));
    if (!from || !to) continue;
    const [x, y] = exitPoint(to, from);
    path.moveTo(...exitPoint(from, to));
    path.lineTo(x, y);
    path.arc(x, y, 1.5, 0, 2 * Math.PI);
  }
  stroke(overlay, path, color, pairs.length > 40 ? 0.75 : 1.5);
}

/** Returns whether the page has a route for the net. */
function drawRoute(overlay: Overlay, net: number, color: number): boolean {
  const layer = overlay.picture.page.layers.find((own) => own.kind === 'routes');
  const segments = layer?.segments.subarray(4 * layer.netStart[net], 4 * layer.netStart[net + 1]);
  if (!segments?.length) return false;
  overlay.context.lineCap = 'round';
  stroke(overlay, segmentPath(overlay, segments), color, 2);
  return true;
}

/** Marks a net, or a block with lines from its drivers and to its readers. */
export function highlight(overlay: Overlay, { kind, index }: Item, color: number): void {
  const { netlist } = overlay.info;
  const nets = kind === 'net' ? [index] : [...netsOf(netlist, index)].filter((net) => !netlist.isGlobal[net]);
  const pairs = nets.flatMap((net) => {
    if (drawRoute(overlay, net, color)) return [];
    const blocks = blocksOn(netlist, net);
    const readers = kind === 'net' || blocks[0] === index ? [...blocks.subarray(1, MAX_LINES)] : [index];
    return readers.map((reader) => [blocks[0], reader] as const);
  });
  drawConnections(overlay, pairs.slice(0, MAX_LINES), color);
  if (kind === 'block') outlineBlocks(overlay, [index], color);
}
