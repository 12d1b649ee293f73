import { contains } from '../../core/geometry.ts';
import { oncePer } from '../../core/memo.ts';
import { cssColor, type Theme } from '../../core/picture/palette.ts';
import type { Raster } from '../../core/picture/raster.ts';
import type { Camera } from './camera.ts';
import { imageOf } from './overlay.ts';

const SIZE = 132;

/** A thumbnail of the whole page, with a frame around the part in view. Pressing it moves the view there. */
export class Minimap {
  readonly element = document.createElement('canvas');
  private readonly cachedImage = oncePer(imageOf);
  private raster?: Raster;

  constructor(private readonly camera: Camera) {
    this.element.className = 'minimap';
    this.element.hidden = true;
    const follow = (event: PointerEvent): void => {
      if (!this.raster || event.buttons !== 1) return;
      this.element.setPointerCapture(event.pointerId);
      const { x, y, width, height } = this.raster.bounds;
      const across = event.offsetX / this.element.clientWidth;
      const up = 1 - event.offsetY / this.element.clientHeight;
      camera.centreOn({ x: x + across * width, y: y + up * height, width: 0, height: 0 });
    };
    this.element.onpointerdown = follow;
    this.element.onpointermove = follow;
  }

  draw(raster: Raster | undefined, theme: Theme): void {
    const { element, camera } = this;
    element.hidden = !raster || contains(camera.visible, raster.bounds);
    const context = element.getContext('2d');
    if (element.hidden || !raster || !context) return;
    this.raster = raster;
    const { bounds } = raster;
    const scale = SIZE / Math.max(bounds.width, bounds.height);
    element.style.width = `${bounds.width * scale}px`;
    element.width = bounds.width * scale * devicePixelRatio;
    element.height = bounds.height * scale * devicePixelRatio;
    const unit = scale * devicePixelRatio;
    context.setTransform(unit, 0, 0, -unit, -bounds.x * unit, element.height + bounds.y * unit);
    context.drawImage(this.cachedImage(raster), bounds.x, bounds.y, bounds.width, bounds.height);
    const { x, y, width, height } = camera.visible;
    const frame = (color: number, pixels: number): void => {
      Object.assign(context, { strokeStyle: cssColor(color), lineWidth: pixels / scale });
      context.strokeRect(x, y, width, height);
    };
    frame(theme.background, 4);
    frame(theme.text, 2);
  }
}
