import { proxy, transfer } from 'comlink';
import type { Alternatives } from '../../core/contracts/editing.ts';
import type { Overlay } from '../../core/contracts/engine.ts';
import type { Box } from '../../core/geometry.ts';
import { boxOf, isPlaced } from '../../core/layout.ts';
import type { ThemeName } from '../../core/picture/palette.ts';
import { rasterizeHeat } from '../../core/picture/raster.ts';
import type { GivenSettings } from '../../core/settings/info.ts';
import type { Fact } from '../../core/text.ts';
import { encode, type RawFile } from '../../formats/text/decode.ts';
import type { Comparison } from '../compare/comparison.ts';
import { reportFor } from '../compare/reports.ts';
import { type Design, layoutOf } from '../design.ts';
import { applyCommand, type Command, type Move, restrictionsOf } from '../editing/commands.ts';
import { readConstraints } from '../editing/constraint-file.ts';
import { type Draft, draftOf, isConstrained, UNCONSTRAINED } from '../editing/draft.ts';
import { assessUnder, carryOver } from '../editing/holds.ts';
import { impose } from '../editing/impose.ts';
import type { SpawnHelper } from '../helpers.ts';
import {
  attachmentsOf,
  type InputFile,
  readDesign,
  readSolution,
  readSolutionFile,
  recognize,
  type Source,
} from '../open/read.ts';
import { readWorkspace, restoreDraft, storeDraft } from '../open/workspace.ts';
import { outputFor } from '../outputs.ts';
import { packProject } from '../project/archive.ts';
import type { Entries, Project, StoredDraft } from '../project/project.ts';
import { type Result, resultOf } from '../results.ts';
import { Run, type RunOptions } from '../run.ts';
import { TrainingPlayer } from '../training/player.ts';
import { collectWarnings } from '../warnings.ts';
import { type DesignInfo, describeDesign } from './design-info.ts';
import { type Measurement, measure } from './measure.ts';
import { buffersOf, type Picture, paint } from './picture.ts';
import type { PictureView } from './picture-view.ts';
import { type Pace, Player, type RunReport } from './player.ts';
import { type CostMap, type Preview, previewMove } from './preview.ts';
import { type Matches, search } from './search.ts';
import { type Survey, survey } from './survey.ts';
import { TaskQueue } from './task-queue.ts';

/** What a request is about: the working draft, the live run, a frame of its timeline, a kept result, or a running trial. */
export type Subject = 'working' | 'live' | number | Pick<Result, 'file' | 'origin'> | { readonly trial: number };

export interface Item {
  readonly kind: 'block' | 'net';
  readonly index: number;
}

export interface Opened {
  readonly info: DesignInfo;
  /** With the settings, all that is needed to open the design again. */
  readonly inputs: readonly RawFile[];
  readonly settings: GivenSettings;
  readonly draft: Draft;
  readonly started: boolean;
  readonly project?: Omit<Project, 'inputs'>;
  readonly warnings: readonly string[];
}

export interface Inspection {
  readonly facts: readonly Fact[];
  /** A block that is not placed has none. */
  readonly place?: { readonly box: Box; readonly page: number };
  readonly alternatives?: Alternatives;
  /** The id of the alternative that the block has. */
  readonly choice?: string;
}

/**
 * One open design, in a worker of its own. The studio keeps the inputs and the draft, so it can replace a crashed
 * session.
 */
export class Session {
  /** A training needs no open design, and gets a session to itself. */
  readonly training = proxy(new TrainingPlayer());
  private state?: { readonly design: Design; readonly draft: Draft };
  private player?: Player;
  private readonly trials = new Map<number, Player>();
  private readonly queue = new TaskQueue();

  constructor(private readonly spawn?: SpawnHelper) {}

  async open(source: Source, given: GivenSettings): Promise<Opened> {
    const { warnings, warn } = collectWarnings();
    const recognized = await recognize(source, warn, given);
    const { design, draft, started, project } = readWorkspace(recognized, given, warn);
    this.state = { design, draft };
    const inputs = recognized.files.map(encode);
    const rest = project && { ...project, inputs: undefined };
    const opened = {
      info: describeDesign(design),
      inputs,
      settings: design.settings,
      draft,
      started,
      project: rest,
      warnings,
    };
    return transfer(
      opened,
      inputs.map(({ bytes }) => bytes.buffer as ArrayBuffer),
    );
  }

