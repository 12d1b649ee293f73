import { nameAt } from '../../core/name-table.ts';
import { THEMES, type ThemeName } from '../../core/palette.ts';
import type { DesignInfo } from '../../runner/session/design-info.ts';
import type { Picture } from '../../runner/session/picture.ts';
import type { Item } from '../../runner/session/session.ts';
import { BlockMap } from './blocks.ts';
import { Camera } from './camera.ts';
import { drawWideLines, highlight, outlineBlocks } from './highlights.ts';
import { drawBlockDetail, drawLabelLayer } from './labels.ts';
import { Minimap } from './minimap.ts';
import type { SceneRenderer } from './scene-renderer.ts';

const REVEAL_BLOCKS_AROUND = 5;
const PNG_RESOLUTION = 2;

export interface Marks {
  readonly theme: ThemeName;
  readonly selection?: Item;
}

/** One picture on screen, with its camera, pointer and minimap. It lives outside React and draws only on a change. */
export class CanvasView {
  readonly camera: Camera;
  /** Resolves when the canvas can draw, and rejects where there is no WebGL. */
  readonly ready: Promise<void>;
  private readonly glCanvas = document.createElement('canvas');
  private readonly overlayCanvas = document.createElement('canvas');
  private readonly tooltip = Object.assign(document.createElement('div'), {
    className: 'canvas-tooltip',
    hidden: true,
  });
  private readonly minimap: Minimap;
  private readonly resizeObserver: ResizeObserver;
  private renderer?: SceneRenderer;
  private content?: { readonly picture: Picture; readonly info: DesignInfo; readonly blocks: BlockMap };
  private pointer?: { readonly x: number; readonly y: number };
  private frame = 0;
  private sceneStale = false;
  private destroyed = false;

  constructor(
    private readonly host: HTMLElement,
    private marks: Marks,
    onPick: (block?: number) => void,
  ) {
    const surface = this.overlayCanvas;
    this.camera = new Camera(surface, () => this.invalidate(true));
    this.minimap = new Minimap(this.camera);
    host.append(this.glCanvas, surface, this.minimap.element, this.tooltip);
    surface.onpointermove = ({ offsetX: x, offsetY: y, buttons }) => this.setPointer(buttons ? undefined : { x, y });
    surface.onpointerleave = () => this.setPointer(undefined);
    surface.onclick = ({ offsetX: x, offsetY: y }) => onPick(this.blockAt({ x, y }));
    // Pixi restores its own state first, in a listener that it adds later than this one.
    this.glCanvas.addEventListener('webglcontextrestored', () => this.invalidate(true));
    this.resizeObserver = new ResizeObserver(() => {
      if (host.clientWidth === 0) return;
      this.camera.resize(host.clientWidth, host.clientHeight);
      this.invalidate(true);
    });
    this.resizeObserver.observe(host);
    this.ready = this.loadRenderer();
  }

  show(picture: Picture, info: DesignInfo): void {
    if (info.netlist.blockCount !== this.content?.info.netlist.blockCount || info.name !== this.content.info.name) {
      this.camera.fitted = true;
    }
    this.content = { picture, info, blocks: new BlockMap(picture.page, info.netlist.blockCount) };
    this.camera.setBounds(picture.page.bounds, info.netlist.blockCount);
    this.invalidate(true);
  }

  setMarks(marks: Marks): void {
    const recoloured = marks.theme !== this.marks.theme;
    this.marks = marks;
    this.invalidate(recoloured);
  }

  reveal(blocks: Iterable<number>): void {
    const box = this.content?.blocks.boxAround(blocks);
    if (box) this.camera.reveal(box, REVEAL_BLOCKS_AROUND);
  }

  /** What is in view, at twice the size. */
  async toPng(): Promise<Blob> {
    this.pointer = undefined;
    this.sceneStale = true;
    this.draw(PNG_RESOLUTION);
    const image = new OffscreenCanvas(this.overlayCanvas.width, this.overlayCanvas.height);
    for (const layer of [this.glCanvas, this.overlayCanvas]) image.getContext('2d')?.drawImage(layer, 0, 0);
    this.invalidate(true);
    return image.convertToBlob({ type: 'image/png' });
  }

  destroy(): void {
    this.destroyed = true;
    cancelAnimationFrame(this.frame);
    this.resizeObserver.disconnect();
    this.camera.destroy();
    this.renderer?.destroy();
    this.host.replaceChildren();
  }

  private async loadRenderer(): Promise<void> {
    const { SceneRenderer } = await import('./scene-renderer.ts');
    const renderer = await SceneRenderer.create(this.glCanvas);
    if (this.destroyed) renderer.destroy();
    else this.renderer = renderer;
    this.invalidate(true);
  }

  private blockAt({ x, y }: { x: number; y: number }): number | undefined {
    return this.content?.blocks.blockAt(this.camera.designX(x), this.camera.designY(y));
  }

  private setPointer(pointer: CanvasView['pointer']): void {
    this.pointer = pointer;
    this.invalidate(false);
  }

  private invalidate(scene: boolean): void {
    this.sceneStale ||= scene;
    if (this.frame || this.destroyed) return;
    this.frame = requestAnimationFrame(() => {
      this.frame = 0;
      this.draw(devicePixelRatio);
    });
  }

  private draw(resolution: number): void {
    if (!this.content) return;
    const theme = THEMES[this.marks.theme];
    if (this.sceneStale) {
      this.renderer?.draw(this.content.picture, this.camera, theme, resolution);
      this.minimap.draw(this.content.picture.minimap, theme);
      this.sceneStale = false;
    }
    const hovered = this.pointer && this.blockAt(this.pointer);
    this.drawOverlay(resolution, hovered);
    this.tooltip.hidden = hovered === undefined;
    if (hovered === undefined || !this.pointer) return;
    this.tooltip.textContent = nameAt(this.content.info.blockNames, hovered);
    const flip = this.pointer.x > this.camera.width / 2 ? '-100% - 24px' : '0px';
    this.tooltip.style.translate = `calc(${this.pointer.x + 12}px + ${flip}) ${Math.min(this.pointer.y + 14, this.camera.height - 28)}px`;
  }

  private drawOverlay(resolution: number, hovered?: number): void {
    const { overlayCanvas: canvas, camera, content } = this;
    const context = canvas.getContext('2d');
    if (!context || !content) return;
    const width = Math.round(camera.width * resolution);
    const height = Math.round(camera.height * resolution);
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    context.setTransform(resolution, 0, 0, resolution, 0, 0);
    context.clearRect(0, 0, camera.width, camera.height);
    Object.assign(context, { textAlign: 'center', textBaseline: 'middle', lineJoin: 'round' });
    const theme = THEMES[this.marks.theme];
    const overlay = { context, camera, theme, ...content };
    const { page, evaluation } = content.picture;
    for (const layer of page.layers) {
      if (camera.scale < (layer.minScale ?? 0)) continue;
      if (layer.kind === 'labels') drawLabelLayer(overlay, layer);
      if (layer.kind === 'lines') drawWideLines(overlay, layer);
    }
    outlineBlocks(
      overlay,
      evaluation.violations.flatMap(({ blocks }) => blocks),
      theme.danger,
    );
    if (this.marks.selection) highlight(overlay, this.marks.selection, theme.accent);
    if (hovered !== undefined) highlight(overlay, { kind: 'block', index: hovered }, theme.text);
    drawBlockDetail(overlay);
  }
}
