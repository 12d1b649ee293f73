import {
  BufferImageSource,
  Container,
  type IParticle,
  Mesh,
  MeshGeometry,
  ParticleContainer,
  Sprite,
  Texture,
} from 'pixi.js';
import type { Layer, LineLayer, RectLayer } from '../../core/contracts/scene.ts';
import type { Box } from '../../core/geometry.ts';
import { fillColor, pixelOf, type Theme } from '../../core/picture/palette.ts';
import type { Raster } from '../../core/picture/raster.ts';
import { MAX_RECTS_IN_VIEW } from '../../runner/session/picture-view.ts';
import { rectsIn } from './blocks.ts';

interface DrawContext {
  readonly theme: Theme;
  readonly visible: Box;
}

const PARTICLE = { x: 0, y: 0, scaleX: 1, scaleY: 1, anchorX: 0, anchorY: 0, rotation: 0, color: 0 };

const inView = new Int32Array(MAX_RECTS_IN_VIEW);

class RectsView {
  readonly node = new ParticleContainer({
    texture: Texture.WHITE,
    dynamicProperties: { position: true, vertex: true, color: true },
  });
  private readonly pool: IParticle[] = [];

  /** Returns false if too many rectangles are in view to draw one by one. */
  update({ rects, fill }: RectLayer<string>, { theme, visible }: DrawContext): boolean {
    const count = rectsIn(rects, visible, inView);
    const particles = this.node.particleChildren;
    const before = particles.length;
    particles.length = Math.max(count, 0);
    for (let i = 0; i < count; i++) {
      this.pool[i] ??= { ...PARTICLE, texture: Texture.WHITE };
      const particle = this.pool[i];
      const rect = inView[i];
      particle.x = rects[4 * rect];
      particle.y = rects[4 * rect + 1];
      particle.scaleX = rects[4 * rect + 2];
      particle.scaleY = rects[4 * rect + 3];
      particle.color = pixelOf(fillColor(fill, rect, theme));
      particles[i] = particle;
    }
    if (particles.length !== before) this.node.update();
    return count >= 0;
  }
}

class RasterView {
  readonly node = new Sprite();
  private raster?: Raster;

  update(raster: Raster): void {
    if (raster === this.raster) return;
    const { width, height, bounds } = raster;
    const resource = new Uint8Array(raster.pixels.buffer);
    if (width === this.raster?.width && height === this.raster.height) {
      this.node.texture.source.resource = resource;
      this.node.texture.source.update();
    } else {
      const old = this.raster && this.node.texture;
      const filters = { magFilter: 'nearest', minFilter: 'linear' } as const;
      const encoding = { format: 'rgba8unorm', alphaMode: 'premultiplied-alpha' } as const;
      const source = new BufferImageSource({ resource, width, height, ...encoding, ...filters });
      this.node.texture = new Texture({ source });
      old?.destroy(true);
    }
    this.node.position.set(bounds.x, bounds.y);
    this.node.scale.set(bounds.width / width, bounds.height / height);
    this.raster = raster;
  }
}

class LinesView {
  private readonly geometry = new MeshGeometry({ topology: 'line-list' });
  readonly node = new Mesh({ geometry: this.geometry, texture: Texture.WHITE });
  private segments?: Float32Array;

  constructor() {
    // Batching is switched off, because Pixi's batcher would draw the lines as triangles.
    this.geometry.batchMode = 'no-batch';
  }

  update({ segments, stroke, opacity }: LineLayer<string>, { theme }: DrawContext): void {
    this.node.tint = theme[stroke];
    this.node.alpha = opacity;
    if (segments === this.segments) return;
    if (segments.length !== this.segments?.length) {
      this.geometry.uvs = new Float32Array(segments.length);
      this.geometry.indices = new Uint32Array(segments.length / 2).map((_, index) => index);
    }
    this.geometry.positions = segments;
    this.segments = segments;
  }
}

/** Draws whichever layer is at one place in a page's list. Its parts are made on first use and then reused. */
export class LayerView {
  readonly node = new Container();
  private rects?: RectsView;
  private raster?: RasterView;
  private lines?: LinesView;

  update(layer: Layer | undefined, raster: Raster | undefined, context: DrawContext): void {
    let shown: Container | undefined;
    if (layer && 'rects' in layer) {
      this.rects ??= this.adopt(new RectsView());
      if (this.rects.update(layer, context)) shown = this.rects.node;
    } else if (layer && 'segments' in layer && layer.segments.length > 0) {
      this.lines ??= this.adopt(new LinesView());
      this.lines.update(layer, context);
      shown = this.lines.node;
    }
    if (layer && raster && !shown) {
      this.raster ??= this.adopt(new RasterView());
      this.raster.update(raster);
      shown = this.raster.node;
    }
    for (const child of this.node.children) child.visible = child === shown;
  }

  private adopt<View extends { node: Container }>(view: View): View {
    this.node.addChild(view.node);
    return view;
  }
}
