import { blocksOn, netsOf } from '../../core/netlist.ts';
import { rectAt } from '../../core/picture/layers.ts';
import type { Raster } from '../../core/picture/raster.ts';
import type { Ghost } from '../../runner/session/preview.ts';
import { centreOf, fill, imageOf, type Overlay, onScreen, pathOf, screenBox, stroke } from './overlay.ts';

/** The blocks of a larger net would bury the picture in lines. */
const MAX_PINS_FOLLOWED = 12;

/** The cost map is translucent, so that the blocks show through. */
const COST_MAP_OPACITY = 0.68;

/** Returns a function that draws a map of costs over the picture. */
export function costMapPainter(raster: Raster): (overlay: Overlay) => void {
  const image = imageOf(raster);
  return ({ context, camera }) => {
    const [left, top, across, down] = camera.boxToScreen(raster.bounds);
    context.save();
    context.globalAlpha = COST_MAP_OPACITY;
    context.scale(1, -1);
    context.drawImage(image, left, -top - down, across, down);
    context.restore();
  };
}

/** Tints where the dragged block may be dropped, and dims the rest. `targets` has the areas of each page. */
export function drawTargets(overlay: Overlay, targets: readonly Float32Array[]): void {
  const { camera, theme } = overlay;
  if (targets.length === 0) return;
  const boxes = targets.flatMap((rects, page) =>
    Array.from({ length: rects.length / 4 }, (_, rect) => onScreen(overlay, rectAt(rects, rect), page)).flat(),
  );
  fill(overlay, pathOf([[0, 0, camera.width, camera.height], ...boxes]), theme.background, 0.72, 'evenodd');
  fill(overlay, pathOf(boxes), theme.region, 0.08);
}

/** Draws where the dragged blocks would land, the wires of the grabbed one, and where displaced blocks would go. */
export function drawGhosts(overlay: Overlay, ghosts: readonly Ghost[], grabbed: number): void {
  const { theme, info, context } = overlay;
  const shown = ghosts.flatMap((ghost) => onScreen(overlay, ghost.box, ghost.page).map((box) => ({ ...ghost, box })));
  const boxOf = new Map(shown.map(({ block, box }) => [block, box]));
  const pathWhere = (displaced: boolean): Path2D =>
    pathOf(shown.filter((ghost) => ghost.displaced === displaced).map(({ box }) => box));

  const held = boxOf.get(grabbed);
  const wires = new Path2D();
  for (const net of held ? netsOf(info.netlist, grabbed) : []) {
    const blocks = blocksOn(info.netlist, net);
    if (info.netlist.isGlobal[net] || blocks.length > MAX_PINS_FOLLOWED) continue;
    for (const other of blocks[0] === grabbed ? blocks : blocks.subarray(0, 1)) {
      const end = boxOf.get(other) ?? screenBox(overlay, other);
      if (!end || !held) continue;
      wires.moveTo(...centreOf(held));
      wires.lineTo(...centreOf(end));
    }
  }
  stroke(overlay, wires, theme.accent, 1.25);
  context.setLineDash([3, 3]);
  stroke(overlay, pathWhere(true), theme.text, 1.5);
  context.setLineDash([]);
  fill(overlay, pathWhere(false), theme.accent, 0.55);
  stroke(overlay, pathWhere(false), theme.accent, 2);
}
