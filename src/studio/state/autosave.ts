import { messageOf } from '../../core/errors.ts';
import { countOf } from '../../core/text.ts';
import type { Draft } from '../../runner/editing/draft.ts';
import { type Entries, entriesOf, type StoredDraft } from '../../runner/project/project.ts';
import { showError } from './calls.ts';
import { type Slot, writeAutosave } from './project-store.ts';
import { anyChanged, getState, type StudioState, setState, useStudio } from './store.ts';

export const PROJECT_QUERY = 'project';

/** The autosave of the open design. */
interface Autosave {
  slot?: Slot;
  /** The parts of the state at the last attempt to save. This is absent until `keepProject` is called. */
  attempted?: readonly unknown[];
  /** Whether the project was opened from its slot. Merely looking at such a project must not save it again. */
  pristine: boolean;
}

let autosave: Autosave = { pristine: false };
let saves: Promise<void> | undefined;
let lastStored: { readonly draft: Draft; readonly stored: StoredDraft } | undefined;

function partsOf({ design, working, config, results, comparison }: StudioState): unknown[] {
  return [design, working, config, results, comparison];
}

function setAddress(query: string): void {
  history.replaceState(null, '', `?${query}`);
}

/** Turns the open project, as it is now, into the entries of a project file. */
export async function projectEntries(): Promise<Entries> {
  const { design, working, config, results, comparison } = getState();
  if (!design || !working) throw new Error('no design is open');
  const stored =
    lastStored?.draft === working ? lastStored.stored : await design.client.call((session) => session.storeDraft());
  lastStored = { draft: working, stored };
  const { info, inputs, settings } = design;
  const about = { name: info.name, domain: info.domain.id };
  return entriesOf({ ...about, inputs, settings, working: stored, config, results, comparison });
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
  own.attempted = partsOf(state);
  if (!design || !working) return;
  try {
    const { name, domain, netlist } = design.info;
    const description = `${domain.title}, ${countOf(netlist.blockCount, 'block')}. ${working.origin}`;
    const { slot, forked } = await writeAutosave(own.slot, { name, description }, await projectEntries());
    own.slot = slot;
    setAddress(`${PROJECT_QUERY}=${slot.id}`);
    if (forked) setState({ notice: 'Another tab has changed this project. Your work here is now saved as a copy.' });
    setState({ saving: isStale() ? 'saving' : 'saved' });
  } catch (error) {
    // The worker has crashed. Replacing it changes the state, which starts another save.
    if (design.client.closed) return;
    if (state.saving !== 'failed') showError('Could not save the project', explain(error));
    setState({ saving: 'failed' });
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

/** Call this before another design is shown. Nothing of it is saved until `keepProject`. */
export function beginProject(slot: Slot | undefined, query: string | undefined): void {
  autosave = { slot, pristine: slot !== undefined };
  lastStored = undefined;
  setAddress(slot ? `${PROJECT_QUERY}=${slot.id}` : (query ?? ''));
  setState({ saving: slot && 'saved' });
}

/** If the open project's autosave was deleted, the project is saved anew from its next change. */
export function autosaveDeleted(id: string): void {
  if (autosave.slot?.id !== id) return;
  autosave = { pristine: false };
  setState({ saving: undefined });
}

/** From now on, every change of the open design is saved. */
export function keepProject(): void {
  autosave.attempted ??= autosave.pristine ? partsOf(getState()) : [];
  saveIfStale();
}

export function startAutosave(): void {
  useStudio.subscribe(saveIfStale);
  window.addEventListener('beforeunload', (event) => {
    const { saving } = getState();
    if (saving === 'saving' || saving === 'failed') event.preventDefault();
  });
}