  survey(source: Source): Promise<Survey> {
    return survey(source);
  }

  /** Opens a design that another session has open, to run trials of it. */
  async join(source: Source, settings: GivenSettings, draft: Draft): Promise<void> {
    const { warn } = collectWarnings();
    this.state = { design: readDesign(await recognize(source, warn, settings), settings, warn), draft };
  }

  /** Reads solutions and constraints of this design. Returns nothing if the files are something else. */
  async attach(
    files: readonly InputFile[],
  ): Promise<{ draft: Draft; results: Result[]; warnings: string[] } | undefined> {
    const attachments = await attachmentsOf(this.design, files);
    const { design, draft: working } = this.required();
    if (!attachments) return undefined;
    const { warnings, warn } = collectWarnings();
    const drafts = attachments.solutions.map((file) =>
      draftOf(readSolutionFile(design, file, warn), file.name, undefined, encode(file)),
    );
    const draft = attachments.constraints.reduce(
      (earlier, file) => impose(design, earlier, readConstraints(file)),
      drafts.length > 0 ? carryOver(design, working, drafts[0], warn) : working,
    );
    return { draft, results: drafts.map((each) => resultOf(design, each, undefined, working)), warnings };
  }

  setDraft(draft: Draft): void {
    this.state = { design: this.design, draft };
  }

  /** The draft that results if a subject becomes the working solution, under the present constraints. */
  adopt(subject: Subject): { draft: Draft; warnings: string[] } {
    const { design, draft: working } = this.required();
    const { warnings, warn } = collectWarnings();
    const draft = this.draftAt(subject);
    return { draft: draft === working ? draft : carryOver(design, working, draft, warn), warnings };
  }

  resultAt(subject: Subject): Result {
    return resultOf(this.design, this.draftAt(subject), undefined, this.required().draft);
  }

  storeDraft(): StoredDraft {
    return storeDraft(this.design, this.required().draft);
  }

  restoreDraft(stored: StoredDraft): { draft: Draft; warnings: string[] } {
    const { warnings, warn } = collectWarnings();
    return { draft: restoreDraft(this.design, stored, warn), warnings };
  }

  /**
   * Computes an edit without changing the session. If a run's state was edited, `base` is that state. It returns
   * nothing if the edit changes nothing.
   */
  edit(subject: Subject, command: Command): { base?: Draft; draft: Draft; warnings: string[] } | undefined {
    const { draft: base, warnings } = this.adopt(subject);
    const draft = applyCommand(this.design, base, command);
    return draft === base ? undefined : { base: base === this.required().draft ? undefined : base, draft, warnings };
  }

  preview(subject: Subject, move: Move): Preview {
    return previewMove(this.design, this.adopt(subject).draft, move);
  }

  /** For each page, where a block may be dropped. */
  targets(subject: Subject, block: number): Float32Array[] {
    const { domain, problem } = this.design;
    const { solution, constraints } = this.adopt(subject).draft;
    const restrictions = restrictionsOf(this.design, constraints);
    return Array.from(
      { length: Math.max(this.design.pageTitles.length, 1) },
      (_, page) => domain.editing.move?.dropAreas(problem, solution, restrictions, block, page) ?? new Float32Array(),
    );
  }

  /** What a block would cost at each place, if the domain can say. */
  costMap(subject: Subject, block: number): CostMap | undefined {
    const { domain, problem } = this.design;
    const layer = domain.editing.move?.costMap?.(problem, this.draftAt(subject).solution, block);
    return layer && { legend: layer.tones.legend, raster: rasterizeHeat(layer) };
  }

  /** Runs on the working draft, and resolves at the end. It throws before it starts if an option is wrong. */
  run(options: RunOptions, pace: Pace, listener: (report: RunReport) => void): Promise<void> {
    const player = this.newPlayer(options, pace, listener);
    this.player?.stop();
    this.player = player;
    return player.play();
  }

