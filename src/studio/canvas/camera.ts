import { type D3ZoomEvent, select, type ZoomBehavior, type ZoomTransform, zoom, zoomIdentity } from 'd3';
import type { Box, Point } from '../../core/geometry.ts';

const FIT_MARGIN = 28;
/** How far in one can zoom, in pixels for a block of average size. */
const MAX_BLOCK_PIXELS = 320;
const MIN_SHARE_OF_FIT = 0.4;

// Positions on screen are tuples, in pixels from the upper left corner. Positions in the design are `Point` and `Box`
// objects, with y up. So the compiler rejects one kind in place of the other.
export type ScreenPoint = readonly [left: number, top: number];
export type ScreenBox = readonly [left: number, top: number, width: number, height: number];

export interface CameraOptions {
  /** Whether a drag with the main button pans. The other buttons and fingers always do. */
  pans(press: MouseEvent): boolean;
  /** Pixels to keep free on the left of a fitted page, if there are any to spare. */
  readonly legendRoom?: number;
  onMove?(): void;
}

/** Maps design units, with y up, to the pixels of an element, and follows wheel, drag and pinch on it. */
export class Camera {
  width = 1;
  height = 1;
  /** Whether the whole page is in view. It then stays so as the window changes. */
  fitted = true;
  panning = false;
  private following = false;
  private bounds: Box = { x: 0, y: 0, width: 1, height: 1 };
  private blockSize = 1;
  /** The pixels of width that a fitted page may not use. */
  private reserved = 0;
  private transform: ZoomTransform = zoomIdentity;
  private readonly behaviour: ZoomBehavior<HTMLElement, unknown>;

  constructor(
    private readonly element: HTMLElement,
    private readonly options: CameraOptions,
    onChange: () => void,
  ) {
    this.behaviour = zoom<HTMLElement, unknown>()
      .filter((event: MouseEvent) => event.type !== 'mousedown' || event.button !== 0 || options.pans(event))
      .on('start end', ({ type, sourceEvent }: D3ZoomEvent<HTMLElement, unknown>) => {
        if (sourceEvent?.type.startsWith('mouse')) this.panning = type === 'start';
      })
      .extent(() => [
        [0, 0],
        [this.width, this.height],
      ])
      .on('zoom', ({ transform }: { transform: ZoomTransform }) => {
        this.transform = transform;
        this.fitted = false;
        onChange();
        if (!this.following) options.onMove?.();
      });
    select(element).call(this.behaviour).on('dblclick.zoom', null);
    element.oncontextmenu = (event) => event.preventDefault();
  }

  /** In pixels per design unit. */
  get scale(): number {
    return this.transform.k;
  }

  get visible(): Box {
    return { ...this.toDesign([0, this.height]), width: this.width / this.scale, height: this.height / this.scale };
  }

  toScreen({ x, y }: Point): ScreenPoint {
    return [this.transform.x + x * this.scale, this.transform.y - y * this.scale];
  }

  boxToScreen({ x, y, width, height }: Box): ScreenBox {
    return [...this.toScreen({ x, y: y + height }), width * this.scale, height * this.scale];
  }

  toDesign([left, top]: ScreenPoint): Point {
    return { x: (left - this.transform.x) / this.scale, y: (this.transform.y - top) / this.scale };
  }

  resize(width: number, height: number): void {
    this.width = width;
    this.height = height;
    this.refit();
  }

  setBounds(bounds: Box, blockCount: number, avoidsLegend: boolean): void {
    const changed = (['x', 'y', 'width', 'height'] as const).some((key) => bounds[key] !== this.bounds[key]);
    this.bounds = bounds;
    this.reserved = avoidsLegend ? (this.options.legendRoom ?? 0) : 0;
    this.blockSize = Math.sqrt((bounds.width * bounds.height) / Math.max(blockCount, 1));
    if (changed) this.refit();
  }

  fit(): void {
    const scale = this.scaleToFit(this.bounds);
    const side = (this.width - this.bounds.width * scale) / 2;
    const shift = Math.max(0, Math.min((this.options.legendRoom ?? 0) - side, side - FIT_MARGIN));
    this.centreOn({ ...this.bounds, x: this.bounds.x - shift / scale }, scale);
    this.fitted = true;
    this.options.onMove?.();
  }

  /** Shows what another camera of the same size shows. */
  follow({ transform, fitted }: Camera): void {
    this.following = true;
    this.behaviour.transform(select(this.element), transform);
    this.following = false;
    this.fitted = fitted;
  }

  /** Brings a box into view, with `blocksAround` blocks' room on each side. */
  reveal(box: Box, blocksAround: number): void {
    const margin = 2 * blocksAround * this.blockSize;
    const scale = this.scaleToFit({ ...box, width: box.width + margin, height: box.height + margin });
    if (scale <= this.scaleToFit(this.bounds)) this.fit();
    else this.centreOn(box, scale);
  }

  centreOn({ x, y, width, height }: Box, scale = this.scale): void {
    const left = this.width / 2 - (x + width / 2) * scale;
    const top = this.height / 2 + (y + height / 2) * scale;
    this.behaviour.transform(select(this.element), zoomIdentity.translate(left, top).scale(scale));
  }

  zoomBy(factor: number): void {
    this.behaviour.scaleBy(select(this.element), factor);
  }

  panBy(right: number, down: number): void {
    this.behaviour.translateBy(select(this.element), -right / this.scale, -down / this.scale);
  }

  destroy(): void {
    select(this.element).on('.zoom', null);
  }

  private refit(): void {
    const fit = this.scaleToFit(this.bounds);
    this.behaviour.scaleExtent([fit * MIN_SHARE_OF_FIT, Math.max(fit, MAX_BLOCK_PIXELS / this.blockSize)]);
    if (this.fitted) this.fit();
  }

  private scaleToFit({ width, height }: Box): number {
    return Math.min(
      Math.max(this.width - 2 * FIT_MARGIN - this.reserved, 1) / width,
      Math.max(this.height - 2 * FIT_MARGIN, 1) / height,
    );
  }
}
