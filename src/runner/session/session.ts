import { proxy, transfer } from 'comlink';
import type { Alternatives } from '../../core/contracts/editing.ts';
import { isLegal } from '../../core/evaluation.ts';
import type { Box } from '../../core/geometry.ts';
import { boxOf, isPlaced } from '../../core/layout.ts';
import { isSameList } from '../../core/lists.ts';
import type { ThemeName } from '../../core/picture/palette.ts';
import { rasterizeHeat } from '../../core/picture/raster.ts';
import type { GivenSettings } from '../../core/settings/info.ts';
import type { Fact } from '../../core/text.ts';
import { hasExtension } from '../../formats/text/paths.ts';
import type { Comparison, TrialConditions } from '../compare/comparison.ts';
import { reportFor } from '../compare/reports.ts';
import { type Design, layoutOf } from '../design.ts';
import { type Command, type Move, restrictionsOf } from '../editing/commands.ts';
import { CONSTRAINT_FORMAT } from '../editing/constraint-file.ts';
import { type Draft, UNCONSTRAINED } from '../editing/draft.ts';
import { assessUnder, underHolds } from '../editing/holds.ts';
import type { SpawnHelper } from '../helpers.ts';
import { configOfFiles } from '../open/config.ts';
import { type InputFile, recognize, type Source } from '../open/read.ts';
import { historyOf, readWorkspace } from '../open/workspace.ts';
import { outputFor } from '../outputs.ts';
import { type Entry, revisionOf, type StoredDraft, storedDraftOf, withSnapshot } from '../project/history.ts';
import type { Paths, Project } from '../project/project.ts';
import type { Revision } from '../project/revision.ts';
import { restoreDraft, snapshotOf } from '../project/stored-draft.ts';
import { packProject } from '../project/write.ts';
import { constraintsText, type Result, resultOf, solutionDigest } from '../results.ts';
import { Run, type RunOptions } from '../run.ts';
import { TrainingPlayer } from '../training/player.ts';
import { collectWarnings } from '../warnings.ts';
import { applyAttachment, type DropPurpose, readAttachment, resultsOf } from './attach.ts';
import { buffersIn, withOwnBuffers } from './buffers.ts';
import { describeDesign } from './design-info.ts';
import { type Difference, differenceOf, layoutIn } from './difference.ts';
import { Evaluator, type SpawnEvaluator } from './evaluator.ts';
import { type Measurement, measure } from './measure.ts';
import { nextTask } from './next-task.ts';
import { buffersOf, type Picture, paint, type Sight } from './picture.ts';
import type { PictureView } from './picture-view.ts';
import { type Pace, Player, type RunReport } from './player.ts';
import { type CostMap, type Preview, previewMove, tryMove } from './preview.ts';
import { readRevision } from './readings.ts';
import { type Matches, search } from './search.ts';
import { type Survey, survey } from './survey.ts';
import { TaskQueue } from './task-queue.ts';
import { type Verdict, verdictOf } from './verdict.ts';
import {
  type Described,
  describe,
  type KeptSolution,
  noting,
  type Update,
  Workbench,
  type Working,
} from './workbench.ts';

/** What a request is about: the working draft, the live run, a frame of its timeline, a kept result, or a running trial. */
export type Subject = 'working' | 'live' | number | KeptSolution | { readonly trial: number };

/** What the editor shows. It is always of the present revision. */
export type EditorSubject = Extract<Subject, string | number>;

export interface Item {
  readonly kind: 'block' | 'net';
  readonly index: number;
}

export interface Opened {
  readonly described: Described;
  readonly working: Working;
  /** A design that came without a project has a new one. */
  readonly project: Project;
  /** Where an autosave has the parts of the project. */
  readonly paths?: Paths;
  /** Whether the working solution came from a file or a run, rather than being only something to show. */
  readonly started: boolean;
  /** Whether the files hold no more than a design and a result of it. */
  readonly isPlain: boolean;
}

export interface RunEnding {
  readonly report: RunReport;
  readonly update?: Update;
}

export interface TrialEnding {
  readonly report: RunReport;
  readonly result?: Result;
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
 * One open design, in a worker of its own. The page keeps the history, from which it can replace a crashed session.
 * A call that changes the working draft returns an `Update`.
 */
export class Session {
  /** A training needs no open design, and gets a session to itself. */
  readonly training = proxy(new TrainingPlayer());
  private workbench?: Workbench;
  private player?: Player;
  private running?: Promise<RunEnding>;
  private isReadingCancelled = false;
  private readonly trials = new Map<number, Player>();
  private readonly queue = new TaskQueue();
  private lastEvaluator?: Evaluator;

