import type { Scale } from '../../core/contracts/scene.ts';
import type { Point } from '../../core/geometry.ts';
import { nameAt } from '../../core/name-table.ts';
import { showsAt } from '../../core/picture/layers.ts';
import { THEMES, type ThemeName } from '../../core/picture/palette.ts';
import { onScales } from '../../core/picture/shared-scales.ts';
import type { DesignInfo } from '../../runner/session/design-info.ts';
import type { Picture } from '../../runner/session/picture.ts';
import { withRasters } from '../../runner/session/rasters.ts';
import type { Verdict } from '../../runner/session/verdict.ts';
import { NOTHING, type Selection } from '../state/store.ts';
import { BlockMap } from './blocks.ts';
import { Camera, type CameraOptions, type ScreenPoint } from './camera.ts';
import { drawAreas, drawHolds } from './constraint-marks.ts';
import { GlSurface } from './gl-surface.ts';
import { drawWideLines, highlight, outlineBlocks } from './highlights.ts';
import { drawBlockDetail, drawLabelLayer } from './labels.ts';
import { Minimap } from './minimap.ts';
import type { Content, Overlay } from './overlay.ts';

const REVEAL_BLOCKS_AROUND = 5;
const PICK_PIXELS = 3;
const PNG_RESOLUTION = 2;

export interface Marks {
  readonly theme: ThemeName;
  readonly selection: Selection;
}

/** What a gesture shows while it lasts. */
interface Feedback {
  draw(overlay: Overlay): void;
  /** The label is shown beside `at`. */
  readonly label?: string;
  readonly at: Point;
}

/** One picture on screen, with its camera, pointer and minimap. It lives outside React and draws only on a change. */
export class CanvasView {
  readonly camera: Camera;
  /** Resolves when the canvas can draw, or has said why it cannot. */
  readonly ready: Promise<void>;
  /** The upper of the two canvases, which takes the pointer. */
  readonly surface = document.createElement('canvas');
  content?: Content;
  /** Called after each pan or zoom. */
  onViewChange?: () => void;
  private readonly gl = new GlSurface(() => this.invalidate(true));
  private readonly tooltip = Object.assign(document.createElement('div'), {
    className: 'canvas-tooltip',
    hidden: true,
  });
  private readonly minimap: Minimap;
  private readonly resizeObserver: ResizeObserver;
  /** The picture as the worker painted it, on its own scales. */
  private painted?: Picture;
  private scales: readonly Scale[] = [];
  private pointer?: ScreenPoint;
  private feedback?: Feedback;
  private underlay?: Feedback['draw'];
  private frame = 0;
  private sceneStale = false;
  private destroyed = false;

  constructor(
    private readonly host: HTMLElement,
    private marks: Marks,
    options: CameraOptions,
  ) {
    const { surface } = this;
    this.camera = new Camera(surface, options, () => {
      this.invalidate(true);
      this.onViewChange?.();
    });
    this.minimap = new Minimap(this.camera);
    host.append(this.gl.canvas, surface, this.minimap.element, this.tooltip, this.gl.cover);
    surface.onpointermove = ({ offsetX: x, offsetY: y, buttons }) => this.setPointer(buttons ? undefined : [x, y]);
    surface.onpointerleave = () => this.setPointer(undefined);
    this.resizeObserver = new ResizeObserver(() => {
      if (host.clientWidth === 0) return;
      this.camera.resize(host.clientWidth, host.clientHeight);
      this.invalidate(true);
    });
    this.resizeObserver.observe(host);
    this.ready = this.gl.ready;
  }

  show(picture: Picture, info: DesignInfo): void {
    if (info.netlist.blockCount !== this.content?.info.netlist.blockCount || info.name !== this.content.info.name) {
      this.camera.fitted = true;
    }
    const layers = picture.page.layers.filter((layer) => layer.kind === 'blocks');
    const [blocks, diagram] = [0, 1].map((nth) => new BlockMap(layers.at(nth), info.netlist.blockCount));
    this.invalidate(picture.page !== this.painted?.page);
    this.painted = picture;
    this.content = { picture: this.rescaled(picture), info, blocks, diagram };
    this.camera.setBounds(picture.page.bounds, info.netlist.blockCount, picture.page.avoidsLegend);
    // The renderer can be at work while the page waits for its next frame, which then has less to wait for.
    this.drawScene(devicePixelRatio);
  }

  /** Colours this picture, and those that follow, by scales that other canvases share. */
  setScales(scales: readonly Scale[]): void {
    if (JSON.stringify(scales) === JSON.stringify(this.scales)) return;
    this.scales = scales;
    const { content, painted } = this;
    if (!content || !painted) return;
    this.content = { ...content, picture: { ...this.rescaled(painted), verdict: content.picture.verdict } };
    this.invalidate(true);
  }

  /** Gives the picture its verdict, and marks the blocks that violate something. */
  setVerdict(verdict?: Verdict): void {
    if (!this.content) return;
    this.content = { ...this.content, picture: { ...this.content.picture, verdict } };
    if (verdict?.violationCount) this.invalidate(false);
  }

  /** Tells assistive technology that a newer picture is on its way. */
  setBehind(behind: boolean): void {
    if (!this.destroyed) this.host.ariaBusy = String(behind);
  }

