import {
  ChartScatter,
  ChevronLeft,
  ChevronRight,
  Gauge,
  GitBranch,
  GraduationCap,
  Pause,
  Play,
  ScrollText,
  Snail,
  Sparkles,
  Square,
  StepForward,
  Table,
} from 'lucide-react';
import { tablesTitle } from '../../core/settings/table.ts';
import { compare } from '../state/comparing.ts';
import { branch } from '../state/editing.ts';
import { stopRace } from '../state/race.ts';
import { playOrPause, reoptimize, scrubTo, setSlowMotion, stepRun, stopRun } from '../state/running.ts';
import { engineOf, getState, isActive, type StudioState, setState, subjectOf } from '../state/store.ts';
import type { Entry } from './action.ts';

function scrubBy(frames: number): void {
  const { scrub, run } = getState();
  scrubTo((scrub ?? run?.frameCount ?? 0) + frames);
}

/** Why the chosen scope has nothing to re-optimize, if it has not. */
export function emptyScope({ scope, selection, working }: StudioState): string | undefined {
  if (scope === 'selection' && selection.blocks.length === 0) return 'Select some blocks first.';
  return scope === 'edits' && working?.edited.length === 0 ? 'Move some blocks first.' : undefined;
}

export function runActions(state: StudioState): Entry[] {
  const { run, slowMotion, design, config, race } = state;
  const running = run?.state === 'running';
  const resumable = isActive(run) || run?.state === 'branched';
  const benchmark: Entry = {
    id: 'benchmark',
    label: 'Benchmark the back ends',
    icon: Gauge,
    disabled: running,
    run: () => setState({ dialog: 'benchmark' }),
  };
  const noFrames = !run?.frameCount;
  // A comparison under way is timed, and needs the cores.
  const busy = race !== undefined;
  const { tables = [], terms = [], log } = design?.info ?? {};
  const editTables: Entry = {
    id: 'tables',
    label: tablesTitle(tables),
    icon: Table,
    run: () => setState({ dialog: 'tables' }),
  };
  const sweep: Entry = {
    id: 'sweep',
    label: 'Sweep the weights',
    icon: ChartScatter,
    disabled: busy,
    run: () => setState({ dialog: 'sweep' }),
  };
  const train: Entry = {
    id: 'train',
    label: 'Train a model',
    icon: GraduationCap,
    disabled: busy,
    run: () => setState({ dialog: 'training' }),
  };
  return [
    {
      id: 'play',
      label: running ? 'Pause' : resumable ? 'Resume' : 'Run',
      icon: running ? Pause : Play,
      shortcut: 'Space',
      disabled: busy,
      run: playOrPause,
    },
    { id: 'step', label: 'Step', icon: StepForward, shortcut: '.', disabled: busy, run: stepRun },
    { id: 'stop', label: 'Stop and keep the best', icon: Square, shortcut: 'S', disabled: !resumable, run: stopRun },
    {
      id: 'reoptimize',
      label: 'Re-optimize',
      icon: Sparkles,
      shortcut: 'O',
      disabled: busy || isActive(run) || emptyScope(state) !== undefined,
      run() {
        if (subjectOf(state) !== 'working') void branch();
        reoptimize();
      },
    },
    {
      id: 'branch',
      label: 'Branch from this frame',
      icon: GitBranch,
      shortcut: 'B',
      disabled: subjectOf(state) === 'working',
      run: () => void branch(),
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
    ...(tables.length > 0 ? [editTables] : []),
    ...(terms.length > 1 ? [sweep] : []),
    ...(design?.info.domain.trainers.length ? [train] : []),
    ...(log ? [{ id: 'log', label: log.title, icon: ScrollText, run: () => setState({ dialog: 'log' }) }] : []),
  ];
}

export function raceActions({ race, comparison }: StudioState): Entry[] {
  return [
    {
      id: 'race',
      label: race ? 'Stop' : 'Start',
      icon: race ? Square : Play,
      shortcut: 'Space',
      disabled: !comparison?.contenders.some(({ recipe }) => recipe),
      run: race ? stopRace : () => void compare(),
    },
  ];
}
