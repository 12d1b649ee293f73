import type { Area } from '../../core/contracts/constraints.ts';
import type { Role } from '../../core/contracts/scene.ts';
import type { Box, Point } from '../../core/geometry.ts';
import { cssColor } from '../../core/picture/palette.ts';
import { areasOf } from '../../runner/editing/draft.ts';
import type { Picture } from '../../runner/session/picture.ts';
import type { Camera, ScreenBox } from './camera.ts';
import { visibleBoxes } from './highlights.ts';
import { FONT, fill, type Overlay, onScreen, pathOf, plainStroke, stroke } from './overlay.ts';

const TAG_HEIGHT = 17;
const TAG_CHARACTER_PIXELS = 6.4;
const MAX_TAG_CHARACTERS = 24;
const HATCH_PIXELS = 9;
/** On smaller blocks, a lock is a square and a pin a dot. */
const MIN_PIXELS_FOR_SIGN = 15;
const SIGN_RADIUS = 6.5;

export function drawBand(overlay: Overlay, boxes: readonly Box[], role: Role): void {
  const path = pathOf(boxes.map((box) => overlay.camera.boxToScreen(box)));
  fill(overlay, path, overlay.theme[role], 0.15);
  stroke(overlay, path, overlay.theme[role], 1.5);
}

function tagText({ name }: Area): string {
  return name.length > MAX_TAG_CHARACTERS ? `${name.slice(0, MAX_TAG_CHARACTERS - 1)}…` : name;
}

/** An area's name tag sits above its upper left corner. */
function tagBox(area: Area, [left, top]: ScreenBox): ScreenBox {
  return [left - 1, top - TAG_HEIGHT, 12 + TAG_CHARACTER_PIXELS * tagText(area).length, TAG_HEIGHT];
}

/** The area whose name tag is at a point of the picture. */
export function areaTaggedAt(picture: Picture, camera: Camera, point: Point): Area | undefined {
  const [x, y] = camera.toScreen(point);
  return areasOf(picture.constraints).findLast((area) =>
    onScreen({ picture, camera }, area.box, area.page)
      .map((place) => tagBox(area, place))
      .some(([left, top, width, height]) => x >= left && x <= left + width && y >= top && y <= top + height),
  );
}

function hatch(overlay: Overlay, path: Path2D, color: number): void {
  const { context, camera } = overlay;
  const lines = new Path2D();
  for (let x = -camera.height; x < camera.width; x += HATCH_PIXELS) {
    lines.moveTo(x, camera.height);
    lines.lineTo(x + camera.height, 0);
  }
  context.save();
  context.clip(path);
  plainStroke(overlay, lines, color, 1.25, 0.7);
  context.restore();
}

export function drawAreas(overlay: Overlay, selected?: string): void {
  const { context, picture, theme } = overlay;
  for (const area of areasOf(picture.constraints)) {
    const isRegion = 'blocks' in area;
    const color = area.name === selected ? theme.accent : theme[isRegion ? 'region' : 'danger'];
    const places = onScreen(overlay, area.box, area.page);
    const path = pathOf(places);
    fill(overlay, path, isRegion ? color : theme.background, isRegion ? 0.06 : 0.45);
    if (!isRegion) hatch(overlay, path, color);
    stroke(overlay, path, color, 2);
    context.font = `600 11px ${FONT}`;
    for (const tag of places.map((place) => tagBox(area, place))) {
      fill(overlay, pathOf([tag]), color);
      context.fillStyle = cssColor(theme.background);
      context.fillText(tagText(area), tag[0] + tag[2] / 2, tag[1] + TAG_HEIGHT / 2 + 0.5, tag[2] - 6);
    }
  }
}

function addPadlock(body: Path2D, lines: Path2D, x: number, y: number): void {
  body.rect(x - 3, y - 0.75, 6, 4.25);
  lines.moveTo(x - 1.8, y - 0.5);
  lines.arc(x, y - 2, 1.8, Math.PI, 0);
  lines.lineTo(x + 1.8, y - 0.5);
}

function addPin(body: Path2D, lines: Path2D, x: number, y: number): void {
  body.moveTo(x + 2.4, y - 1.5);
  body.arc(x, y - 1.5, 2.4, 0, 2 * Math.PI);
  lines.moveTo(x, y);
  lines.lineTo(x, y + 4.25);
}

/** Draws a sign on each locked or pinned block: in its corner, or over it if it is small. */
export function drawHolds(overlay: Overlay): void {
  const { theme, picture } = overlay;
  const [badges, body, lines] = [new Path2D(), new Path2D(), new Path2D()];
  for (const kind of ['locked', 'pinned'] as const) {
    for (const [left, top, width, height] of visibleBoxes(overlay, picture.constraints[kind])) {
      const size = Math.min(width, height);
      const signed = size >= MIN_PIXELS_FOR_SIGN;
      // Pinned blocks are few, so their dots stay large enough to find. Locks may cover the whole design, so they
      // shrink.
      const radius = signed ? SIGN_RADIUS : Math.max(size / 4, kind === 'pinned' ? 2.5 : 0.75);
      const x = signed ? left + width - radius - 1 : left + width / 2;
      const y = signed ? top + radius + 1 : top + height / 2;
      if (signed || kind === 'pinned') {
        badges.moveTo(x + radius, y);
        badges.arc(x, y, radius, 0, 2 * Math.PI);
      } else {
        badges.rect(x - radius, y - radius, 2 * radius, 2 * radius);
      }
      if (signed) (kind === 'locked' ? addPadlock : addPin)(body, lines, x, y);
    }
  }
  stroke(overlay, badges, theme.background, 0.01);
  fill(overlay, badges, theme.text);
  fill(overlay, body, theme.background);
  plainStroke(overlay, lines, theme.background, 1.2);
}
