import type { Remote } from 'comlink';
import { messageOf } from '../../core/errors.ts';
import type { Session } from '../../runner/session/session.ts';
import { getState, setState } from './store.ts';

export function showError(title: string, error: unknown): void {
  setState({ error: { title, message: messageOf(error) } });
}

/** Calls the open design's worker. A failure is shown under `title`, unless the design has been closed meanwhile. */
export async function ask<Result>(
  title: string,
  action: (session: Remote<Session>) => Promise<Result>,
): Promise<Result | undefined> {
  const client = getState().design?.client;
  try {
    return await client?.call(action);
  } catch (error) {
    if (!client?.closed) showError(title, error);
    return undefined;
  }
}

/** Joins warnings into sentences, for a notice that the user sees at once. */
export function asNotice(warnings: readonly string[]): string | undefined {
  return warnings.map((warning) => `${warning[0].toUpperCase()}${warning.slice(1)}.`).join(' ') || undefined;
}
