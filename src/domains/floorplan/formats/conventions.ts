import type { FloorplanProblem } from '../model.ts';

/** The choices that move a wirelength by up to a third, and so go with every result. */
export function conventionsOf({ pinOffsets, padsScaled }: FloorplanProblem): { pins: string; pads: string } {
  return { pins: pinOffsets ? 'offsets' : 'centres', pads: padsScaled ? 'scaled' : 'given' };
}
