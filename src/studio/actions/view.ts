import { Layers, LocateFixed, Maximize, Palette, Search, X, ZoomIn, ZoomOut } from 'lucide-react';
import { flushSync } from 'react-dom';
import { MOVED } from '../../runner/session/picture-view.ts';
import { activeCanvas } from '../canvas/active-canvas.ts';
import { changeView, getState, NOTHING, type StudioState, setState } from '../state/store.ts';
import { action, type Entry } from './action.ts';

export const SEARCH_FIELD_ID = 'design-search';
const ZOOM_STEP = 1.5;

export function showLayer(id: string, shown: boolean): void {
  changeView({ layers: { ...getState().view.layers, [id]: shown } });
}

/** Colouring by displacement lasts only until the next edit, so the domain's colouring stays chosen beneath it. */
export function colorBy(coloring: string): void {
  changeView(coloring === MOVED.id ? { moved: true } : { coloring, moved: false });
}

function focusSearch(): void {
  flushSync(() => setState({ tab: 'design', screen: 'edit' }));
  document.getElementById(SEARCH_FIELD_ID)?.focus();
}

export function viewActions({ shown, selection, tool, scrub }: StudioState): Entry[] {
  const zoom = (factor: number): void => activeCanvas()?.camera.zoomBy(factor);
  const reveal = (): void => activeCanvas()?.reveal(selection.blocks);
  const isDrawing = tool === 'region' || tool === 'keep-out';
  const [escapeLabel, escaped] = isDrawing
    ? ['Put the tool away', { tool: 'select' } as const]
    : scrub !== undefined
      ? ['Leave the earlier frame', { scrub: undefined }]
      : ['Clear selection', { selection: NOTHING }];
  const { layers = [], colorings = [] } = shown ?? {};
  return [
    action('fit', 'Fit to window', Maximize, () => activeCanvas()?.camera.fit(), { shortcut: 'F' }),
    action('zoom-in', 'Zoom in', ZoomIn, () => zoom(ZOOM_STEP), { shortcut: '+' }),
    action('zoom-out', 'Zoom out', ZoomOut, () => zoom(1 / ZOOM_STEP), { shortcut: '-' }),
    action('reveal', 'Zoom to selection', LocateFixed, reveal, { shortcut: 'Z', disabled: !selection.blocks.length }),
    action('deselect', escapeLabel, X, () => setState(escaped), { shortcut: 'Escape', keywords: 'deselect' }),
    action('search', 'Find a block or net', Search, focusSearch, { shortcut: '/', keywords: 'search' }),
    ...layers.map((layer, index) => {
      const label = `${layer.shown ? 'Hide' : 'Show'} ${layer.title.toLowerCase()}`;
      const shortcut = index < 9 ? String(index + 1) : undefined;
      return action(`layer-${layer.id}`, label, Layers, () => showLayer(layer.id, !layer.shown), { shortcut });
    }),
    ...colorings.map(({ id, title }) =>
      action(`color-${id}`, `Colour by ${title.toLowerCase()}`, Palette, () => colorBy(id), { keywords: 'color' }),
    ),
  ];
}
