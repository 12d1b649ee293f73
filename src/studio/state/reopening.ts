// Each design has a worker of its own. This starts one, and replaces it when the settings change or it has crashed.

import type { GivenSettings } from '../../core/settings/info.ts';
import type { RawFile } from '../../formats/text/decode.ts';
import type { Draft } from '../../runner/editing/draft.ts';
import type { Source } from '../../runner/open/read.ts';
import { SessionClient } from '../../runner/session/client.ts';
import type { Opened } from '../../runner/session/session.ts';
import { whenSaved } from './autosave.ts';
import { showError } from './calls.ts';
import { stopRace } from './race.ts';
import { getState, NOTHING, type OpenDesign, setState, sourceOf } from './store.ts';

/** The worker of the design that is being opened. A newer request takes its place. */
let opening: SessionClient | undefined;

export function cancelOpening(): void {
  opening?.close();
  opening = undefined;
  setState({ opening: undefined });
}

/**
 * Opens a design in a new worker, so that the open one stays as it is unless this and `prepare` succeed.
 * The caller must put the design into the store at once.
 */
export async function load<Prepared>(
  name: string,
  source: Source,
  settings: GivenSettings,
  prepare: (opened: Opened, client: SessionClient) => Promise<Prepared> | Prepared,
  onError = (error: unknown): unknown => showError(`Could not open ${name}`, error),
): Promise<{ design: OpenDesign; prepared: Prepared } | undefined> {
  cancelOpening();
  const client = new SessionClient();
  opening = client;
  setState({ opening: name });
  try {
    const opened = await client.call((session) => session.open(source, settings));
    const prepared = await prepare(opened, client);
    await whenSaved();
    if (opening !== client) return undefined;
    stopRace();
    const { design: earlier } = getState();
    earlier?.client.close();
    client.onCrash = recover;
    const { info, inputs } = opened;
    const serial = (earlier?.serial ?? 0) + 1;
    return { design: { serial, info, inputs, settings: opened.settings, client }, prepared };
  } catch (error) {
    if (opening === client) onError(error);
    client.close();
    return undefined;
  } finally {
    if (opening === client) {
      opening = undefined;
      setState({ opening: undefined });
    }
  }
}

/**
 * Reloads the design, from `files` if given, with the draft from `draftFor`. Returns that draft, or nothing on failure.
 */
export async function reopen(
  settings: GivenSettings,
  draftFor: (opened: Opened, client: SessionClient) => Promise<Draft>,
  files?: readonly RawFile[],
): Promise<Draft | undefined> {
  const { design } = getState();
  if (!design) return undefined;
  const { info } = design;
  const inputs = files ?? design.inputs;
  const loaded = await load(info.name, sourceOf({ ...design, inputs }), settings, async (opened, client) => {
    const draft = await draftFor(opened, client);
    await client.call((session) => session.setDraft(draft));
    return draft;
  });
  if (!loaded) return undefined;
  const working = loaded.prepared;
  setState({
    design: { ...loaded.design, inputs, settings },
    working,
    run: undefined,
    scrub: undefined,
    error: undefined,
    // Under other settings the design may have other blocks, so the selection is cleared.
    ...(settings !== design.settings && { selection: NOTHING }),
  });
  return working;
}

async function recover(reason: string): Promise<void> {
  const { design, working } = getState();
  if (!design || !working) return;
  setState({ run: undefined, scrub: undefined });
  if (await reopen(design.settings, async () => working))
    showError('The worker stopped and was started again', `The design and your edits are kept. Cause: ${reason}`);
}
