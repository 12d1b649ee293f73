import { Columns2, Command, Download, FolderOpen, House, PencilRuler, Play, SunMoon } from 'lucide-react';
import { oncePer } from '../../core/memo.ts';
import { GALLERY } from '../../runner/gallery.ts';
import { PROJECT_EXTENSION } from '../../runner/project/project.ts';
import { exportPng } from '../canvas/active-canvas.ts';
import { showComparison } from '../state/comparing.ts';
import { exportAs, exportProject, exportReport } from '../state/exporting.ts';
import { chooseFiles } from '../state/files.ts';
import { openExample } from '../state/opening.ts';
import { getState, type StudioState, setState } from '../state/store.ts';
import { rememberTheme } from '../state/theme.ts';
import type { Action, Entry } from './action.ts';
import { arrangeActions, editActions, toolActions } from './edit.ts';
import { raceActions, runActions } from './run.ts';
import { viewActions } from './view.ts';

function switchTheme(): void {
  const theme = getState().theme === 'dark' ? 'light' : 'dark';
  rememberTheme(theme);
  setState({ theme });
}

function exportActions({ design, screen, comparison }: StudioState): Entry[] {
  const entry = (title: string, extension: string, run: (extension: string) => Promise<void>): Entry => ({
    id: `export${extension}`,
    label: `${title} (${extension})`,
    icon: Download,
    run: () => void run(extension),
  });
  const project = { ...entry('Project', PROJECT_EXTENSION, exportProject), shortcut: 'Mod+S' };
  if (screen === 'compare') {
    const disabled = !comparison?.contenders.some(({ results }) => results.length > 0);
    const reports = [entry('Report', '.html', exportReport), entry('Table of every run', '.csv', exportReport)];
    return [project, ...reports.map((report) => ({ ...report, disabled }))];
  }
  return [
    project,
    ...(design?.info.outputs ?? []).map(({ title, extension }) => entry(title, extension, exportAs)),
    entry('PNG of the view', '.png', exportPng),
  ];
}

function studioActions({ design, browsing, screen }: StudioState): Entry[] {
  const disabled = !design;
  return [
    { id: 'open', label: 'Open files', icon: FolderOpen, shortcut: 'Mod+O', run: chooseFiles },
    {
      id: 'home',
      label: 'Home',
      icon: House,
      disabled,
      pressed: browsing,
      run: () => setState({ browsing: !browsing }),
    },
    {
      id: 'edit-screen',
      label: 'Edit',
      icon: PencilRuler,
      shortcut: 'E',
      disabled,
      pressed: !browsing && screen === 'edit',
      run: () => setState({ screen: 'edit', browsing: false }),
    },
    {
      id: 'compare-screen',
      label: 'Compare',
      icon: Columns2,
      shortcut: 'C',
      disabled,
      pressed: !browsing && screen === 'compare',
      run: showComparison,
    },
    { id: 'theme', label: 'Switch theme', icon: SunMoon, shortcut: 'T', run: switchTheme },
    { id: 'palette', label: 'Commands', icon: Command, shortcut: 'Mod+K', run: () => setState({ dialog: 'palette' }) },
  ];
}

const EXAMPLE_ACTIONS: Entry[] = GALLERY.map(({ name, title }) => ({
  id: `example-${name}`,
  label: `${title} (${name})`,
  icon: Play,
  run: () => void openExample(name),
}));

function screenActions(state: StudioState): Record<string, Entry[]> {
  if (!state.design || state.browsing) return {};
  const own: Record<string, Entry[]> =
    state.screen === 'compare'
      ? { Comparison: raceActions(state) }
      : { Run: runActions(state), Edit: editActions(state), Arrange: arrangeActions(state), Tools: toolActions(state) };
  return { ...own, View: viewActions(state), Export: exportActions(state) };
}

/** Every button asks at every change of state. */
export const actionsOf = oncePer((state: StudioState): Action[] =>
  Object.entries({ ...screenActions(state), Studio: studioActions(state), 'Open example': EXAMPLE_ACTIONS }).flatMap(
    ([group, entries]) => entries.map((entry) => ({ ...entry, group })),
  ),
);
