import { create } from 'zustand';
import { useShallow } from 'zustand/react/shallow';
import type { Legend } from '../../core/contracts/scene.ts';
import type { ThemeName } from '../../core/picture/palette.ts';
import type { EngineInfo } from '../../runner/catalog.ts';
import type { Comparison, Trial, TrialConditions } from '../../runner/compare/comparison.ts';
import { NO_BLOCKS } from '../../runner/editing/draft.ts';
import type { History } from '../../runner/project/history.ts';
import type { Revision } from '../../runner/project/revision.ts';
import { DEFAULT_CONFIG, type Recipe, type RunConfig } from '../../runner/recipe.ts';
import type { CurvePoint, Result } from '../../runner/results.ts';
import type { SessionClient } from '../../runner/session/client.ts';
import type { DesignInfo } from '../../runner/session/design-info.ts';
import type { Picture } from '../../runner/session/picture.ts';
import { DEFAULT_PICTURE_VIEW, type PictureView } from '../../runner/session/picture-view.ts';
import type { RunStatus, Sample } from '../../runner/session/player.ts';
import type { EditorSubject } from '../../runner/session/session.ts';
import type { Verdict } from '../../runner/session/verdict.ts';
import type { Update, Working } from '../../runner/session/workbench.ts';
import { initialTheme } from './theme.ts';

export interface OpenDesign extends Revision {
  /** This counts the designs, and their revisions, that the page has shown. */
  readonly serial: number;
  readonly info: DesignInfo;
  readonly client: SessionClient;
}

export interface RunState extends Omit<RunStatus, 'state'> {
  /** A run is `branched` when one of its states has become the working one. Resuming continues from that state. */
  readonly state: RunStatus['state'] | 'branched';
  /** Whether the user has pressed Stop. An engine may take a while to make its result legal. */
  readonly isStopping: boolean;
  readonly engine: EngineInfo;
  readonly samples: readonly Sample[];
}

/** The small part of a picture that panels show. The rest goes straight to the canvas. */
export interface Shown extends Omit<Picture, 'page' | 'rasters' | 'minimap' | 'constraints' | 'verdict' | 'info'> {
  readonly legends: readonly Legend[];
  readonly notes: readonly string[];
  /** Whether the page is so wide that the legend fits better below it than beside it. */
  readonly wide: boolean;
  /** This is 0 unless the page is an animation. */
  readonly frameCount: number;
}

export interface Selection {
  /** The blocks are sorted by number. */
  readonly blocks: Int32Array;
  /** The net that was selected, if `blocks` are the blocks on one. */
  readonly net?: number;
  /** The name of a region or keep-out. */
  readonly area?: string;
}

export const NOTHING: Selection = { blocks: NO_BLOCKS };

export type Tool = 'select' | 'pan' | 'region' | 'keep-out';
export type DialogName =
  'palette' | 'benchmark' | 'tables' | 'sweep' | 'log' | 'training' | 'setup' | 'difference' | 'turnover';
export type ScopeChoice = 'all' | 'selection' | 'edits';

/** A trial under way, in the worker behind `client`. */
export interface LiveTrial extends Trial {
  readonly id: number;
  readonly client: SessionClient;
  readonly status?: RunStatus;
  readonly curve: readonly CurvePoint[];
}

export interface Race {
  readonly total: number;
  readonly done: number;
  readonly workers: number;
  readonly live: readonly LiveTrial[];
}

export interface Remedy {
  readonly label: string;
  run(): void;
}

/** An error has a title. */
export interface Message {
  readonly title?: string;
  readonly message: string;
  readonly remedy?: Remedy;
}

/** Each list is replaced along with its cause. Those of the `solution` come from the run or the file that made it. */
export type Warnings = Readonly<Record<'design' | 'solution' | 'comparison' | 'training', readonly string[]>>;

export const NO_WARNINGS: Warnings = { design: [], solution: [], comparison: [], training: [] };

export interface StudioState {
  readonly design?: OpenDesign;
  /** What is shown, edited and exported when no run is under way. It is the present state of `history`. */
  readonly working?: Working;
  readonly history?: History;
  readonly results: readonly Result[];
  /** This is absent while the page's address alone can restore the project, so that nothing needs saving. */
  readonly saving?: 'saving' | 'saved' | 'failed' | 'deleted';

  readonly config: RunConfig;
  /** It is absent until the user chooses; see `scopeOf`. */
  readonly scope?: ScopeChoice;
  readonly shake: number;
  readonly run?: RunState;
  /** The frame of the timeline that is shown instead of the newest state. */
  readonly scrub?: number;
  readonly slowMotion: boolean;

