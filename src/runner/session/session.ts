import { transfer } from 'comlink';
import { indicesWhere, type Netlist } from '../../core/netlist.ts';
import type { ThemeName } from '../../core/palette.ts';
import type { GivenSettings } from '../../core/setting-info.ts';
import type { Fact } from '../../core/text.ts';
import { globMatcher } from '../../core/text.ts';
import type { SpawnHelper } from '../helpers.ts';
import {
  type Design,
  type InputFile,
  isSolution,
  openDesign,
  readSolution,
  type Source,
  warningSink,
} from '../open.ts';
import { outputFor } from '../outputs.ts';
import { isBetter, Run, type RunOptions } from '../run.ts';
import { type DesignInfo, describeDesign } from './design-info.ts';
import { type Measurement, measure } from './measure.ts';
import { buffersOf, type Picture, type PictureView, paint } from './picture.ts';
import { type Frame, Player, type RunReport } from './player.ts';

/** The working solution, the running engine's, or a frame of the timeline. */
export type Subject = 'working' | 'live' | number;

export interface Item {
  readonly kind: 'block' | 'net';
  readonly index: number;
}

export interface Opened {
  readonly info: DesignInfo;
  readonly solution: unknown;
  /** Whether the solution came from a file. */
  readonly imported: boolean;
  readonly warnings: readonly string[];
}

export interface Matches {
  readonly blocks: Int32Array;
  readonly nets: Int32Array;
}

/** One open design, in a worker of its own. The studio keeps the files and the solution, so it can make another. */
export class Session {
  private opened?: { readonly design: Design; readonly netlist: Netlist };
  private working: unknown;
  private player?: Player;

  constructor(private readonly spawn?: SpawnHelper) {}

  async open(source: Source, settings: GivenSettings): Promise<Opened> {
    const warnings: string[] = [];
    const design = await openDesign(
      source,
      settings,
      warningSink((warning) => warnings.push(warning)),
    );
    this.opened = { design, netlist: design.domain.outline(design.problem).netlist };
    this.working = design.solution ?? design.domain.initial(design.problem);
    return { info: describeDesign(design), solution: this.working, imported: design.solution !== undefined, warnings };
  }

  /** Reads the files as a solution of this design. Returns nothing if they are something else. */
  readSolution(files: readonly InputFile[]): { solution: unknown; warnings: string[] } | undefined {
    if (files.length !== 1 || !isSolution(this.design, files)) return undefined;
    const warnings: string[] = [];
    return {
      solution: readSolution(
        this.design,
        files[0],
        warningSink((warning) => warnings.push(warning)),
      ),
      warnings,
    };
  }

  setWorking(solution: unknown): void {
    this.working = solution;
  }

  /** Resolves when the run has ended. Throws before it starts if the options are at fault. */
  run(options: RunOptions, pace: 'full' | 'slow' | 'step', listener: (report: RunReport) => void): Promise<void> {
    const warnings: string[] = [];
    const run = new Run(
      this.design,
      options,
      warningSink((warning) => warnings.push(warning)),
      this.spawn,
    );
    this.player?.stop();
    this.player = new Player(run, this.netlist.blockCount, warnings, (report) => {
      // A run that was cut short or failed must not cost the user a better result.
      const unwanted =
        report.solution !== undefined &&
        report.state !== 'finished' &&
        isBetter(this.design, this.working, report.solution);
      listener(unwanted ? { ...report, solution: undefined } : report);
    });
    this.player.setSlowMotion(pace === 'slow');
    if (pace === 'step') this.player.step();
    return this.player.play();
  }

  measure(options: RunOptions): Promise<Measurement> {
    return measure(this.design, options, this.spawn);
  }

  setPaused(paused: boolean): void {
    this.player?.setPaused(paused);
  }

  step(): void {
    this.player?.step();
  }

  stop(): void {
    this.player?.stop();
  }

  setSlowMotion(slow: boolean): void {
    this.player?.setSlowMotion(slow);
  }

  picture(subject: Subject, view: PictureView): Picture {
    const { solution, overlay: draw } = this.frameOf(subject);
    const overlay = this.player?.run.engine.overlay;
    const picture = paint(this.design, solution, view, overlay && { ...overlay, draw });
    return transfer(picture, buffersOf(picture));
  }

  inspect(subject: Subject, { kind, index }: Item): Fact[] {
    const { domain, problem } = this.design;
    return domain[kind === 'block' ? 'inspectBlock' : 'inspectNet'](problem, this.frameOf(subject).solution, index);
  }

  /** Names that contain the query or, if it has `*` or `?`, that match it whole. Case plays no part. */
  search(query: string): Matches {
    const lower = query.toLowerCase();
    const test = /[*?]/.test(lower) ? globMatcher(lower) : (name: string): boolean => name.includes(lower);
    const among = (names: readonly string[]): Int32Array =>
      indicesWhere(names.length, (index) => test(names[index].toLowerCase()));
    return { blocks: among(this.netlist.blockNames), nets: among(this.netlist.netNames) };
  }

  write(subject: Subject, fileName: string, view: PictureView, theme: ThemeName): Blob {
    return new Blob([
      outputFor(this.design, fileName, view, theme).write(this.design.problem, this.frameOf(subject).solution),
    ]);
  }

  private frameOf(subject: Subject): Frame {
    const ofRun = subject === 'live' ? this.player?.current() : subject !== 'working' && this.player?.frames[subject];
    return ofRun && ofRun.solution !== undefined ? ofRun : { solution: this.working };
  }

  private get design(): Design {
    return this.required().design;
  }

  private get netlist(): Netlist {
    return this.required().netlist;
  }

  private required(): NonNullable<Session['opened']> {
    if (!this.opened) throw new Error('no design is open');
    return this.opened;
  }
}
