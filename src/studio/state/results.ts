// The results that a project keeps.

import { isSameList } from '../../core/lists.ts';
import { distinctName } from '../../core/text.ts';
import { sameConditions } from '../../runner/compare/conditions.ts';
import type { Result } from '../../runner/results.ts';
import { keepProject } from './autosave.ts';
import { ask } from './calls.ts';
import { inOrder, keepResults } from './history.ts';
import { getState, setState, subjectOf } from './store.ts';

/** Keeps what is on the canvas as a result, with the present constraints and settings. */
export function keepShown(): Promise<Result | undefined> {
  return inOrder(async () => {
    const made = await ask('Could not keep the result', (session) => session.resultAt(subjectOf(getState())));
    const { design, results } = getState();
    if (!made || !design) return undefined;
    const isSame = (other: Result): boolean =>
      isSameList(other.file.bytes, made.file.bytes) && sameConditions(other, { ...made, inputs: design.inputs });
    const [kept] = results.some(isSame) ? results.filter(isSame) : keepResults([made], design);
    keepProject();
    return kept;
  });
}

/** A pane that shows the result gets the new name too. */
export function renameResult(result: Result, name: string): void {
  const { results, comparison } = getState();
  const others = results.filter((other) => other !== result).map(({ origin }) => origin);
  const renamed = { ...result, origin: distinctName(name, others) };
  const swap = (list: readonly Result[]): Result[] =>
    list.map((each) => (each.file === result.file && each.origin === result.origin ? renamed : each));
  const contenders = comparison?.contenders.map((each) => (each.recipe ? each : { results: swap(each.results) })) ?? [];
  setState({ results: swap(results), comparison: comparison && { ...comparison, contenders } });
  keepProject();
}

export function deleteResult(result: Result): void {
  setState(({ results }) => ({ results: results.filter((other) => other !== result) }));
  keepProject();
}
