import { isOtherDesign } from '../../core/errors.ts';
import type { GivenSettings } from '../../core/settings/info.ts';
import { countOf } from '../../core/text.ts';
import { isWeights, modelOf } from '../../formats/weights-head.ts';
import { isConstrained } from '../../runner/editing/draft.ts';
import { beginHistory } from '../../runner/editing/history.ts';
import type { InputFile, Source } from '../../runner/open/read.ts';
import { DEFAULT_PICTURE_VIEW } from '../../runner/session/picture-view.ts';
import { beginProject, keepProject } from './autosave.ts';
import { ask, showError } from './calls.ts';
import { addContender, MAX_PANES } from './comparing.ts';
import { commit, inOrder } from './drafts.ts';
import { readAutosave, type Slot } from './project-store.ts';
import { load, reopen } from './reopening.ts';
import { discardRun, startRun } from './running.ts';
import { type Attempt, askBeforeOpening, reportFailure, useSetup } from './setup.ts';
import { addWarnings, engineOf, getState, NOTHING, setState, useStudio } from './store.ts';
import { replaceWeights } from './training.ts';

/** A result file waits for this, since it may belong to a design that is still being opened. */
let lastOpening: Promise<unknown> = Promise.resolve();

const UNSAVED = 'The open project could not be saved. Unless you have exported it, it will be lost. Go on?';

const NOT_CARRIED = 'Your result and constraints do not fit the design under these settings. Undo brings them back.';

function unlessOtherDesign(error: unknown): undefined {
  if (isOtherDesign(error)) return undefined;
  throw error;
}

function unlessMisfit(error: unknown): undefined {
  return error instanceof Error && error.name === 'InputError' ? undefined : unlessOtherDesign(error);
}

function nameOf({ example, files, saved }: Source): string {
  return saved?.name ?? example ?? (files.length === 1 ? files[0].name : countOf(files.length, 'file'));
}

/** How the page can restore a design that has not been changed yet. */
interface Address {
  /** The query of a URL that opens the design again. Without one, the design is saved at once. */
  readonly query?: string;
  readonly slot?: Slot;
}

function attemptOf(source: Source, address: Address, settings: GivenSettings): Attempt {
  // The query is dropped, because it would not restore the settings that the user gives in the dialog.
  const open: Attempt['open'] = (chosen, given) => openSource(chosen, { slot: address.slot }, given);
  return { name: nameOf(source), source, settings, open };
}

/** Shows a design once it is open. Returns whether a run should start on it. */
async function show(source: Source, address: Address, settings: GivenSettings): Promise<boolean> {
  const { query, slot } = address;
  if (getState().saving === 'failed' && !confirm(UNSAVED)) return false;
  const onError = (error: unknown): unknown => reportFailure(attemptOf(source, address, settings), error);
  const loaded = await load(nameOf(source), source, settings, (opened) => opened, onError);
  if (!loaded) return false;
  const { design, prepared } = loaded;
  const { draft, project, warnings, started } = prepared;
  const config = project?.config ?? getState().config;
  const { comparison } = project ?? {};
  // A project that a sweep wrote has results only in its comparison.
  const onlyCompared = !started && comparison !== undefined && comparison.contenders.length > 0;
  beginProject(slot, query);
  setState({
    design,
    working: draft,
    history: beginHistory({ draft, settings: design.settings }),
    results: project?.results ?? [],
    comparison,
    config: { ...config, engine: engineOf(design, config.engine).id },
    warnings,
    run: undefined,
    scrub: undefined,
    shown: undefined,
    error: undefined,
    notice: undefined,
    baseline: undefined,
    shownSeed: 1,
    screen: onlyCompared ? 'compare' : 'edit',
    browsing: false,
    dialog: undefined,
    tool: 'select',
    view: DEFAULT_PICTURE_VIEW,
    selection: NOTHING,
    // Examples are there to be watched, and most would be over in a blink.
    slowMotion: source.example !== undefined,
  });
  if (query === undefined) keepProject();
  // An example always runs, even if its netlist is already a result, as a netlist of sized gates is.
  const isBareExample = source.example !== undefined && source.files.length === 0;
  return (!started || isBareExample) && !onlyCompared && draft.edited.length === 0;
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
  const { working } = getState();
  await nextPicture();
  if (getState().working === working && !getState().run) await startRun();
}

/** Opens a design and, unless it came with a result, places it. */
export async function openSource(source: Source, address: Address = {}, settings: GivenSettings = {}): Promise<void> {
  const shown = show(source, address, settings);
  lastOpening = shown;
  if (await shown) await place();
}

export function openExample(example: string): Promise<void> {
  return openSource({ example, files: [] }, { query: `example=${encodeURIComponent(example)}` });
}

export async function openAutosave(id: string): Promise<void> {
  try {
    const { name, slot } = await readAutosave(id);
    await openSource({ files: [], saved: { name, entries: slot.entries } }, { slot });
  } catch (error) {
    showError('Could not open the project', error);
  }
}

/**
 * Opens the design again, as one step of undo. What the user gave or changed is carried over; the rest is placed
 * afresh.
 */
export function applyDesignSettings(settings: GivenSettings): Promise<void> {
  return inOrder(async () => {
    const { working } = getState();
    if (!working) return;
    const carried = working.file || working.edited.length > 0 || isConstrained(working.constraints);
    const stored = carried ? await ask('Could not change the design', (session) => session.storeDraft()) : undefined;
    const draft = await reopen(settings, async (opened, client) => {
      // The old work may not fit. With another top module, for example, all the blocks are different.
      const restored = stored && (await client.call((session) => session.restoreDraft(stored)).catch(unlessMisfit));
      if (stored && !restored) setState({ notice: NOT_CARRIED });
      setState({ warnings: [...opened.warnings, ...(restored?.warnings ?? [])] });
      return restored?.draft ?? opened.draft;
    });
    if (!draft) return;
    commit('change the design settings', draft);
    keepProject();
    if (!carried) void place();
  });
}

/** Adds results and constraints to the open design. Returns false if the files are something else. */
async function attach(files: readonly InputFile[]): Promise<boolean> {
  const client = getState().design?.client;
  if (!client || client.closed) return false;
  const read = await client.call((session) => session.attach(files)).catch(unlessOtherDesign);
  if (!read) return false;
  const { screen, browsing, results, comparison } = getState();
  setState({ results: [...results, ...read.results], error: undefined, browsing: false });
  addWarnings(read.warnings);
  keepProject();
  // Only plain results go into the panes. Constraints apply to the working placement, so they open the editor.
  if (screen === 'compare' && !browsing && read.results.length === files.length) {
    const room = Math.max(MAX_PANES - (comparison?.contenders.length ?? 0), 0);
    for (const result of read.results.slice(0, room)) addContender({ results: [result] });
    if (read.results.length > room) setState({ notice: "There is no free pane. Pick the result from a pane's list." });
  } else {
    discardRun();
    commit(`open ${nameOf({ files })}`, read.draft);
    setState({ screen: 'edit', ...(read.results.length > 1 && { tab: 'results' }) });
  }
  return true;
}

export async function openFiles(files: readonly InputFile[]): Promise<void> {
  if (files.length === 1) await lastOpening;
  if (files.length === 1 && isWeights(files[0]) && getState().design)
    return replaceWeights(modelOf(files[0]), files[0]);
  try {
    if (await inOrder(() => attach(files))) return;
    await (useSetup.getState().asksFirst ? askBeforeOpening(attemptOf({ files }, {}, {})) : openSource({ files }));
  } catch (error) {
    showError(`Could not open ${nameOf({ files })}`, error);
  }
}