  /** A run of a comparison. Those in one session take turns, so each gets the same share of the core. */
  async trial(id: number, options: RunOptions, listener: (report: RunReport) => void): Promise<void> {
    const player = this.newPlayer(options, 'trial', listener);
    this.trials.set(id, player);
    await player.play();
  }

  /** A trial is kept until this is called, because its last picture may be asked for after it has ended. */
  forgetTrial(id: number): void {
    this.trials.delete(id);
  }

  measure(options: RunOptions): Promise<Measurement> {
    // The figure is the engine's speed on the whole design, which locks and regions would change.
    const draft = { ...this.required().draft, constraints: UNCONSTRAINED };
    return measure(this.design, { ...options, draft }, this.spawn);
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

  /** With `against`, a displacement is measured from there instead of from where a re-optimization began. */
  picture(subject: Subject, view: PictureView, against?: Subject): Picture {
    const { draft, overlay: ofFrame } = this.viewOf(subject);
    const before = against === undefined ? draft.before : this.draftAt(against).solution;
    const overlay = typeof subject === 'object' ? undefined : this.player?.overlay;
    const picture = paint(
      this.design,
      { ...draft, before },
      view,
      overlay && { ...overlay, draw: ofFrame?.draw },
      against !== undefined,
    );
    return transfer(picture, buffersOf(picture));
  }

  inspect(subject: Subject, { kind, index }: Item): Inspection {
    const { domain, problem } = this.design;
    const { solution } = this.draftAt(subject);
    if (kind === 'net') return { facts: domain.inspectNet(problem, solution, index) };
    const layout = layoutOf(this.design, solution);
    const place = isPlaced(layout, index) ? { box: boxOf(layout, index), page: layout.pages[index] } : undefined;
    const alternatives = domain.editing.choose?.alternatives(problem, solution, index);
    return {
      facts: domain.inspectBlock(problem, solution, index),
      place,
      alternatives,
      choice: layout.choices[index],
    };
  }

  search(query: string): Matches {
    return search(this.design.netlist, query);
  }

  write(subject: Subject, fileName: string, view: PictureView, theme: ThemeName): Blob {
    return new Blob([outputFor(this.design, fileName, view, theme).write(this.draftAt(subject))]);
  }

  writeReport(comparison: Comparison, fileName: string): Blob {
    return new Blob([reportFor(fileName)(this.design, comparison)]);
  }

  writeProject(entries: Entries): Blob {
    return new Blob([packProject(entries) as Uint8Array<ArrayBuffer>]);
  }

  private draftAt(subject: Subject): Draft {
    return this.viewOf(subject).draft;
  }

  private viewOf(subject: Subject): { draft: Draft; overlay?: Overlay } {
    const { design, draft } = this.required();
    if (typeof subject === 'object' && 'file' in subject) {
      const solution = readSolution(design, subject.file, () => {});
      // A result may be older than the constraints. If it breaks them, they are not drawn over it.
      const meets = isConstrained(draft.constraints) && assessUnder(design, draft, solution).violations.length === 0;
      return { draft: draftOf(solution, subject.origin, meets ? draft.constraints : undefined, subject.file) };
    }
    const player = typeof subject === 'object' ? this.trials.get(subject.trial) : this.player;
    if (!player || subject === 'working') return { draft };
    const frame = typeof subject === 'number' ? subject : undefined;
    const { solution, overlay } = player.frameAt(frame);
    if (solution === undefined) return { draft };
    return {
      draft: player.run.draftWith(solution, frame === undefined ? 'unfinished' : `frame ${frame + 1}`),
      overlay,
    };
  }

  private newPlayer(options: RunOptions, pace: Pace, listener: (report: RunReport) => void): Player {
    const { design, draft } = this.required();
    const { warnings, warn } = collectWarnings();
    const run = new Run(design, { ...options, draft }, warn, this.spawn);
    return new Player(design, run, { pace, queue: this.queue, warnings, listener });
  }

  private get design(): Design {
    return this.required().design;
  }

  private required(): NonNullable<Session['state']> {
    if (!this.state) throw new Error('no design is open');
    return this.state;
  }
}
