import {
  BookmarkPlus,
  ChartScatter,
  ChevronLeft,
  ChevronRight,
  Diff,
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
import { trialsOf } from '../../runner/compare/comparison.ts';
import { compare } from '../state/comparing.ts';
import { branch } from '../state/editing.ts';
import { stopRace } from '../state/race.ts';
import { keepShown } from '../state/results.ts';
import { playOrPause, reoptimize, scrubTo, setSlowMotion, stepRun, stopRun } from '../state/running.ts';
import {
  type DialogName,
  engineOf,
  getState,
  isActive,
  type StudioState,
  setState,
  subjectOf,
} from '../state/store.ts';
import { action, type Entry, type EntryList } from './action.ts';

function scrubBy(frames: number): void {
  const { scrub, run } = getState();
  scrubTo((scrub ?? run?.frameCount ?? 0) + frames);
}

/** If the chosen scope has nothing to re-optimize, returns what the user should do first. */
export function emptyScope({ scope, selection, working }: StudioState): string | undefined {
  if (scope === 'selection' && selection.blocks.length === 0) return 'Select some blocks first.';
  return scope === 'edits' && working?.edited.length === 0 ? 'Move some blocks first.' : undefined;
}

/** What is on the canvas is kept first, since the difference that users want most is the one that they have just made. */
async function showDifference(): Promise<void> {
  if (await keepShown()) setState({ dialog: 'difference' });
}

export function runActions(state: StudioState): EntryList {
  const { run, slowMotion, design, config, race } = state;
  const { tables = [], terms = [], log, domain } = design?.info ?? {};
  const running = run?.state === 'running';
  const resumable = isActive(run) || run?.state === 'branched';
  const playLabel = running ? 'Pause' : resumable ? 'Resume' : 'Run';
  const showsWorking = subjectOf(state) === 'working';
  const noFrames = !run?.frameCount;
  // A comparison under way is timed, and needs the cores.
  const busy = race !== undefined;
  const cannotReoptimize = busy || isActive(run) || emptyScope(state) !== undefined;
  const open = (dialog: DialogName) => (): void => setState({ dialog });
  const hasBackends = Boolean(design && engineOf(design, config.engine).backends);
  const hasTrainers = Boolean(domain?.trainers.length);
  return [
    action('play', playLabel, running ? Pause : Play, playOrPause, {
      shortcut: 'Space',
      keywords: running ? '' : 'run play start',
      disabled: busy,
    }),
    action('step', 'Step', StepForward, stepRun, { shortcut: '.', disabled: busy }),
    action('stop', 'Stop and keep the best', Square, stopRun, { shortcut: 'S', disabled: !resumable }),
    action('reoptimize', 'Re-optimize', Sparkles, reoptimize, { shortcut: 'O', disabled: cannotReoptimize }),
    action('branch', 'Branch from this frame', GitBranch, branch, { shortcut: 'B', disabled: showsWorking }),
    action('slow', 'Slow motion', Snail, () => setSlowMotion(!getState().slowMotion), {
      shortcut: 'M',
      pressed: slowMotion,
    }),
    action('earlier', 'Earlier frame', ChevronLeft, () => scrubBy(-1), { shortcut: '[', disabled: noFrames }),
    action('later', 'Later frame', ChevronRight, () => scrubBy(1), { shortcut: ']', disabled: noFrames }),
    action('keep', 'Add this to the results', BookmarkPlus, keepShown, {
      keywords: 'snapshot bookmark',
      disabled: running,
    }),
    action('difference', 'Show a difference', Diff, showDifference, {
      keywords: 'diff results before after',
      disabled: running,
    }),
    hasBackends && action('benchmark', 'Benchmark the back ends', Gauge, open('benchmark'), { disabled: running }),
    tables.length > 0 && action('tables', tablesTitle(tables), Table, open('tables')),
    terms.length > 1 && action('sweep', 'Sweep the weights', ChartScatter, open('sweep'), { disabled: busy }),
    hasTrainers &&
      action('train', 'Train a model', GraduationCap, open('training'), { keywords: 'weights', disabled: busy }),
    log && action('log', log.title, ScrollText, open('log')),
  ];
}

export function raceActions({ race, comparison, conditions }: StudioState): Entry[] {
  const engines = comparison?.contenders.filter(({ recipe }) => recipe).length ?? 0;
  const missing = comparison && conditions ? trialsOf(comparison, conditions).length : 0;
  const label = missing > 0 && missing < engines * (comparison?.seeds ?? 0) ? 'Resume' : 'Start';
  const extras = { shortcut: 'Space', disabled: engines === 0 };
  return [race ? action('race', 'Stop', Square, stopRace, extras) : action('race', label, Play, compare, extras)];
}
