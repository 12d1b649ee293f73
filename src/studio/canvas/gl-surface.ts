import { messageOf } from '../../core/errors.ts';
import type { SceneRenderer } from './scene-renderer.ts';

/** A browser that restores a lost context does so within moments. Many never do, and then a new one is made. */
const RESTORE_MS = 1000;

/** The WebGL canvas under a view, with its renderer. It says when it cannot draw, and replaces a context that is lost. */
export class GlSurface {
  /** It is replaced along with its context, because a canvas can have only one. */
  canvas = document.createElement('canvas');
  /** It covers the view while there is no renderer to draw the blocks. */
  readonly cover = Object.assign(document.createElement('div'), { className: 'fault', role: 'alert', hidden: true });
  /** Resolves when the latest attempt to make a renderer has succeeded or failed. */
  ready: Promise<void>;
  private current?: SceneRenderer;
  private timer?: number;
  private destroyed = false;

  constructor(private readonly redraw: () => void) {
    this.ready = this.start();
  }

  /** There is none while the context is lost. */
  get renderer(): SceneRenderer | undefined {
    return this.current?.isLost ? undefined : this.current;
  }

  /** Makes a new renderer at once, if there is none that works. */
  async recover(): Promise<void> {
    const { ready } = this;
    await ready;
    if (this.ready === ready && !this.renderer && !this.destroyed) {
      const [old, canvas] = [this.current, this.canvas];
      this.current = undefined;
      this.canvas = document.createElement('canvas');
      canvas.replaceWith(this.canvas);
      old?.destroy();
      this.ready = this.start();
    }
    await this.ready;
  }

  destroy(): void {
    this.destroyed = true;
    clearTimeout(this.timer);
    this.current?.destroy();
  }

  private async start(): Promise<void> {
    const { canvas } = this;
    canvas.addEventListener('webglcontextlost', () => {
      // Destroying a renderer loses its context too.
      if (this.destroyed || canvas !== this.canvas) return;
      this.say('The browser has dropped the graphics', 'They are being restored. The design is not affected.');
      this.timer = window.setTimeout(() => this.recover(), RESTORE_MS);
    });
    // Pixi restores its own state in another listener, which runs before the frame that this one asks for.
    canvas.addEventListener('webglcontextrestored', () => this.resume());
    try {
      const { SceneRenderer } = await import('./scene-renderer.ts');
      const renderer = await SceneRenderer.create(canvas);
      if (this.destroyed) renderer.destroy();
      else this.current = renderer;
      this.resume();
    } catch (error) {
      this.say('The canvas could not be started', messageOf(error));
    }
  }

  private resume(): void {
    this.cover.hidden = this.renderer !== undefined;
    this.redraw();
  }

  private say(title: string, text: string): void {
    const element = (tag: string, textContent: string) => Object.assign(document.createElement(tag), { textContent });
    const retry = Object.assign(element('button', 'Try again'), { className: 'button outlined' });
    retry.onclick = () => this.recover();
    this.cover.replaceChildren(element('strong', title), element('p', text), retry);
    this.cover.hidden = false;
  }
}
