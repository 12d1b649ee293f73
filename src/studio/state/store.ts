import { create } from 'zustand';
import { useShallow } from 'zustand/react/shallow';
import type { Legend } from '../../core/contracts/scene.ts';
import type { ThemeName } from '../../core/picture/palette.ts';
import type { GivenSettings } from '../../core/settings/info.ts';
import type { RawFile } from '../../formats/text/decode.ts';
import type { EngineInfo } from '../../runner/catalog.ts';
import type { Comparison, Trial } from '../../runner/compare/comparison.ts';
import { type Draft, NO_BLOCKS } from '../../runner/editing/draft.ts';
import type { History } from '../../runner/editing/history.ts';
import type { Source } from '../../runner/open/selection.ts';
import { DEFAULT_CONFIG, type RunConfig } from '../../runner/recipe.ts';
import type { CurvePoint, Result } from '../../runner/results.ts';
import type { SessionClient } from '../../runner/session/client.ts';
import type { DesignInfo } from '../../runner/session/design-info.ts';
import type { Picture } from '../../runner/session/picture.ts';
import { DEFAULT_PICTURE_VIEW, type PictureView } from '../../runner/session/picture-view.ts';
import type { RunStatus, Sample } from '../../runner/session/player.ts';
import type { Subject } from '../../runner/session/session.ts';
import { initialTheme } from './theme.ts';

export interface OpenDesign {
  /** This counts the designs that the page has opened. */
  readonly serial: number;
  readonly info: DesignInfo;
  readonly inputs: readonly RawFile[];
  readonly settings: GivenSettings;
  readonly client: SessionClient;
}

/** What undo brings back. A draft fits only the design settings that it was made under. */
export interface Snapshot {
  readonly draft: Draft;
  readonly settings: GivenSettings;
}

export interface RunState extends Omit<RunStatus, 'state'> {
  /** A run is `branched` when one of its states has become the working one. Resuming continues from that state. */
  readonly state: RunStatus['state'] | 'branched';
  readonly engine: EngineInfo;
  readonly samples: readonly Sample[];
}

/** The small part of a picture that panels show. The rest goes straight to the canvas. */
export interface Shown extends Omit<Picture, 'page' | 'rasters' | 'minimap' | 'constraints'> {
  readonly legends: readonly Legend[];
  readonly notes: readonly string[];
  /** Whether the page is so wide that the legend fits better below it than beside it. */
  readonly wide: boolean;
  /** Whether any constraint is drawn. */
  readonly constrained: boolean;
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
export type DialogName = 'palette' | 'benchmark' | 'tables' | 'sweep' | 'log' | 'training' | 'setup';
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

export interface StudioState {
  readonly design?: OpenDesign;
  /** What is shown, edited and exported when no run is under way. It is the present state of `history`. */
  readonly working?: Draft;
  readonly history?: History<Snapshot>;
  readonly results: readonly Result[];
  /** This is absent while the page's address alone can restore the project, so that nothing needs saving. */
  readonly saving?: 'saving' | 'saved' | 'failed';

  readonly config: RunConfig;
  readonly scope: ScopeChoice;
  readonly shake: number;
  readonly run?: RunState;
  /** The frame of the timeline that is shown instead of the newest state. */
  readonly scrub?: number;
  readonly slowMotion: boolean;

  readonly comparison?: Comparison;
  readonly race?: Race;
  readonly sweep?: Pick<Race, 'done' | 'total'>;
  /** The seed whose results the panes show. */
  readonly shownSeed: number;
  /** The contender that displacements are measured from. */
  readonly baseline?: number;

  readonly screen: 'edit' | 'compare';
  /** Whether the first screen is shown over the open design. */
  readonly browsing: boolean;
  readonly tab: 'design' | 'constraints' | 'results';
  readonly tool: Tool;
  readonly pinMoved: boolean;
  readonly view: PictureView;
  readonly shown?: Shown;
  /** The legend of the cost map that shows while a block is dragged. */
  readonly dragLegend?: Legend;
  readonly selection: Selection;
  readonly theme: ThemeName;
  readonly dialog?: DialogName;

  /** The name of what is being opened. */
  readonly opening?: string;
  readonly error?: {
    readonly title: string;
    readonly message: string;
    readonly remedy?: { readonly label: string; run(): void };
  };
  /** A message that is not an error. */
  readonly notice?: string;
  readonly warnings: readonly string[];
}

export const useStudio = create<StudioState>(() => ({
  results: [],
  config: DEFAULT_CONFIG,
  scope: 'all',
  shake: 0,
  slowMotion: false,
  shownSeed: 1,
  screen: 'edit',
  browsing: false,
  tab: 'design',
  tool: 'select',
  pinMoved: true,
  view: DEFAULT_PICTURE_VIEW,
  selection: NOTHING,
  theme: initialTheme(),
  warnings: [],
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

export function subjectOf({ run, scrub }: StudioState): Extract<Subject, string | number> {
  return scrub ?? (isActive(run) ? 'live' : 'working');
}

export function engineOf({ info }: OpenDesign, id: string): EngineInfo {
  return info.domain.engines.find((engine) => engine.id === id) ?? info.domain.engines[0];
}

/** The source from which another worker can open the same design. */
export function sourceOf({ info, inputs }: OpenDesign): Source {
  return { files: inputs, reopened: { domain: info.domain.id } };
}

export function addWarnings(warnings: readonly string[]): void {
  if (warnings.length > 0) setState((state) => ({ warnings: [...new Set([...state.warnings, ...warnings])] }));
}

/** Compares two lists of values by identity. */
export function anyChanged(now: readonly unknown[], before: readonly unknown[]): boolean {
  return now.length !== before.length || now.some((value, index) => value !== before[index]);
}
