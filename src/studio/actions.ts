import {
  ChevronLeft,
  ChevronRight,
  Command,
  Download,
  FolderOpen,
  Gauge,
  House,
  Layers,
  LocateFixed,
  type LucideIcon,
  Maximize,
  Palette,
  Pause,
  Play,
  Search,
  Snail,
  Square,
  StepForward,
  SunMoon,
  X,
  ZoomIn,
  ZoomOut,
} from 'lucide-react';
import { GALLERY } from '../runner/gallery.ts';
import { exportPng, mainCanvas, revealItem } from './canvas/main-canvas.ts';
import { chooseFiles, exportAs } from './state/files.ts';
import { openSource } from './state/opening.ts';
import { playOrPause, scrubTo, setSlowMotion, stepRun, stopRun } from './state/running.ts';
import { engineOf, getState, isActive, type StudioState, setState } from './state/store.ts';
import { rememberTheme } from './state/theme.ts';

/** Something the user can do. Buttons, menus, shortcuts and the command palette all come from this one list. */
export interface Action {
  readonly id: string;
  readonly label: string;
  readonly group: string;
  readonly icon: LucideIcon;
  /** Such as `Space`, `F` or `Mod+K`, where Mod is Ctrl or ⌘. */
  readonly shortcut?: string;
  readonly disabled?: boolean;
  /** Set on an action that switches something on and off. */
  readonly pressed?: boolean;
  run(): void;
}

type Entry = Omit<Action, 'group'>;

export const SEARCH_FIELD_ID = 'design-search';
const ZOOM_STEP = 1.5;

export function showLayer(id: string, shown: boolean): void {
  setState(({ view }) => ({ view: { ...view, layers: { ...view.layers, [id]: shown } } }));
}

export function colorBy(coloring: string): void {
  setState(({ view }) => ({ view: { ...view, coloring } }));
}

function switchTheme(): void {
  const theme = getState().theme === 'dark' ? 'light' : 'dark';
  rememberTheme(theme);
  setState({ theme });
}

function scrubBy(frames: number): void {
  const { scrub, run } = getState();
  scrubTo((scrub ?? run?.frameCount ?? 0) + frames);
}

function runActions({ run, slowMotion, design, config }: StudioState): Entry[] {
  const running = run?.state === 'running';
  const idleLabel = isActive(run) ? 'Resume' : 'Run';
  const benchmark: Entry = {
    id: 'benchmark',
    label: 'Benchmark the back ends',
    icon: Gauge,
    disabled: running,
    run: () => setState({ dialog: 'benchmark' }),
  };
  const noFrames = !run?.frameCount;
  return [
    {
      id: 'play',
      label: running ? 'Pause' : idleLabel,
      icon: running ? Pause : Play,
      shortcut: 'Space',
      run: playOrPause,
    },
    { id: 'step', label: 'Step', icon: StepForward, shortcut: '.', run: stepRun },
    {
      id: 'stop',
      label: 'Stop and keep the best',
      icon: Square,
      shortcut: 'S',
      disabled: !isActive(run),
      run: stopRun,
    },
    {
      id: 'slow',
      label: 'Slow motion',
      icon: Snail,
      shortcut: 'M',
      pressed: slowMotion,
      run: () => setSlowMotion(!getState().slowMotion),
    },
    {
      id: 'earlier',
      label: 'Earlier frame',
      icon: ChevronLeft,
      shortcut: '[',
      disabled: noFrames,
      run: () => scrubBy(-1),
    },
    { id: 'later', label: 'Later frame', icon: ChevronRight, shortcut: ']', disabled: noFrames, run: () => scrubBy(1) },
    ...(design && engineOf(design, config.engine).backends ? [benchmark] : []),
  ];
}

function viewActions({ shown, selection }: StudioState): Entry[] {
  const disabled = !selection;
  return [
    { id: 'fit', label: 'Fit to window', icon: Maximize, shortcut: 'F', run: () => mainCanvas()?.camera.fit() },
    { id: 'zoom-in', label: 'Zoom in', icon: ZoomIn, shortcut: '+', run: () => mainCanvas()?.camera.zoomBy(ZOOM_STEP) },
    {
      id: 'zoom-out',
      label: 'Zoom out',
      icon: ZoomOut,
      shortcut: '-',
      run: () => mainCanvas()?.camera.zoomBy(1 / ZOOM_STEP),
    },
    {
      id: 'reveal',
      label: 'Zoom to selection',
      icon: LocateFixed,
      shortcut: 'Z',
      disabled,
      run: () => selection && revealItem(selection),
    },
    {
      id: 'deselect',
      label: 'Clear selection',
      icon: X,
      shortcut: 'Escape',
      disabled,
      run: () => setState({ selection: undefined }),
    },
    {
      id: 'search',
      label: 'Find a block or net',
      icon: Search,
      shortcut: '/',
      run: () => document.getElementById(SEARCH_FIELD_ID)?.focus(),
    },
    ...(shown?.layers ?? []).map((layer, index) => ({
      id: `layer-${layer.id}`,
      label: `${layer.shown ? 'Hide' : 'Show'} ${layer.title.toLowerCase()}`,
      icon: Layers,
      shortcut: index < 9 ? String(index + 1) : undefined,
      run: () => showLayer(layer.id, !layer.shown),
    })),
    ...(shown?.colorings ?? []).map(({ id, title }) => ({
      id: `color-${id}`,
      label: `Colour by ${title.toLowerCase()}`,
      icon: Palette,
      run: () => colorBy(id),
    })),
  ];
}

function exportActions({ design }: StudioState): Entry[] {
  return [
    ...(design?.info.outputs ?? []).map(({ title, extension }) => ({
      id: `export${extension}`,
      label: `${title} (${extension})`,
      icon: Download,
      run: () => void exportAs(extension),
    })),
    { id: 'export.png', label: 'PNG of the view (.png)', icon: Download, run: () => void exportPng() },
  ];
}

function studioActions({ design, browsing }: StudioState): Entry[] {
  return [
    { id: 'open', label: 'Open files', icon: FolderOpen, shortcut: 'Mod+O', run: chooseFiles },
    {
      id: 'home',
      label: 'Examples',
      icon: House,
      disabled: !design,
      pressed: browsing,
      run: () => setState({ browsing: !browsing }),
    },
    { id: 'theme', label: 'Switch theme', icon: SunMoon, shortcut: 'T', run: switchTheme },
    { id: 'palette', label: 'Commands', icon: Command, shortcut: 'Mod+K', run: () => setState({ dialog: 'palette' }) },
  ];
}

const EXAMPLE_ACTIONS: Entry[] = GALLERY.map(({ name, title }) => ({
  id: `example-${name}`,
  label: `${title} (${name})`,
  icon: Play,
  run: () => void openSource({ example: name, files: [] }),
}));

export function actionsOf(state: StudioState): Action[] {
  const working = state.design && !state.browsing;
  const groups: Record<string, Entry[]> = {
    ...(working && { Run: runActions(state), View: viewActions(state), Export: exportActions(state) }),
    Studio: studioActions(state),
    'Open example': EXAMPLE_ACTIONS,
  };
  return Object.entries(groups).flatMap(([group, entries]) => entries.map((entry) => ({ ...entry, group })));
}
