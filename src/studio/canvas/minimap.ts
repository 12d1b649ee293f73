import { contains } from '../../core/geometry.ts';
import { cssColor, type Theme } from '../../core/picture/palette.ts';
import type { Raster } from '../../core/picture/raster.ts';
import type { Camera } from './camera.ts';

const SIZE = 132;

/** The whole page in small, with the part in view. Pressing it moves the view there. */
export class Minimap {
  readonly element = document.createElement('canvas');
  private readonly pixels = document.createElement('canvas');
  private raster?: Raster;

  constructor(private readonly camera: Camera) {
    this.element.className = 'minimap';
    this.element.hidden = true;
    const follow = (event: PointerEvent): void => {
      if (!this.raster || event.buttons !== 1) return;
      this.element.setPointerCapture(event.pointerId);
      const { x, y, width, height } = this.raster.bounds;
      const { clientWidth, clientHeight } = this.element;
      const point = {
        x: x + (event.offsetX / clientWidth) * width,
        y: y + (1 - event.offsetY / clientHeight) * height,
      };
      camera.centreOn({ ...point, width: 0, height: 0 });
    };
    this.element.onpointerdown = follow;
    this.element.onpointermove = follow;
  }

  draw(raster: Raster | undefined, theme: Theme): void {
    const { element, camera } = this;
    element.hidden = !raster || contains(camera.visible, raster.bounds);
    const context = element.getContext('2d');
    if (element.hidden || !raster || !context) return;
    if (raster !== this.raster) this.load(raster);
    const { bounds } = raster;
    const scale = SIZE / Math.max(bounds.width, bounds.height);
    element.style.width = `${bounds.width * scale}px`;
    element.width = bounds.width * scale * devicePixelRatio;
    element.height = bounds.height * scale * devicePixelRatio;
    const unit = scale * devicePixelRatio;
    context.setTransform(unit, 0, 0, -unit, -bounds.x * unit, element.height + bounds.y * unit);
    context.drawImage(this.pixels, bounds.x, bounds.y, bounds.width, bounds.height);
    const { x, y, width, height } = camera.visible;
    for (const [color, lineWidth] of [
      [theme.background, 4],
      [theme.text, 2],
    ]) {
      context.strokeStyle = cssColor(color);
      context.lineWidth = lineWidth / scale;
      context.strokeRect(x, y, width, height);
    }
  }

  private load(raster: Raster): void {
    this.raster = raster;
    this.pixels.width = raster.width;
    this.pixels.height = raster.height;
    const bytes = new Uint8ClampedArray(raster.pixels.buffer as ArrayBuffer);
    this.pixels.getContext('2d')?.putImageData(new ImageData(bytes, raster.width), 0, 0);
  }
}
