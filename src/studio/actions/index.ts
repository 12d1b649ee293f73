import {
  Columns2,
  Command,
  Download,
  FileDiff,
  FolderOpen,
  House,
  type LucideIcon,
  PencilRuler,
  Play,
  SunMoon,
} from 'lucide-react';
import { oncePer } from '../../core/memo.ts';
import { GALLERY } from '../../runner/gallery.ts';
import { PROJECT_EXTENSION } from '../../runner/project/project.ts';
import { exportPng } from '../canvas/active-canvas.ts';
import { showComparison } from '../state/comparing.ts';
import { exportAs, exportProject, exportReport } from '../state/exporting.ts';
import { chooseFiles, pickFiles } from '../state/files.ts';
import { openExample, openRevision } from '../state/opening.ts';
import { getState, type StudioState, setState } from '../state/store.ts';
import { rememberTheme } from '../state/theme.ts';
import { type Action, action, type Entry, type EntryList } from './action.ts';
import { arrangeActions, editActions, toolActions } from './edit.ts';
import { raceActions, runActions } from './run.ts';
import { viewActions } from './view.ts';

function switchTheme(): void {
  const theme = getState().theme === 'dark' ? 'light' : 'dark';
  rememberTheme(theme);
  setState({ theme });
}

function exportActions({ design, screen, comparison }: StudioState): Entry[] {
  const entry = (title: string, extension: string, run: (extension: string) => Promise<void>): Entry =>
    action(`export${extension}`, `${title} (${extension})`, Download, () => run(extension), {
      keywords: 'export save download',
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
  const screenAction = (
    id: StudioState['screen'],
    label: string,
    icon: LucideIcon,
    run: () => void,
    shortcut: string,
  ) => action(`${id}-screen`, label, icon, run, { shortcut, disabled, pressed: !browsing && screen === id });
  return [
    action('open', 'Open files', FolderOpen, chooseFiles, { shortcut: 'Mod+O', keywords: 'load import' }),
    action('revision', 'Open a new revision of the netlist', FileDiff, () => pickFiles(openRevision), {
      keywords: 'update eco',
      disabled,
    }),
    action('home', 'Home', House, () => setState({ browsing: !browsing }), { disabled, pressed: browsing }),
    screenAction('edit', 'Edit', PencilRuler, () => setState({ screen: 'edit', browsing: false }), 'E'),
    screenAction('compare', 'Compare', Columns2, showComparison, 'C'),
    action('theme', 'Switch theme', SunMoon, switchTheme, { shortcut: 'T', keywords: 'dark light' }),
    action('palette', 'Commands', Command, () => setState({ dialog: 'palette' }), { shortcut: 'Mod+K' }),
  ];
}

const EXAMPLE_ACTIONS = GALLERY.map(({ name, title }) =>
  action(`example-${name}`, `${title} (${name})`, Play, () => openExample(name), { keywords: 'open example' }),
);

function screenActions(state: StudioState): Record<string, EntryList> {
  if (!state.design || state.browsing) return {};
  const own: Record<string, EntryList> =
    state.screen === 'compare'
      ? { Comparison: raceActions(state) }
      : { Run: runActions(state), Edit: editActions(state), Arrange: arrangeActions(state), Tools: toolActions(state) };
  return { ...own, View: viewActions(state), Export: exportActions(state) };
}

/** The list is cached, because every button asks for it at every change of state. */
export const actionsOf = oncePer((state: StudioState): Action[] =>
  Object.entries({ ...screenActions(state), Studio: studioActions(state), 'Open example': EXAMPLE_ACTIONS }).flatMap(
    ([group, entries]) => entries.flatMap((entry) => (entry ? { ...entry, group } : [])),
  ),
);
