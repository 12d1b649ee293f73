import type { LabelLayer } from '../../core/contracts/scene.ts';
import type { Point } from '../../core/geometry.ts';
import { nameAt } from '../../core/name-table.ts';
import { blocksOn, netsOf } from '../../core/netlist.ts';
import { rectAt } from '../../core/picture/layers.ts';
import { cssColor, fillColor, inkOn, toneColors } from '../../core/picture/palette.ts';
import { rectsIn } from './blocks.ts';
import type { ScreenBox } from './camera.ts';
import { centreOf, FONT, type Overlay } from './overlay.ts';

const NAME_PIXELS = 10.5;
const CHARACTER_PIXELS = 6;
export const MIN_WIDTH_FOR_NAME = 34;
const MIN_SIZE_FOR_PINS = 56;
const PIN_PIXELS = 4;
const MAX_LINES = 3;

const named = new Int32Array(1500);

/** Breaks a name into the lines that fit. The end of a long name tells most, so its start is cut. */
function wrap(name: string, width: number, height: number): string[] {
  const columns = Math.floor((width - (width >= MIN_SIZE_FOR_PINS ? 12 : 4)) / CHARACTER_PIXELS);
  const rows = Math.max(1, Math.min(MAX_LINES, Math.floor(height / NAME_PIXELS / 2)));
  if (name.length <= columns) return [name];
  const parts = name.split(/(?<=[/.])/);
  while (parts.length > rows) parts.shift();
  if (parts.every((part) => part.length <= columns)) return parts;
  const numbered = /^(.*\D)(\d+)$/.exec(name)?.slice(1);
  if (rows > 1 && numbered?.every((part) => part.length <= columns)) return numbered;
  const text = name.length > rows * columns ? `…${name.slice(1 - rows * columns)}` : name;
  return text.match(new RegExp(`.{1,${columns}}`, 'gu')) ?? [];
}

/** Inputs go on the left edge, and outputs on the right. */
function drawPins(overlay: Overlay, block: number, [left, top, width, height]: ScreenBox): void {
  const { netlist } = overlay.info;
  const nets = netsOf(netlist, block);
  const driven = nets.filter((net) => blocksOn(netlist, net)[0] === block).length;
  for (const [count, x] of [
    [nets.length - driven, left],
    [driven, left + width - PIN_PIXELS],
  ]) {
    for (let pin = 1; pin <= count; pin++)
      overlay.context.fillRect(x, top + (height * pin) / (count + 1) - 1, PIN_PIXELS, 2);
  }
}

/** The colour of the heat map that covers a point, if one does. */
function heatAt({ picture }: Overlay, { x, y }: Point): number | undefined {
  for (const layer of picture.page.layers) {
    if (layer.kind !== 'heat') continue;
    const { bounds, columns, rows, tones } = layer;
    const column = Math.floor(((x - bounds.x) / bounds.width) * columns);
    const row = Math.floor(((y - bounds.y) / bounds.height) * rows);
    if (column >= 0 && row >= 0 && column < columns && row < rows)
      return toneColors(tones.legend.kind)[tones.values[row * columns + column]];
  }
  return undefined;
}

/** Draws names and pins on the blocks that are large enough on screen. */
export function drawBlockDetail(overlay: Overlay): void {
  const { context, camera, blocks, info } = overlay;
  const { layer } = blocks;
  if (!layer) return;
  const count = rectsIn(layer.rects, camera.visible, named);
  context.font = `500 ${NAME_PIXELS}px ${FONT}`;
  for (let i = 0; i < count; i++) {
    const block = layer.blocks[named[i]];
    const box = camera.boxToScreen(rectAt(layer.rects, named[i]));
    if (block === layer.blocks[named[i] - 1] || box[2] < MIN_WIDTH_FOR_NAME || box[3] < NAME_PIXELS) continue;
    const [left, top, width, height] = box;
    const own = fillColor(layer.fill, named[i], overlay.theme);
    const color = heatAt(overlay, camera.toDesign(centreOf(box))) ?? own;
    context.fillStyle = cssColor(inkOn(color));
    wrap(nameAt(info.blockNames, block), width, height).forEach((line, row, lines) => {
      context.fillText(line, left + width / 2, top + height / 2 + (row - (lines.length - 1) / 2) * (NAME_PIXELS + 2));
    });
    if (layer.pins && Math.min(width, height) >= MIN_SIZE_FOR_PINS) drawPins(overlay, block, box);
  }
}

export function drawLabelLayer({ context, camera, theme }: Overlay, { points, texts, size }: LabelLayer): void {
  context.font = `${Math.min(size * camera.scale, 13)}px ${FONT}`;
  context.fillStyle = cssColor(theme.text);
  context.globalAlpha = 0.6;
  texts.forEach((text, index) => {
    const [x, y] = camera.toScreen({ x: points[2 * index], y: points[2 * index + 1] });
    if (x > 0 && y > 0 && x < camera.width && y < camera.height) context.fillText(text, x, y);
  });
  context.globalAlpha = 1;
}
