// This import lets PixiJS work under a content security policy that forbids eval.
import { showsAt } from '../../core/picture/layers.ts';
import 'pixi.js/unsafe-eval';
import { Container, Ticker, WebGLRenderer } from 'pixi.js';
import type { Theme } from '../../core/picture/palette.ts';
import { isSoftwareRenderer, rendererName } from '../../core/renderer-name.ts';
import type { Picture } from '../../runner/session/picture.ts';
import type { Camera } from './camera.ts';
import { LayerView } from './layer-views.ts';

/** Antialiasing is only for a real GPU. A software renderer would take the time for it from the engine's cores. */
function hasFastGpu(): boolean {
  const context = new OffscreenCanvas(1, 1).getContext('webgl2', { failIfMajorPerformanceCaveat: true });
  const fast = context !== null && !isSoftwareRenderer(rendererName(context));
  context?.getExtension('WEBGL_lose_context')?.loseContext();
  return fast;
}

/** Draws a picture's rectangles, lines and heat grids with WebGL, when asked and never otherwise. */
export class SceneRenderer {
  private readonly stage = new Container();
  private readonly world = this.stage.addChild(new Container());
  private readonly views: LayerView[] = [];

  private constructor(private readonly renderer: WebGLRenderer) {}

  static async create(canvas: HTMLCanvasElement): Promise<SceneRenderer> {
    const renderer = new WebGLRenderer();
    await renderer.init({ canvas, antialias: hasFastGpu(), gcActive: false }).catch((cause: unknown) => {
      throw new Error('It needs WebGL, which the browser does not offer at present.', { cause });
    });
    // Pixi's own clock would wake the page sixty times a second.
    Ticker.system.autoStart = false;
    Ticker.system.stop();
    renderer.events?.setTargetElement(null as unknown as HTMLElement);
    return new SceneRenderer(renderer);
  }

  get isLost(): boolean {
    return this.renderer.gl.isContextLost();
  }

  draw({ page, rasters }: Picture, camera: Camera, theme: Theme, resolution: number): void {
    const { renderer, world, views } = this;
    if (renderer.width !== camera.width || renderer.height !== camera.height || renderer.resolution !== resolution) {
      renderer.resize(camera.width, camera.height, resolution);
    }
    while (views.length < page.layers.length) {
      views.push(new LayerView());
      world.addChild(views[views.length - 1].node);
    }
    const context = { theme, visible: camera.visible };
    views.forEach((view, index) => {
      const layer = page.layers.at(index);
      // WebGL draws only hairlines; the overlay takes the others.
      const wide = layer && 'segments' in layer && layer.width > 0;
      view.update(layer && !wide && showsAt(layer, camera.scale) ? layer : undefined, rasters[index], context);
    });
    world.position.set(...camera.toScreen({ x: 0, y: 0 }));
    world.scale.set(camera.scale, -camera.scale);
    renderer.background.color = theme.background;
    renderer.render(this.stage);
    renderer.gl.flush();
  }

  destroy(): void {
    this.stage.destroy({ children: true });
    this.renderer.destroy();
  }
}
