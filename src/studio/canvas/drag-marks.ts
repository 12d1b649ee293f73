import { blocksOn, netsOf } from '../../core/netlist.ts';
import type { Raster } from '../../core/picture/raster.ts';
import type { Ghost } from '../../runner/session/preview.ts';
import { fill, inPicture, type Overlay, onScreen, pathOf, type ScreenBox, screenBox, stroke } from './overlay.ts';

/** The blocks of a larger net would bury the picture in lines. */
const MAX_PINS_FOLLOWED = 12;

/** Lets the blocks show through. */
const COST_MAP_OPACITY = 0.68;

/** Returns what draws a map of costs over the picture. */
export function costMapPainter({ bounds, width, height, pixels }: Raster): (overlay: Overlay) => void {
  const image = new OffscreenCanvas(width, height);
  image
    .getContext('2d')
    ?.putImageData(new ImageData(new Uint8ClampedArray(pixels.slice().buffer), width, height), 0, 0);
  return ({ context, camera }) => {
    const [left, top, across, down] = onScreen(camera, bounds);
    context.save();
    context.globalAlpha = COST_MAP_OPACITY;
    // Its rows run from the bottom.
    context.scale(1, -1);
    context.drawImage(image, left, -top - down, across, down);
    context.restore();
  };
}

/** Tints where the dragged block may be dropped, and veils the rest. `targets` has the areas of each page. */
export function drawTargets(overlay: Overlay, targets: readonly Float32Array[]): void {
  const { camera, picture, theme } = overlay;
  if (targets.length === 0) return;
  const boxes = targets.flatMap((rects, page) =>
    Array.from({ length: rects.length / 4 }, (_, index) => {
      const [x, y, width, height] = rects.subarray(4 * index);
      return inPicture(picture.page.panels, { x, y, width, height }, page).map((box) => onScreen(camera, box));
    }).flat(),
  );
  fill(overlay, pathOf([[0, 0, camera.width, camera.height], ...boxes]), theme.background, 0.72, 'evenodd');
  fill(overlay, pathOf(boxes), theme.region, 0.08);
}

function centreOf([left, top, width, height]: ScreenBox): [number, number] {
  return [left + width / 2, top + height / 2];
}

/** Where the blocks would land, with the wires of the one that is held, and where those in the way would go. */
export function drawGhosts(overlay: Overlay, ghosts: readonly Ghost[], grabbed: number): void {
  const { camera, picture, theme, info, context } = overlay;
  const boxOf = new Map(
    ghosts.flatMap(({ block, box, page }) =>
      inPicture(picture.page.panels, box, page).map((shown) => [block, onScreen(camera, shown)] as const),
    ),
  );
  const pathWhere = (displaced: boolean): Path2D =>
    pathOf(
      ghosts.flatMap((ghost) =>
        ghost.displaced === displaced && boxOf.has(ghost.block) ? [boxOf.get(ghost.block) as ScreenBox] : [],
      ),
    );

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
