import { messageOf } from '../../core/errors.ts';
import type { SceneRenderer } from './scene-renderer.ts';

/** A browser that restores a lost context does so within moments. Many never do, and then a new one is made. */
const RESTORE_MS = 1000;

interface Started {
  readonly canvas: HTMLCanvasElement;
  readonly renderer: Promise<SceneRenderer>;
}

function startRenderer(): Started {
  const canvas = document.createElement('canvas');
  return { canvas, renderer: import('./scene-renderer.ts').then(({ SceneRenderer }) => SceneRenderer.create(canvas)) };
}

let spare: Started | undefined;

/** A renderer is slow to start, so the first one starts while the first design is being read. */
export function prepareSurface(): void {
  spare ??= startRenderer();
  // The surface that takes it reports any failure.
  spare.renderer.catch(() => {});
}

/** The WebGL canvas under a view, with its renderer. It says when it cannot draw, and replaces a context that is lost. */
export class GlSurface {
  /** It is replaced along with its context, because a canvas can have only one. */
  canvas: HTMLCanvasElement;
  /** It covers the view while there is no renderer to draw the blocks. */
  readonly cover = Object.assign(document.createElement('div'), { className: 'fault', role: 'alert', hidden: true });
  /** Resolves when the latest attempt to make a renderer has succeeded or failed. */
  ready: Promise<void>;
  private current?: SceneRenderer;
  private timer?: number;
  private destroyed = false;

  constructor(private readonly redraw: () => void) {
    const started = spare ?? startRenderer();
    spare = undefined;
    this.canvas = started.canvas;
    this.ready = this.start(started);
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
      const started = startRenderer();
      this.canvas = started.canvas;
      canvas.replaceWith(this.canvas);
      old?.destroy();
      this.ready = this.start(started);
    }
    await this.ready;
  }

  destroy(): void {
    this.destroyed = true;
    clearTimeout(this.timer);
    this.current?.destroy();
  }

  private async start({ canvas, renderer: starting }: Started): Promise<void> {
    canvas.addEventListener('webglcontextlost', () => this.onLost(canvas));
    // Pixi restores its own state in another listener, which runs before the frame that this one asks for.
    canvas.addEventListener('webglcontextrestored', () => this.resume());
    try {
      const renderer = await starting;
      if (this.destroyed) renderer.destroy();
      else this.current = renderer;
      this.resume();
      // A spare may have lost its context before anyone listened.
      if (renderer.isLost) this.onLost(canvas);
    } catch (error) {
      this.say('The canvas could not be started', messageOf(error));
    }
  }

  private onLost(canvas: HTMLCanvasElement): void {
    // Destroying a renderer loses its context too.
    if (this.destroyed || canvas !== this.canvas) return;
    this.say('The browser has dropped the graphics', 'They are being restored. The design is not affected.');
    this.timer = window.setTimeout(() => this.recover(), RESTORE_MS);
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
