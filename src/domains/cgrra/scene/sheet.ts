// What the pages are drawn with. One unit is one PE.

import type { LabelLayer, LineLayer, RectLayer, Role, Tones } from '../../../core/contracts/scene.ts';
import { packBoxes } from '../../../core/contracts/scene.ts';
import type { Box } from '../../../core/geometry.ts';
import type { Aging } from '../metrics/aging.ts';
import type { Timing } from '../metrics/timing.ts';
import type { Binding, CgrraProblem } from '../model.ts';

/** A binding with what every page shows of it. */
export interface Subject {
  readonly problem: CgrraProblem;
  readonly binding: Binding;
  readonly timing: Timing;
  readonly aging: Aging;
  /** One for each operation. */
  readonly tones: Tones;
  shows(layer: string): boolean;
}

export interface Label {
  readonly x: number;
  readonly y: number;
  readonly text: string;
}

/** For what is always drawn. */
const FRAME = 'frame';

export function labels(list: readonly Label[], size: number): LabelLayer {
  const points = Float32Array.from(list.flatMap(({ x, y }) => [x, y]));
  return { kind: 'labels', id: FRAME, points, texts: list.map(({ text }) => text), size };
}

export function titleOver({ x, y, width, height }: Box, text: string, size: number): Label {
  return { x: x + width / 2, y: y + height + 0.85 * size, text };
}

export function rects(boxes: readonly Box[], fill: RectLayer['fill']): RectLayer {
  return { kind: 'rects', id: FRAME, rects: packBoxes(boxes), fill };
}

/** `ends` holds x1, y1, x2 and y2 of each. */
export function lines(ends: readonly number[], stroke: Role, opacity: number, width?: number, id = FRAME): LineLayer {
  return { kind: 'lines', id, segments: Float32Array.from(ends), stroke, opacity, width };
}

export function square(x: number, y: number, side: number): Box {
  return { x, y, width: side, height: side };
}

/** A layer of operations, which can be picked. */
export function operationLayer({ tones }: Subject, ops: readonly number[], boxOf: (op: number) => Box): RectLayer {
  const values = Uint8Array.from(ops, (op) => tones.values[op]);
  return { ...rects(ops.map(boxOf), { legend: tones.legend, values }), blocks: Int32Array.from(ops) };
}
