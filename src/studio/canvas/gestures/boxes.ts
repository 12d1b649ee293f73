// Gestures that draw or move a box.

import type { Area } from '../../../core/contracts/constraints.ts';
import type { Role } from '../../../core/contracts/scene.ts';
import type { Box, Point } from '../../../core/geometry.ts';
import { formatNumber } from '../../../core/text.ts';
import { freeName } from '../../../runner/editing/draft.ts';
import { constrain } from '../../state/editing.ts';
import { selectArea, selectBlocks } from '../../state/selection.ts';
import { getState, setState } from '../../state/store.ts';
import type { CanvasView } from '../canvas-view.ts';
import { drawBand } from '../constraint-marks.ts';
import { inPicture, panelAt } from '../overlay.ts';
import type { Gesture, Press } from './pointer.ts';

function between(a: Point, b: Point): Box {
  return { x: Math.min(a.x, b.x), y: Math.min(a.y, b.y), width: Math.abs(a.x - b.x), height: Math.abs(a.y - b.y) };
}

/** Multiplies, and rounds away the floating-point noise that a fractional step leaves. */
function inSteps(count: number, step: number): number {
  return Number((count * step).toPrecision(12));
}

function bandGesture(
  canvas: CanvasView,
  role: Role,
  bandAt: (point: Point) => { readonly boxes: readonly Box[]; readonly label?: string },
  finish: (point: Point) => void,
): Gesture {
  return {
    move(point) {
      const { boxes, label } = bandAt(point);
      canvas.setFeedback({ draw: (overlay) => drawBand(overlay, boxes, role), label, at: point });
    },
    finish(point) {
      canvas.setFeedback(undefined);
      finish(point);
    },
    cancel: () => canvas.setFeedback(undefined),
  };
}

export function selectByBox(canvas: CanvasView, press: Press): Gesture {
  return bandGesture(
    canvas,
    'accent',
    (point) => ({ boxes: [between(press, point)] }),
    (point) => selectBlocks(canvas.content?.blocks.blocksIn(between(press, point)) ?? [], press.shiftKey),
  );
}

/** A region holds the selection or, if nothing is selected, the blocks that it is drawn around. */
export function drawArea(canvas: CanvasView, press: Press, kind: 'region' | 'keep-out'): Gesture | undefined {
  const { content } = canvas;
  const panel = content && panelAt(content.picture.page.panels, press);
  if (!content || !panel) return undefined;
  const { step, pageTitles } = content.info.editing;
  const areaAt = (point: Point): Omit<Area, 'name'> => {
    const { x, y, width, height } = between(press, point);
    const span = (from: number, size: number): [number, number] => {
      const first = Math.floor(from / step);
      return [inSteps(first, step), inSteps(Math.max(Math.ceil((from + size) / step) - first, 1), step)];
    };
    const [left, across] = span(x - panel.origin.x, width);
    const [bottom, up] = span(y - panel.origin.y, height);
    const page = pageTitles.length > 0 ? panel.page : undefined;
    return { box: { x: left, y: bottom, width: across, height: up }, page };
  };
  const bandAt = (point: Point): { boxes: Box[]; label: string } => {
    const { box } = areaAt(point);
    return { boxes: inPicture([panel], box), label: `${formatNumber(box.width)} × ${formatNumber(box.height)}` };
  };
  return bandGesture(canvas, kind === 'region' ? 'region' : 'danger', bandAt, async (point) => {
    const { selection } = getState();
    const area = { ...areaAt(point), name: freeName(content.picture.constraints, kind) };
    const blocks =
      selection.blocks.length > 0 ? selection.blocks : content.blocks.blocksIn(bandAt(point).boxes[0], true);
    const change =
      kind === 'region' ? ({ kind: 'add-region', area, blocks } as const) : ({ kind: 'add-keep-out', area } as const);
    setState({ tool: 'select' });
    if (await constrain(`draw ${area.name}`, change)) selectArea(area.name);
  });
}

export function dragArea(canvas: CanvasView, press: Press, { name, box, page }: Area): Gesture {
  const { picture, info } = canvas.content ?? {};
  const step = info?.editing.step ?? 1;
  const shiftTo = (point: Point): Point => ({
    x: inSteps(Math.round((point.x - press.x) / step), step),
    y: inSteps(Math.round((point.y - press.y) / step), step),
  });
  selectArea(name);
  const bandAt = (point: Point): { boxes: Box[] } => {
    const { x, y } = shiftTo(point);
    return { boxes: inPicture(picture?.page.panels ?? [], { ...box, x: box.x + x, y: box.y + y }, page) };
  };
  return bandGesture(canvas, 'accent', bandAt, (point) => {
    const { x, y } = shiftTo(point);
    if (x !== 0 || y !== 0) void constrain(`move ${name}`, { kind: 'shift-area', name, x, y });
  });
}
