// Runs in the studio's page before its own code, and notes when input arrives, frames are drawn and bytes are stored.
// It watches the browser's interfaces and the page's text, and knows nothing of the studio's state.

interface Frame {
  /** Whether WebGL drew the blocks anew. Otherwise only the marks on them changed. */
  readonly hasScene: boolean;
  drawnAt: number;
  presentedAt: number;
}

/** Times are those of the page's clock. */
export interface Probe {
  readonly inputs: number[];
  readonly frames: Frame[];
  /** The texts that the dock has shown. */
  readonly statuses: { readonly text?: string; drawnAt: number }[];
  storedBytes: number;
  /** When the canvas and the figures last ceased to be busy. */
  idleAt: number;
}

interface ElementTiming extends PerformanceEntry {
  readonly identifier: string;
  readonly renderTime: number;
  readonly element: Element | null;
}

const probe: Probe = { inputs: [], frames: [], statuses: [], storedBytes: 0, idleAt: 0 };
Object.assign(window, { probe });

function watch<Type>({ prototype }: { prototype: Type }, method: keyof Type, note: (...args: unknown[]) => void): void {
  const original = prototype[method] as (...args: unknown[]) => unknown;
  const watched = function (this: Type, ...args: unknown[]): unknown {
    note(...args);
    return original.apply(this, args);
  };
  Object.assign(prototype as object, { [method]: watched });
}

for (const type of ['keydown', 'pointerup', 'drop'])
  addEventListener(type, ({ timeStamp }) => probe.inputs.push(timeStamp), true);

watch(IDBObjectStore, 'put', (value, key = '') => {
  probe.storedBytes += (value instanceof Uint8Array ? value : JSON.stringify(value)).length + String(key).length;
});

/** Calls back when the page has finished its work on the present frame. */
function afterFrame(note: (now: number) => void): void {
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = () => note(performance.now());
  port2.postMessage(undefined);
}

// Element Timing says when a frame reached the screen, but only of text and images. So each frame gets a dot.
const frameOfDot: Frame[] = [];
new PerformanceObserver((list) => {
  for (const { identifier, renderTime, element } of list.getEntries() as ElementTiming[]) {
    frameOfDot[Number(identifier)].presentedAt = renderTime;
    element?.remove();
  }
}).observe({ type: 'element' });

let hasScene = false;
watch(WebGL2RenderingContext, 'clear', () => {
  hasScene = true;
});
// The canvas clears its overlay in every frame that it draws, after any WebGL.
watch(CanvasRenderingContext2D, 'clearRect', () => {
  const frame = { hasScene, drawnAt: 0, presentedAt: 0 };
  hasScene = false;
  probe.frames.push(frame);
  afterFrame((now) => Object.assign(frame, { drawnAt: now }));
  const dot = Object.assign(document.createElement('div'), { textContent: '.' });
  dot.style.cssText = 'position: fixed; top: 0; left: 0; contain: content; pointer-events: none';
  dot.setAttribute('elementtiming', String(frameOfDot.push(frame) - 1));
  document.body.append(dot);
});

let wasBusy = false;
new MutationObserver(() => {
  const text = document.querySelector('.run-status [role=status]')?.textContent;
  if (text !== probe.statuses.at(-1)?.text) {
    const status = { text, drawnAt: 0 };
    probe.statuses.push(status);
    requestAnimationFrame(() => afterFrame((now) => Object.assign(status, { drawnAt: now })));
  }
  const isBusy = document.querySelector('.workspace [aria-busy=true]') !== null;
  if (wasBusy && !isBusy) probe.idleAt = performance.now();
  wasBusy = isBusy;
}).observe(document, { subtree: true, characterData: true, attributeFilter: ['aria-busy'] });
