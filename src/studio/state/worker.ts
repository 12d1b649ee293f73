// Each design has a worker of its own. This starts one, and replaces it from the history when it has ended.

import { transfer } from 'comlink';
import { messageOf } from '../../core/errors.ts';
import type { GivenSettings } from '../../core/settings/info.ts';
import type { Source } from '../../runner/open/read.ts';
import { type History, revisionOf, storedDraftOf } from '../../runner/project/history.ts';
import { SessionClient } from '../../runner/session/client.ts';
import { nextTask } from '../../runner/session/next-task.ts';
import type { Opened } from '../../runner/session/session.ts';
import { showNotice } from './calls.ts';
import { inOrder } from './history.ts';
import { getState, isActive, type OpenDesign, setState } from './store.ts';

/** Shows that something slow is under way, until it ends or the user cancels it. A newer task takes an older one's place. */
async function whileBusy<Result>(label: string, cancel: () => void, task: () => Promise<Result>): Promise<Result> {
  const busy = { label, cancel };
  setState({ busy });
  try {
    return await task();
  } finally {
    if (getState().busy === busy) setState({ busy: undefined });
  }
}

/** The main thread may copy this many bytes in one task. */
const BYTES_PER_TASK = 2 ** 22;

/** Sending a large design would copy it in one long task. So it is copied file by file, and the copies are handed over. */
async function transferable(source: Source): Promise<Source> {
  const buffers: ArrayBuffer[] = [];
  let copied = BYTES_PER_TASK;
  const copyOf = async (bytes: Uint8Array): Promise<Uint8Array> => {
    copied += bytes.length;
    if (copied > BYTES_PER_TASK) {
      await nextTask();
      copied = bytes.length;
    }
    const copy = new Uint8Array(bytes);
    buffers.push(copy.buffer);
    return copy;
  };
  const [files, entries] = [[...source.files], new Map(source.saved?.entries)];
  for (const [at, file] of files.entries()) files[at] = { ...file, bytes: await copyOf(file.bytes) };
  for (const [path, bytes] of entries) entries.set(path, await copyOf(bytes));
  return transfer({ ...source, files, saved: source.saved && { ...source.saved, entries } }, buffers);
}

/** The worker of the design that is being opened. */
let opening: SessionClient | undefined;

/**
 * Reads a design in a new worker, so that the open one stays as it is if this fails. It returns nothing if it is
 * cancelled, or if a newer request has taken its place.
 */
export async function load(
  name: string,
  source: Source,
  settings: GivenSettings,
): Promise<{ client: SessionClient; opened: Opened } | undefined> {
  opening?.cancel();
  const client = new SessionClient();
  opening = client;
  try {
    const read = async (): Promise<Opened> => {
      const copy = await transferable(source);
      const opened = await client.call((session) => session.open(copy, settings));
      // Taking in a large design and showing it would together make one long task.
      await nextTask();
      if (client.closed) throw new Error('the worker has ended');
      return opened;
    };
    const opened = await whileBusy(`Opening ${name}`, () => client.cancel(), read);
    client.onCrash = recover;
    return { client, opened };
  } catch (error) {
    if (client.isCancelled) return undefined;
    client.cancel();
    throw error;
  } finally {
    if (opening === client) opening = undefined;
  }
}

/** Opens the working draft in another worker. With `settings`, that worker carries it over to those. */
export function join(
  client: SessionClient,
  { info }: OpenDesign,
  history: History,
  settings?: GivenSettings,
): Promise<void> {
  return client.call((session) => session.join(info.domain.id, revisionOf(history), storedDraftOf(history), settings));
}

async function restart(): Promise<void> {
  const { design, history } = getState();
  if (!design?.client.closed || !history) return;
  const client = new SessionClient();
  const start = (): Promise<void> => join(client, design, history);
  try {
    await whileBusy(`Opening ${design.info.name} again`, () => client.cancel(), start);
    if (getState().design !== design) return client.cancel();
    client.onCrash = recover;
    setState({ design: { ...design, client }, workerFault: undefined });
  } catch (error) {
    client.cancel();
    if (getState().design === design) setState({ workerFault: messageOf(error) });
  }
}

/** Edits that the user makes meanwhile wait for the new worker. */
export function restartWorker(): Promise<void> {
  setState({ run: undefined, scrub: undefined });
  return inOrder(restart);
}

async function recover(reason: string): Promise<void> {
  await restartWorker();
  const message = `The design and your edits are kept. Cause: ${reason}`;
  if (!getState().workerFault) setState({ error: { title: 'The worker stopped and was started again', message } });
}

/**
 * For a call that reads the design anew, which may take long. Only ending the worker can interrupt that. If that would
 * cost a run, the reading goes on instead, and is then thrown away.
 */
export function whileReading<Result>(label: string, task: () => Promise<Result>): Promise<Result> {
  const cancel = (): void => {
    const { design, run } = getState();
    if (isActive(run)) {
      void design?.client.call((session) => session.cancelReading()).catch(() => {});
      showNotice(['That is cancelled. The run goes on when the reading has ended.']);
    } else {
      design?.client.cancel();
      void restartWorker();
    }
  };
  return whileBusy(label, cancel, task);
}
