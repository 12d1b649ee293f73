import type { Remote } from 'comlink';
import { messageOf } from '../../core/errors.ts';
import type { Session } from '../../runner/session/session.ts';
import { getState, type Remedy, setState } from './store.ts';

export function showError(title: string, error: unknown): void {
  setState({ error: { title, message: messageOf(error) }, notice: undefined });
}

/** Shows sentences that are no error, in place of the last ones. */
export function showNotice(sentences: readonly string[], remedy?: Remedy): void {
  setState({ notice: sentences.length > 0 ? { message: sentences.join(' '), remedy } : undefined });
}

/** The last command's messages no longer hold once another has succeeded. */
export function clearMessages(): void {
  setState({ error: undefined, notice: undefined });
}

type Call<Result> = (session: Remote<Session>) => Promise<Result>;

/** Calls the open design's worker for something that the user asked for. A failure is shown under `title`. */
export async function ask<Result>(title: string, call: Call<Result>): Promise<Result | undefined> {
  const client = getState().design?.client;
  try {
    return await client?.call(call);
  } catch (error) {
    const isCancelled = client?.isCancelled || (error as Error).name === 'AbortError';
    if (client === getState().design?.client && !isCancelled) showError(title, error);
    return undefined;
  }
}

/**
 * Calls the worker for something to show. An answer about an earlier revision is dropped. The end of the worker is not
 * reported here, since that has a message of its own.
 */
export async function look<Result>(title: string, call: Call<Result>): Promise<Result | undefined> {
  const { design } = getState();
  try {
    const answer = await design?.client.call(call);
    return design === getState().design ? answer : undefined;
  } catch (error) {
    if (design === getState().design && !design?.client.closed) showError(title, error);
    return undefined;
  }
}
