import { blocksOn } from '../../core/netlist.ts';
import type { Item } from '../../runner/session/session.ts';
import { showError } from '../state/calls.ts';
import { download } from '../state/files.ts';
import { getState, setState, useStudio } from '../state/store.ts';
import { CanvasView } from './canvas-view.ts';
import { pumpFrames } from './frame-pump.ts';

let view: CanvasView | undefined;

export function mainCanvas(): CanvasView | undefined {
  return view;
}

/** Puts the studio's canvas into an element, and returns what takes it out again. */
export function mountMainCanvas(host: HTMLElement): () => void {
  const canvas = new CanvasView(host, getState(), (block) => {
    setState({ selection: block === undefined ? undefined : { kind: 'block', index: block } });
  });
  view = canvas;
  const stops = [
    useStudio.subscribe((state, before) => {
      if (state.theme !== before.theme || state.selection !== before.selection) canvas.setMarks(state);
    }),
  ];
  canvas.ready
    .catch((error) => showError('The canvas needs WebGL, which this browser does not offer', error))
    .then(() => view === canvas && stops.push(pumpFrames(canvas)));
  return () => {
    for (const stop of stops) stop();
    canvas.destroy();
    view = undefined;
  };
}

export function revealItem({ kind, index }: Item): void {
  const netlist = getState().design?.info.netlist;
  if (netlist) view?.reveal(kind === 'net' ? blocksOn(netlist, index) : [index]);
}

export function selectAndReveal(item: Item): void {
  setState({ selection: item });
  revealItem(item);
}

export async function exportPng(): Promise<void> {
  if (view) download(await view.toPng(), `${getState().design?.info.name}.png`);
}
