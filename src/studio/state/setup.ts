// The dialog that asks for a design's settings before it is opened, or after that has failed.
import { create } from 'zustand';
import { messageOf } from '../../core/errors.ts';
import type { GivenSettings } from '../../core/settings/info.ts';
import type { Source } from '../../runner/open/read.ts';
import { SessionClient } from '../../runner/session/client.ts';
import type { Survey } from '../../runner/session/survey.ts';
import { showError } from './calls.ts';
import { getState, setState } from './store.ts';

/** An attempt to open a design, which can be made again under other settings. */
export interface Attempt {
  readonly name: string;
  readonly source: Source;
  readonly settings: GivenSettings;
  open(source: Source, settings: GivenSettings): unknown;
}

export interface Setup extends Attempt {
  readonly survey: Survey;
  /** Why the last attempt failed. */
  readonly failure?: string;
}

export const useSetup = create<{ readonly asksFirst: boolean; readonly setup?: Setup }>(() => ({ asksFirst: false }));

async function surveyed(attempt: Attempt): Promise<Setup> {
  const client = new SessionClient();
  try {
    const survey = await client.call((session) => session.survey(attempt.source));
    const source = { ...attempt.source, choice: attempt.source.choice ?? survey.choices?.[0] };
    return { ...attempt, source, survey, settings: { ...survey.values, ...attempt.settings } };
  } finally {
    client.cancel();
  }
}

function showSetup(setup: Setup): void {
  useSetup.setState({ setup });
  setState({ dialog: 'setup', error: undefined });
}

export async function askBeforeOpening(attempt: Attempt): Promise<void> {
  await surveyed(attempt).then(showSetup, (error) => showError(`Could not open ${attempt.name}`, error));
}

/** The files are surveyed again, because another of their designs may be of another domain, with other settings. */
export async function chooseDesign(setup: Setup, choice: string): Promise<void> {
  const chosen = { ...setup, source: { ...setup.source, choice }, settings: {}, failure: undefined };
  useSetup.setState({ setup: chosen });
  const next = await surveyed(chosen).catch(() => chosen);
  if (useSetup.getState().setup === chosen)
    useSetup.setState({ setup: { ...next, survey: { ...next.survey, choices: setup.survey.choices } } });
}

/** Shows why an attempt failed. If the files are of a known kind, it offers other settings too. */
export async function reportFailure(attempt: Attempt, cause: unknown): Promise<void> {
  const needsChoice = cause instanceof Error && cause.name === 'ChoiceError';
  if (needsChoice) return askBeforeOpening(attempt);
  showError(`Could not open ${attempt.name}`, cause);
  const { error } = getState();
  const setup = await surveyed(attempt).catch(() => undefined);
  if (!setup?.survey.settings.length || !error || getState().error !== error) return;
  const run = (): void => showSetup({ ...setup, failure: messageOf(cause) });
  setState({ error: { ...error, remedy: { label: 'Change settings', run } } });
}
