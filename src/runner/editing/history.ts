/** A list of states for undo and redo. It is immutable, so each function returns a new history. */
export interface History<State> {
  readonly steps: readonly { readonly label: string; readonly state: State }[];
  readonly at: number;
}

export function beginHistory<State>(state: State): History<State> {
  return { steps: [{ label: '', state }], at: 0 };
}

export function present<State>({ steps, at }: History<State>): State {
  return steps[at].state;
}

/** Drops what could have been redone, and the oldest steps beyond `limit`. */
export function record<State>(history: History<State>, label: string, state: State, limit: number): History<State> {
  const steps = [...history.steps.slice(0, history.at + 1), { label, state }].slice(-limit - 1);
  return { steps, at: steps.length - 1 };
}

/** The label of the step that undo (-1) or redo (1) would cross, if there is one. */
export function stepLabel<State>({ steps, at }: History<State>, direction: -1 | 1): string | undefined {
  return steps[at + direction] && steps[Math.max(at, at + direction)].label;
}

export function travel<State>(history: History<State>, direction: -1 | 1): History<State> {
  return history.steps[history.at + direction] ? { ...history, at: history.at + direction } : history;
}
