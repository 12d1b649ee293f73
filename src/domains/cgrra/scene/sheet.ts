// What the pages are drawn with. One unit is one PE.

import type { Tones } from '../../../core/contracts/scene.ts';
import type { Box } from '../../../core/geometry.ts';
import type { SceneBuilder } from '../../../core/picture/builder.ts';
import type { Label } from '../../../core/picture/layers.ts';
import type { Aging } from '../metrics/aging.ts';
import type { Timing } from '../metrics/timing.ts';
import type { Binding, CgrraProblem } from '../model.ts';

/** A binding, with the analyses that its pages show. */
export interface Subject {
  readonly problem: CgrraProblem;
  readonly binding: Binding;
  readonly timing: Timing;
  readonly aging: Aging;
  readonly tones: Tones;
  readonly builder: SceneBuilder;
}

export function titleOver({ x, y, width, height }: Box, text: string, size: number): Label {
  return [text, x + width / 2, y + height + 0.85 * size];
}

export function square(x: number, y: number, side: number): Box {
  return { x, y, width: side, height: side };
}