  constructor(
    private readonly spawn?: SpawnHelper,
    private readonly spawnEvaluator?: SpawnEvaluator,
  ) {}

  async open(source: Source, given: GivenSettings): Promise<Opened> {
    const { warnings, warn } = collectWarnings();
    const recognized = await recognize(source, warn, given);
    const work = await readWorkspace(recognized, given, warn);
    const { design, draft, started } = work;
    const history = historyOf(recognized, work, 'open the files');
    const { inputs } = revisionOf(history);
    // What came with the files is the first result, so that any later one can be compared with it.
    const results =
      started && !work.project
        ? [{ ...resultOf(design, { ...draft, file: storedDraftOf(history).snapshot.file }), inputs }]
        : [];
    const fresh = { name: design.name, domain: design.manifest.id, config: configOfFiles(recognized), results };
    const reading = { design, revision: revisionOf(history), warnings };
    this.workbench = new Workbench(reading, storedDraftOf(history), draft);
    const project = { ...fresh, ...work.project, history };
    const isPlain = !work.project && recognized.constraintFiles.length === 0;
    // The copy is made here and handed over, because the page would take long to copy a large project for itself.
    const opened = withOwnBuffers({
      described: describe(reading),
      working: this.bench.working,
      project,
      paths: recognized.paths,
      started,
      isPlain,
    });
    return transfer(opened, buffersIn(opened));
  }

  survey(source: Source): Promise<Survey> {
    return survey(source);
  }

  /** Opens what another session has or had open. With `settings`, the draft is carried over to those. */
  async join(domain: string, revision: Revision, stored: StoredDraft, settings?: GivenSettings): Promise<void> {
    const reading = await readRevision(domain, revision);
    this.workbench = new Workbench(reading, stored);
    if (settings) await this.bench.revise(await this.bench.read({ settings }));
  }

  /** Ends any run as Stop does. Its own call has returned by the time that this one does. */
  async settle(): Promise<string[]> {
    if (!this.running) return [];
    this.stop();
    const { update } = await this.running;
    await nextTask();
    return [
      `The run on ${this.design.name} was stopped${update ? ', and its best result is kept' : ' before it had found anything better'}.`,
    ];
  }

  /** Makes a change that is being read have no effect. */
  cancelReading(): void {
    this.isReadingCancelled = true;
  }

  /** There is no update if the files are another design, or bring nothing new. */
  async attach(
    files: readonly InputFile[],
    purpose: DropPurpose,
  ): Promise<{ isOtherDesign?: boolean; update?: Update; warnings: readonly string[] }> {
    const attachment = await this.unlessCancelled(() => readAttachment(this.bench, files, purpose));
    if (!attachment) return { isOtherDesign: true, warnings: [] };
    const { drop, warnings, reading } = attachment;
    if (drop.results.length + drop.constraints.length === 0 && reading === this.bench.reading) return { warnings };
    if (purpose === 'contenders' && drop.joining.length + drop.constraints.length === 0)
      return {
        update: { working: this.bench.working, entries: [], results: resultsOf(attachment), notes: [] },
        warnings,
      };
    return { update: await this.afterRun(() => applyAttachment(this.bench, attachment)), warnings };
  }

  /** Carries the work over to other settings or files. If they are refused, nothing changes, and a run goes on. */
  async revise(revision: Pick<KeptSolution, 'inputs' | 'settings'>): Promise<Update> {
    const reading = await this.unlessCancelled(() => this.bench.read(revision));
    return this.afterRun(() => this.bench.revise(reading));
  }

  restore(stored: Entry, revision?: Revision): Promise<Update> {
    return this.afterRun(() => this.bench.restore(stored, revision));
  }

  /** Makes a kept result the working solution, under the present constraints. */
  adopt(result: KeptSolution): Promise<Update> {
    const notes: string[] = [];
    return this.afterRun(async () => this.bench.replace(await this.bench.adapt(result, notes), { notes }));
  }

  /** Makes a state of the run the working solution, and ends the run. */
  branch(subject: EditorSubject): Update {
    const notes: string[] = [];
    const draft = this.baseAt(subject, notes);
    this.abandonRun();
    return this.bench.replace(draft, { notes });
  }

  /** An edit of a state of the run branches from it. Returns nothing if the edit changes nothing. */
  edit(subject: EditorSubject, command: Command): Update | undefined {
    const notes: string[] = [];
    const update = this.bench.edit(this.baseAt(subject, notes), command, notes);
    if (update) this.abandonRun();
    return update;
  }

  resultAt(subject: EditorSubject): Result {
    const { design, draft, judge } = this.sightAt(subject);
    return resultOf(design, draft, undefined, judge);
  }