  setMarks(marks: Marks): void {
    const recoloured = marks.theme !== this.marks.theme;
    this.marks = marks;
    this.invalidate(recoloured);
  }

  setFeedback(feedback?: Feedback): void {
    this.feedback = feedback;
    this.invalidate(false);
  }

  /** Sets marks that lie under those of the selection. They stay until they are replaced. */
  setUnderlay(draw?: Feedback['draw']): void {
    this.underlay = draw;
    this.invalidate(false);
  }

  /** The block that a drag from this point would move. The thin gaps between blocks count as blocks. */
  movableAt(point: Point): number | undefined {
    return this.content?.blocks.blockAt(point, PICK_PIXELS / this.camera.scale);
  }

  /** Unlike `movableAt`, this also finds a block in the page's diagram. */
  blockAt(point: Point): number | undefined {
    return this.movableAt(point) ?? this.content?.diagram.blockAt(point, PICK_PIXELS / this.camera.scale);
  }

  reveal(blocks: Iterable<number>): void {
    const box = this.content?.blocks.boxAround(blocks);
    if (box) this.camera.reveal(box, REVEAL_BLOCKS_AROUND);
  }

  /** Renders what is in view at twice its size. It throws rather than leave out the blocks. */
  async toPng(): Promise<Blob> {
    await this.gl.recover();
    this.pointer = undefined;
    this.sceneStale = true;
    this.draw(PNG_RESOLUTION);
    const image = new OffscreenCanvas(this.surface.width, this.surface.height);
    for (const layer of [this.gl.canvas, this.surface]) image.getContext('2d')?.drawImage(layer, 0, 0);
    this.invalidate(true);
    if (!this.gl.renderer || !this.content) throw new Error('the canvas has no picture at present');
    return image.convertToBlob({ type: 'image/png' });
  }

  destroy(): void {
    this.destroyed = true;
    cancelAnimationFrame(this.frame);
    this.resizeObserver.disconnect();
    this.camera.destroy();
    this.gl.destroy();
    this.host.replaceChildren();
  }

  private rescaled(picture: Picture): Picture {
    const page = onScales(picture.page, this.scales);
    return page === picture.page ? picture : { ...picture, ...withRasters(page, picture) };
  }

  private setPointer(pointer?: ScreenPoint): void {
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

  private drawScene(resolution: number): void {
    if (!this.content || !this.sceneStale) return;
    const theme = THEMES[this.marks.theme];
    this.gl.renderer?.draw(this.content.picture, this.camera, theme, resolution);
    this.minimap.draw(this.content.picture.minimap, theme);
    this.sceneStale = false;
  }

  private draw(resolution: number): void {
    if (!this.content) return;
    this.drawScene(resolution);
    const { pointer, feedback, camera } = this;
    const hovered = pointer && this.blockAt(camera.toDesign(pointer));
    this.drawOverlay(resolution, hovered);
    if (feedback) this.showTip(feedback.label, camera.toScreen(feedback.at));
    else this.showTip(hovered === undefined ? undefined : nameAt(this.content.info.blockNames, hovered), this.pointer);
  }

  private showTip(text?: string, at?: ScreenPoint): void {
    this.tooltip.hidden = text === undefined;
    if (text === undefined || !at) return;
    this.tooltip.textContent = text;
    const [left, top] = at;
    const flip = left > this.camera.width / 2 ? '-100% - 24px' : '0px';
    this.tooltip.style.translate = `calc(${left + 12}px + ${flip}) ${Math.min(top + 14, this.camera.height - this.tooltip.offsetHeight - 4)}px`;
  }

  private drawOverlay(resolution: number, hovered?: number): void {
    const { surface: canvas, camera, content } = this;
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
    const { page, verdict } = content.picture;
    for (const layer of page.layers) {
      if (!showsAt(layer, camera.scale)) continue;
      if (layer.kind === 'labels') drawLabelLayer(overlay, layer);
      if ('segments' in layer) drawWideLines(overlay, layer);
    }
    if (!this.feedback) this.underlay?.(overlay);
    // The selection numbers the blocks of the open design, which a picture of another netlist does not have.
    const { blocks, net, area } = content.picture.info ? NOTHING : this.marks.selection;
    const violating = verdict?.violations.flatMap((violation) => violation.blocks) ?? [];
    outlineBlocks(overlay, violating, theme.danger);
    drawAreas(overlay, area);
    const region = content.picture.constraints.regions.find(({ name }) => name === area);
    if (region) outlineBlocks(overlay, region.blocks, theme.region);
    for (const each of [overlay, { ...overlay, blocks: content.diagram }]) {
      if (!each.blocks.layer) continue;
      if (net !== undefined) highlight(each, { kind: 'net', index: net }, theme.accent);
      else if (blocks.length === 1 && !this.feedback)
        highlight(each, { kind: 'block', index: blocks[0] }, theme.accent);
      outlineBlocks(each, blocks, theme.accent);
      // The hover mark would hide the selection's, and then a click would seem to do nothing.
      if (hovered !== undefined && !(blocks.length === 1 && blocks[0] === hovered))
        highlight(each, { kind: 'block', index: hovered }, theme.text);
      drawBlockDetail(each);
    }
    drawHolds(overlay);
    this.feedback?.draw(overlay);
  }
}
