import { create } from 'zustand';
import type { Effort } from '../../core/engine.ts';
import type { ThemeName } from '../../core/palette.ts';
import type { Legend } from '../../core/scene.ts';
import type { GivenSettings } from '../../core/setting-info.ts';
import type { EngineInfo } from '../../runner/catalog.ts';
import type { InputFile, Source } from '../../runner/open.ts';
import type { SessionClient } from '../../runner/session/client.ts';
import type { DesignInfo } from '../../runner/session/design-info.ts';
import type { Picture, PictureView } from '../../runner/session/picture.ts';
import type { RunStatus, Sample } from '../../runner/session/player.ts';
import type { Item, Subject } from '../../runner/session/session.ts';
import { initialTheme } from './theme.ts';

export interface OpenDesign {
  /** Counts the designs opened in this page. */
  readonly serial: number;
  readonly info: DesignInfo;
  readonly source: Source;
  readonly settings: GivenSettings;
  readonly client: SessionClient;
}

/** The solution that is shown and exported when no run is under way. */
export interface Working {
  readonly solution: unknown;
  /** Where it came from, in words. */
  readonly origin: string;
  /** Set if it was read from a file: that file, or none if it is among the design's own. */
  readonly files?: readonly InputFile[];
}

export interface RunConfig {
  readonly engine: string;
  readonly effort: Effort;
  readonly seed: number;
  /** By engine, so that switching back and forth loses nothing. */
  readonly settings: Readonly<Record<string, GivenSettings>>;
}

export interface RunState extends RunStatus {
  readonly engine: EngineInfo;
  readonly samples: readonly Sample[];
}

/** The small part of a picture that panels show. The rest goes straight to the canvas. */
export interface Shown
  extends Pick<Picture, 'layers' | 'colorings' | 'coloring' | 'pageTitles' | 'evaluation' | 'violationCount'> {
  readonly legends: readonly Legend[];
  readonly notes: readonly string[];
}

export interface StudioState {
  readonly design?: OpenDesign;
  readonly working?: Working;
  readonly config: RunConfig;
  readonly run?: RunState;
  /** The frame of the timeline that is shown instead of the newest state. */
  readonly scrub?: number;
  readonly slowMotion: boolean;
  readonly view: PictureView;
  readonly shown?: Shown;
  readonly selection?: Item;
  /** What is being opened. */
  readonly opening?: string;
  readonly error?: { readonly title: string; readonly message: string };
  readonly warnings: readonly string[];
  readonly theme: ThemeName;
  readonly dialog?: 'palette' | 'benchmark';
  /** The first screen is shown over the open design. */
  readonly browsing: boolean;
}

export const useStudio = create<StudioState>(() => ({
  config: { engine: '', effort: 'default', seed: 1, settings: {} },
  slowMotion: false,
  view: {},
  warnings: [],
  theme: initialTheme(),
  browsing: false,
}));

export const { getState, setState } = useStudio;

export function isActive(run?: RunStatus): boolean {
  return run?.state === 'running' || run?.state === 'paused';
}

export function subjectOf({ run, scrub }: StudioState): Subject {
  return scrub ?? (isActive(run) ? 'live' : 'working');
}

export function engineOf({ info }: OpenDesign, id: string): EngineInfo {
  return info.domain.engines.find((engine) => engine.id === id) ?? info.domain.engines[0];
}

export function addWarnings(warnings: readonly string[]): void {
  if (warnings.length > 0) setState((state) => ({ warnings: [...new Set([...state.warnings, ...warnings])] }));
}