  /** What a run that started now would be made under. The page adds the files. */
  conditions(): TrialConditions {
    const { design, draft } = this.bench;
    const completing = design.domain.stages.filter(({ completes }) => completes && !draft.isPlaceholder);
    const start = completing.length > 0 ? solutionDigest(design, draft) : undefined;
    const starts = Object.fromEntries(completing.flatMap(({ engines }) => engines.map(({ id }) => [id, start])));
    return { settings: design.settings, constraints: constraintsText(design, draft), starts };
  }

  preview(subject: EditorSubject, move: Move): Preview {
    return previewMove(this.design, this.baseAt(subject), move);
  }

  /** The verdict on the draft that an edit starts from, or on what a move makes of it. A slow one holds up no other call. */
  async verdict(subject: EditorSubject, move?: Move): Promise<Verdict | undefined> {
    const { design, evaluator } = this;
    const base = this.baseAt(subject);
    const draft = move ? tryMove(design, base, move) : base;
    if ('refusal' in draft) return undefined;
    await evaluator.prepare(draft.solution);
    return verdictOf(design, draft, draft.solution);
  }

  /** For each page, where a block may be dropped. */
  targets(subject: EditorSubject, block: number): Float32Array[] {
    const { domain, problem } = this.design;
    const { solution, constraints } = this.baseAt(subject);
    const restrictions = restrictionsOf(this.design, constraints);
    return Array.from(
      { length: Math.max(this.design.pageTitles.length, 1) },
      (_, page) => domain.editing.move?.dropAreas(problem, solution, restrictions, block, page) ?? new Float32Array(),
    );
  }

  /** What a block would cost at each place, if the domain can say. */
  costMap(subject: EditorSubject, block: number): CostMap | undefined {
    const { domain, problem } = this.design;
    const layer = domain.editing.move?.costMap?.(problem, this.sightAt(subject).draft.solution, block);
    return layer && { legend: layer.tones.legend, raster: rasterizeHeat(layer) };
  }

  /** Runs on the working draft, and resolves at the end. It throws before it starts if an option is wrong. */
  run(options: RunOptions, pace: Pace, listener: (report: RunReport) => void): Promise<RunEnding> {
    const player = this.newPlayer(options, pace, listener);
    this.player?.abandon();
    this.player = player;
    const running = player.play().then(({ report, outcome }): RunEnding => {
      if (this.running === running) this.running = undefined;
      if (!outcome) return { report };
      const { draft, result } = outcome;
      return { report, update: this.bench.replace({ ...draft, file: result.file }, { results: [result] }) };
    });
    this.running = running;
    return running;
  }

  /** A run of a comparison. Those in one session take turns, so each gets the same share of the core. */
  async trial(id: number, options: RunOptions, listener: (report: RunReport) => void): Promise<TrialEnding> {
    const player = this.newPlayer(options, 'trial', listener);
    this.trials.set(id, player);
    const { report, outcome } = await player.play();
    return { report, result: outcome?.result };
  }

  /** A trial is kept until this is called, because its last picture may be asked for after it has ended. */
  forgetTrial(id: number): void {
    this.trials.delete(id);
  }