  readonly comparison?: Comparison;
  readonly race?: Race;
  /** What a run would be made under now. It is kept up to date while the comparison is shown. */
  readonly conditions?: TrialConditions;
  /** Why the last race has no runs of these engines. */
  readonly paneFaults: ReadonlyMap<Recipe, string>;
  readonly sweep?: Pick<Race, 'done' | 'total'>;
  /** The seed whose results the panes show. */
  readonly shownSeed: number;
  /** The contender that displacements are measured from. */
  readonly baseline?: number;

  readonly screen: 'edit' | 'compare';
  /** Whether the first screen is shown over the open design. */
  readonly browsing: boolean;
  /** Whether the page is opening what its address names. The first screen and its pictures would only hold that up. */
  readonly isLaunching: boolean;
  readonly tab: 'design' | 'constraints' | 'results';
  readonly tool: Tool;
  readonly pinMoved: boolean;
  readonly view: PictureView;
  readonly shown?: Shown;
  /** The verdict on what is shown. It is absent while it is being worked out. */
  readonly verdict?: Verdict;
  /** The legend of the cost map that shows while a block is dragged. */
  readonly dragLegend?: Legend;
  readonly selection: Selection;
  readonly theme: ThemeName;
  readonly dialog?: DialogName;

  /** What the last revision gained and lost, for its dialog. */
  readonly turnover?: Update['turnover'];

  /** Something slow that is under way, such as the reading of a design. */
  readonly busy?: { readonly label: string; cancel(): void };
  /** The last command's failure, or its message that is no error. The next change clears them. */
  readonly error?: Message;
  readonly notice?: Message;
  /** These two stay for as long as their causes do. */
  readonly saveFault?: string;
  readonly workerFault?: string;
  readonly warnings: Warnings;
}

export const useStudio = create<StudioState>(() => ({
  results: [],
  config: DEFAULT_CONFIG,
  shake: 0,
  slowMotion: false,
  shownSeed: 1,
  screen: 'edit',
  browsing: false,
  isLaunching: false,
  tab: 'design',
  tool: 'select',
  pinMoved: true,
  view: DEFAULT_PICTURE_VIEW,
  selection: NOTHING,
  theme: initialTheme(),
  paneFaults: new Map(),
  warnings: NO_WARNINGS,
}));

export const { getState, setState } = useStudio;

/** Follows some fields of the state. The component renders again only when one of them changes. */
export function useFields<Key extends keyof StudioState>(...keys: Key[]): Pick<StudioState, Key> {
  const pick = (state: StudioState) => Object.fromEntries(keys.map((key) => [key, state[key]]));
  return useStudio(useShallow(pick)) as Pick<StudioState, Key>;
}

/** The props of a component that shows the open design. */
export interface DesignProps {
  readonly design: OpenDesign;
}

/** The props of a component that needs only the design's description. */
export type InfoProps = Pick<OpenDesign, 'info'>;

export function closeDialog(): void {
  setState({ dialog: undefined });
}

export function changeView(change: Partial<PictureView>): void {
  setState(({ view }) => ({ view: { ...view, ...change } }));
}

/** Whether the canvas shows blocks that an engine is moving right now. */
export function isMoving({ run, scrub }: StudioState): boolean {
  return run?.state === 'running' && scrub === undefined;
}

export function isActive(run?: Pick<RunState, 'state'>): boolean {
  return run?.state === 'running' || run?.state === 'paused';
}

export function subjectOf({ run, scrub }: StudioState): EditorSubject {
  return scrub ?? (isActive(run) ? 'live' : 'working');
}

export function engineOf({ info }: OpenDesign, id: string): EngineInfo {
  return info.domain.engines.find((engine) => engine.id === id) ?? info.domain.engines[0];
}

/** Unless the user chooses otherwise, re-optimizing an edited result moves only the surroundings of the edits. */
export function scopeOf({ scope, working, design, config }: StudioState): ScopeChoice {
  const isEdited = working && !working.isPlaceholder && working.edited.length > 0;
  return scope ?? (isEdited && design && engineOf(design, config.engine).honours.includes('locks') ? 'edits' : 'all');
}

export function setWarnings(cause: keyof Warnings, list: readonly string[]): void {
  if (anyChanged(list, getState().warnings[cause]))
    setState(({ warnings }) => ({ warnings: { ...warnings, [cause]: list } }));
}

export function addWarnings(cause: keyof Warnings, list: readonly string[]): void {
  setWarnings(cause, [...new Set([...getState().warnings[cause], ...list])]);
}

/** Compares two lists of values by identity. */
export function anyChanged(now: readonly unknown[], before: readonly unknown[]): boolean {
  return now.length !== before.length || now.some((value, index) => value !== before[index]);
}
