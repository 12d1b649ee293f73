import type { GivenSettings } from '../../core/settings/info.ts';
import type { InputFile, Source } from '../../runner/open/read.ts';
import { revisionOf } from '../../runner/project/history.ts';
import { DEFAULT_PICTURE_VIEW } from '../../runner/session/picture-view.ts';
import { type Address, beginProject, isOpenAs, whenSaved } from './autosave.ts';
import { ask, showError, showNotice } from './calls.ts';
import { inOrder } from './history.ts';
import { endJobs } from './jobs.ts';
import { checksumsOf, listAutosaves, readAutosave } from './project-store.ts';
import { attach, nameOfFiles } from './revising.ts';
import { forgetRun, startRun } from './running.ts';
import { type Attempt, askBeforeOpening, reportFailure, useSetup } from './setup.ts';
import { engineOf, getState, isActive, NO_WARNINGS, NOTHING, setState, useStudio } from './store.ts';
import { load } from './worker.ts';

/** A single file waits for this, since it may belong to a design that is still being opened. */
let lastOpening: Promise<unknown> = Promise.resolve();

function tracked<Value>(opening: Promise<Value>): Promise<Value> {
  lastOpening = Promise.allSettled([lastOpening, opening]).then(() => {});
  return opening;
}

const UNSAVED = 'The open project could not be saved. Unless you have exported it, it will be lost. Go on?';

function nameOf({ example, files, saved }: Source): string {
  return saved?.name ?? example ?? nameOfFiles(files);
}

/** Where an autosave is, before the worker has read which of its entries holds what. */
interface Origin extends Omit<Address, 'slot'> {
  readonly slot?: Omit<NonNullable<Address['slot']>, 'paths'>;
  /** Whether to go on with an earlier project that has these files, if there is one. */
  readonly resumes?: boolean;
}

function attemptOf(source: Source, origin: Origin, settings: GivenSettings): Attempt {
  // The query is dropped, because it would not restore the settings that the user gives in the dialog.
  const open: Attempt['open'] = (chosen, given) =>
    openSource(chosen, { slot: origin.slot, resumes: origin.resumes && Object.keys(given).length === 0 }, given);
  return { name: nameOf(source), source, settings, open };
}

/** Ends the jobs of the open design, and waits until its project has all that they made. Returns what to tell the user. */
async function closeDesign(): Promise<string[]> {
  const { design, run } = getState();
  const stopped = endJobs();
  // An example that only runs by itself is not worth a project, and is not worth waiting for.
  if (isActive(run) && getState().saving)
    stopped.push(...((await ask('Could not stop the run', (session) => session.settle())) ?? []));
  await whenSaved();
  design?.client.cancel();
  forgetRun();
  return stopped;
}

/** Files that a project already has lead back to it, so that the work on a design stays in one place. Returns whether they did. */
async function resumed(source: Source, checksums: readonly string[]): Promise<boolean> {
  await whenSaved();
  const all = await listAutosaves().catch(() => []);
  const earlier = all.find((each) => checksums.every((checksum) => each.checksums?.includes(checksum)));
  if (!earlier || !(await openAutosave(earlier.id))) return false;
  const remedy = { label: 'Start afresh', run: () => void openSource(source) };
  showNotice([`You have opened these files before, so this goes on with the project ${earlier.name}.`], remedy);
  return true;
}

