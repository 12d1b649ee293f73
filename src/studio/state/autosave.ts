import { messageOf } from '../../core/errors.ts';
import { countOf } from '../../core/text.ts';
import type { Project } from '../../runner/project/project.ts';
import { showNotice } from './calls.ts';
import { deleteAutosave, type Slot, type Summary, writeAutosave } from './project-store.ts';
import { anyChanged, getState, type StudioState, setState, useStudio } from './store.ts';

export const PROJECT_QUERY = 'project';

/** The autosave of the open design. */
interface Autosave {
  slot?: Slot;
  /** The parts of the state at the last attempt to save. This is absent until `keepProject` is called. */
  attempted?: readonly unknown[];
}

let autosave: Autosave = {};
let saves: Promise<void> | undefined;
/** Tells the other tabs the id of each project that is deleted. */
let deletions: BroadcastChannel | undefined;

function partsOf({ history, config, results, comparison }: StudioState): unknown[] {
  return [history, config, results, comparison];
}

function setAddress(query: string): void {
  history.replaceState(null, '', `?${query}`);
}

export function projectOf({ design, history, config, results, comparison }: StudioState): Project | undefined {
  return (
    design && history && { name: design.info.name, domain: design.info.domain.id, history, config, results, comparison }
  );
}

function explain(error: unknown): string {
  const full = (error as Error | undefined)?.name === 'QuotaExceededError';
  const cause = full
    ? "This browser's storage is full. Delete projects on the first screen, or remove results, to make room."
    : `This browser's storage cannot be used (${messageOf(error)}).`;
  return `${cause} Your work is still open: Export, Project keeps it in a file.`;
}

async function saveOnce(own: Autosave): Promise<void> {
  const state = getState();
  const { design, working } = state;
  const project = projectOf(state);
  own.attempted = partsOf(state);
  if (!design || !working || !project) return;
  try {
    const { domain, netlist } = design.info;
    const description = `${domain.title}, ${countOf(netlist.blockCount, 'block')}. ${working.origin}`;
    const { slot, forked } = await writeAutosave(own.slot, description, project);
    // Without this, a browser that is short of space may clear its storage unasked.
    if (!own.slot) void navigator.storage?.persist();
    if (slot.id !== own.slot?.id) setAddress(`${PROJECT_QUERY}=${slot.id}`);
    own.slot = slot;
    if (forked) showNotice(['Another tab has changed this project. Your work here is now saved as a copy.']);
    setState({ saving: isStale() ? 'saving' : 'saved', saveFault: undefined });
  } catch (error) {
    setState({ saving: 'failed', saveFault: explain(error) });
  }
}

function isStale(): boolean {
  return autosave.attempted !== undefined && anyChanged(partsOf(getState()), autosave.attempted);
}

/** Only one save runs at a time, and each takes the newest state. */
function saveIfStale(): void {
  if (saves || !isStale()) return;
  // Waiting for a microtask makes one save of a change in several steps. The save still starts before the new picture.
  saves = Promise.resolve().then(async () => {
    while (isStale()) await saveOnce(autosave);
    saves = undefined;
  });
  if (getState().saving !== 'failed') setState({ saving: 'saving' });
}

export async function whenSaved(): Promise<void> {
  await saves;
}

/** How the page can restore a design that has not been changed yet. */
export interface Address extends Pick<Autosave, 'slot'> {
  /** The query of a URL that opens the design again. Without this or a slot, the design is saved at once. */
  readonly query?: string;
}

/** Puts another design's state into the store. Merely looking at a project must not save it again. */
export function beginProject({ slot, query }: Address, state: Partial<StudioState>): void {
  autosave = { slot };
  setAddress(slot ? `${PROJECT_QUERY}=${slot.id}` : (query ?? ''));
  setState({ ...state, saving: slot && 'saved', saveFault: undefined });
  if (slot) autosave.attempted = partsOf(getState());
  else if (query === undefined) keepProject();
}

/** Makes a change that is not worth a save of its own, because the user has only looked. The next save includes it. */
export function setQuietly(change: Partial<StudioState>): void {
  if (autosave.attempted && !isStale()) autosave.attempted = partsOf({ ...getState(), ...change });
  setState(change);
}

/** From now on, every change of the open design is saved. */
export function keepProject(): void {
  autosave.attempted ??= [];
  saveIfStale();
}

/** Whether this tab already has an autosave open, as it was last saved. */
export function isOpenAs({ id, revision }: Summary): boolean {
  return autosave.slot?.id === id && autosave.slot.revision === revision;
}

export function saveAgain(): void {
  autosave.attempted = [];
  saveIfStale();
}

/** If the open project's autosave is gone, the project is saved anew on request, or at its next change. */
function noteDeletion(id: string): void {
  if (autosave.slot?.id !== id) return;
  autosave.slot = undefined;
  setState({ saving: 'deleted' });
}

export async function deleteProject(id: string): Promise<void> {
  await deleteAutosave(id);
  noteDeletion(id);
  deletions?.postMessage(id);
  if (getState().saving === 'failed') saveAgain();
}

export function startAutosave(): void {
  useStudio.subscribe(saveIfStale);
  deletions = new BroadcastChannel('floorwright-deletions');
  deletions.onmessage = ({ data }) => noteDeletion(data);
  window.addEventListener('beforeunload', (event) => {
    const { saving } = getState();
    if (saving === 'saving' || saving === 'failed') event.preventDefault();
  });
}