  measure(options: RunOptions): Promise<Measurement> {
    // The figure is the engine's speed on the whole design, which locks and regions would change.
    const draft = { ...this.bench.draft, constraints: UNCONSTRAINED };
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
  async picture(subject: Subject, view: PictureView, against?: Subject): Promise<Picture> {
    const baseline = against === undefined ? undefined : await this.sightOf(against);
    const sight = await this.sightOf(subject);
    const painted = paint(sight, view, baseline && layoutIn(sight.design, baseline));
    const picture = subject === 'working' ? painted : { ...painted, verdict: await this.verdictAt(subject, sight) };
    const fits = isSameList(sight.design.netlist.blockNames, this.design.netlist.blockNames);
    return transfer(fits ? picture : { ...picture, info: describeDesign(sight.design) }, buffersOf(picture));
  }

  async difference(first: KeptSolution, second: KeptSolution): Promise<Difference> {
    return differenceOf(await this.sightOf(first), await this.sightOf(second));
  }

  inspect(subject: EditorSubject, { kind, index }: Item): Inspection {
    const { domain, problem } = this.design;
    const { solution } = this.sightAt(subject).draft;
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

  /** Also says whether the solution is legal, so that the name of the file can. */
  write(subject: EditorSubject, fileName: string, view: PictureView, theme: ThemeName): { blob: Blob; legal: boolean } {
    const { design, draft, judge } = this.sightAt(subject);
    const text = outputFor(design, fileName, view, theme).write({ ...draft, constraints: judge.constraints });
    const isConstraints = hasExtension(fileName, CONSTRAINT_FORMAT.extensions);
    return { blob: new Blob([text]), legal: isConstraints || isLegal(assessUnder(design, judge, draft.solution)) };
  }

  async writeReport(comparison: Comparison, fileName: string): Promise<Blob> {
    const { design, reading, draft } = this.bench;
    const present = { ...reading.revision, constraints: constraintsText(design, draft) };
    const readings = comparison.contenders.map(({ results }) => this.bench.read(results.at(0) ?? present));
    const designs = (await Promise.all(readings)).map((each) => each.design);
    return new Blob([reportFor(fileName)(design, comparison, { present, designs })]);
  }

  /** The file has the working draft whole, so that other programs can read it without going through the history. */
  async writeProject(project: Project): Promise<Blob> {
    const { history } = project;
    const { design } = await this.bench.read(revisionOf(history));
    const stored = storedDraftOf(history);
    const snapshot =
      stored.changes.length > 0 &&
      snapshotOf(
        design,
        restoreDraft(design, stored, () => {}),
      );
    const whole = snapshot ? { ...project, history: withSnapshot(history, snapshot) } : project;
    return new Blob([packProject(whole) as Uint8Array<ArrayBuffer>]);
  }

  private async unlessCancelled<Value>(read: () => Promise<Value>): Promise<Value> {
    this.isReadingCancelled = false;
    const value = await read();
    await nextTask();
    if (this.isReadingCancelled) throw new DOMException('it was cancelled', 'AbortError');
    return value;
  }

  /** Makes a change once any run has ended. The run's frames are forgotten, since they may not fit the design after it. */
  private async afterRun(change: () => Promise<Update>): Promise<Update> {
    const stopped = await this.settle();
    const update = await change();
    this.player = undefined;
    return { ...update, notes: [...stopped, ...update.notes] };
  }

  /** A run is not held up by the evaluation of its frames, but neither do the frames wait for a thread to start. */
  private async verdictAt(subject: Subject, { design, draft, judge }: Sight): Promise<Verdict> {
    const isOfRun = typeof subject !== 'object' && design === this.design;
    if (isOfRun && !this.evaluator.isStarting) await this.evaluator.prepare(draft.solution);
    return verdictOf(design, judge, draft.solution);
  }

  private abandonRun(): void {
    this.player?.abandon();
    this.running = undefined;
  }

  /** The draft that an edit starts from. In a frame of a run, locked and pinned blocks stay where the user has them. */
  private baseAt(subject: EditorSubject, notes: string[] = []): Draft {
    const { design, draft, judge } = this.sightAt(subject);
    return draft === judge ? draft : underHolds(design, judge, draft, noting(notes));
  }

  private async sightOf(subject: Subject): Promise<Sight> {
    if (typeof subject !== 'object' || 'trial' in subject) return this.sightAt(subject);
    const { design, draft } = await this.bench.open(subject);
    return { design, draft, judge: draft };
  }

  private sightAt(subject: Exclude<Subject, KeptSolution>): Sight {
    const { design, draft } = this.bench;
    const player = typeof subject === 'object' ? this.trials.get(subject.trial) : this.player;
    const frame = typeof subject === 'number' ? subject : undefined;
    const { solution, overlay } = (subject !== 'working' && player?.frameAt(frame)) || {};
    const extra =
      typeof subject === 'object' ? undefined : player?.overlay && { ...player.overlay, draw: overlay?.draw };
    if (!player || solution === undefined) return { design, draft, judge: draft, extra };
    const note = frame === undefined ? 'unfinished' : `frame ${frame + 1}`;
    return { design, draft: player.run.draftWith(solution, note), judge: draft, extra };
  }

  private newPlayer(options: RunOptions, pace: Pace, listener: (report: RunReport) => void): Player {
    const { design, draft } = this.bench;
    const { warnings, warn } = collectWarnings();
    const run = new Run(design, { ...options, draft }, warn, this.spawn);
    return new Player(design, run, { pace, queue: this.queue, warnings, listener });
  }

  private get evaluator(): Evaluator {
    const { reading } = this.bench;
    if (this.lastEvaluator?.source !== reading) {
      this.lastEvaluator?.close();
      this.lastEvaluator = new Evaluator(reading, this.spawnEvaluator);
    }
    return this.lastEvaluator;
  }

  private get design(): Design {
    return this.bench.design;
  }

  private get bench(): Workbench {
    if (!this.workbench) throw new Error('no design is open');
    return this.workbench;
  }
}