/** Shows a design once it is open. Returns nothing if it is not, and else whether a run should start on it. */
async function show(source: Source, origin: Origin, settings: GivenSettings): Promise<boolean | undefined> {
  if (getState().saving === 'failed' && !confirm(UNSAVED)) return undefined;
  const loaded = await load(nameOf(source), source, settings).catch((error: unknown) => {
    void reportFailure(attemptOf(source, origin, settings), error);
  });
  if (!loaded) return undefined;
  const { client, opened } = loaded;
  const { described, working, project, paths = new Map(), started } = opened;
  const { history, config, results, comparison } = project;
  if (origin.resumes && opened.isPlain && (await resumed(source, checksumsOf(project)))) {
    client.cancel();
    return false;
  }
  // A project that a sweep wrote has results only in its comparison.
  const onlyCompared = !started && comparison !== undefined && comparison.contenders.length > 0;
  await inOrder(async () => {
    const stopped = await closeDesign();
    const design = {
      ...revisionOf(history),
      serial: (getState().design?.serial ?? 0) + 1,
      info: described.info,
      client,
    };
    beginProject(
      { query: origin.query, slot: origin.slot && { ...origin.slot, paths } },
      {
        design,
        working,
        history,
        results,
        comparison,
        config: { ...config, engine: engineOf(design, config.engine).id },
        warnings: { ...NO_WARNINGS, design: described.warnings },
        paneFaults: new Map(),
        scrub: undefined,
        shown: undefined,
        error: undefined,
        workerFault: undefined,
        baseline: undefined,
        shownSeed: 1,
        screen: onlyCompared ? 'compare' : 'edit',
        browsing: false,
        // A training belongs to no design, so its dialog stays open.
        dialog: getState().dialog === 'training' ? 'training' : undefined,
        tool: 'select',
        view: DEFAULT_PICTURE_VIEW,
        selection: NOTHING,
        // Examples are there to be watched, and most would be over in a blink.
        slowMotion: source.example !== undefined,
      },
    );
    showNotice(stopped);
  });
  // They are worked out in any case, so that the first edit does not wait for them.
  void nextPicture().then(() => setTimeout(() => checksumsOf(project)));
  // An example always runs, even if its netlist is already a result, as a netlist of sized gates is.
  const isBareExample = source.example !== undefined && source.files.length === 0;
  return (!started || isBareExample) && !onlyCompared && history.steps.length === 1 && working.edited.length === 0;
}

function nextPicture(): Promise<void> {
  return new Promise((resolve) => {
    const stop = useStudio.subscribe(({ shown }, before) => {
      if (!shown || shown === before.shown) return;
      stop();
      resolve();
    });
  });
}

/** Starts a run when the canvas is ready, unless the user has done something else by then. */
async function place(): Promise<void> {
  const { history } = getState();
  await nextPicture();
  await inOrder(() => {
    const { history: now, run, race } = getState();
    if (now === history && !run && !race) void startRun();
  });
}

/** Opens a design and, unless it came with a result, places it. Returns whether it has opened. */
export async function openSource(source: Source, origin: Origin = {}, settings: GivenSettings = {}): Promise<boolean> {
  const runs = await tracked(show(source, origin, settings));
  if (runs) void place();
  return runs !== undefined;
}

export function openExample(example: string): Promise<boolean> {
  return openSource({ example, files: [] }, { query: `example=${encodeURIComponent(example)}` });
}

export async function openAutosave(id: string): Promise<boolean> {
  try {
    await whenSaved();
    const { summary, entries } = await readAutosave(id);
    const { name, revision } = summary;
    if (isOpenAs(summary)) {
      setState({ browsing: false });
      return true;
    }
    return await openSource({ files: [], saved: { name, entries } }, { slot: { id, revision } });
  } catch (error) {
    showError('Could not open the project', error);
    return false;
  }
}

export function openOrResume(source: Source): Promise<boolean> {
  return openSource(source, { resumes: true });
}

async function attachOrOpen(files: readonly InputFile[]): Promise<void> {
  if (await attach(files)) return;
  await (useSetup.getState().asksFirst ? askBeforeOpening(attemptOf({ files }, {}, {})) : openOrResume({ files }));
}

export function openFiles(files: readonly InputFile[]): Promise<void> {
  return tracked(files.length === 1 ? lastOpening.then(() => attachOrOpen(files)) : attachOrOpen(files));
}

export async function openRevision(files: readonly InputFile[]): Promise<void> {
  if (!(await attach(files, true)))
    showError(`Could not open ${nameOfFiles(files)}`, 'these are not files of the open design, or of its domain');
}
