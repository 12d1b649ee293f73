import type { Comparison, Contender } from '../../runner/compare/comparison.ts';
import { DEFAULT_SEEDS } from '../../runner/limits.ts';
import type { Subject } from '../../runner/session/session.ts';
import { keepProject } from './autosave.ts';
import { ask } from './calls.ts';
import { startRace } from './race.ts';
import { playOrPause } from './running.ts';
import { getState, type OpenDesign, type StudioState, setState } from './store.ts';

export const MIN_PANES = 2;
export const MAX_PANES = 4;

function change(update: (comparison: Comparison) => Partial<Comparison>): void {
  setState(({ comparison }) => ({ comparison: comparison && { ...comparison, ...update(comparison) } }));
  keepProject();
}

export function engineContender({ config }: StudioState, engine: string): Contender {
  return { recipe: { engine, effort: config.effort, settings: config.settings[engine] ?? {} }, results: [] };
}

/** A rival of the engines in the panes: one of the same stage, and if possible one that has no pane yet. */
function nextEngine({ info }: OpenDesign, contenders: readonly Contender[]): string {
  const able = info.domain.engines.filter(({ id }) => !info.refusals[id]);
  const first = able.find(({ id }) => contenders.some(({ recipe }) => recipe?.engine === id)) ?? able[0];
  const engines = able.filter(({ stage }) => stage === first.stage);
  return (engines.find(({ id }) => !contenders.some(({ recipe }) => recipe?.engine === id)) ?? engines[0]).id;
}

export function addContender(given?: Contender): void {
  const state = getState();
  const { design } = state;
  if (!design) return;
  change(({ contenders }) => ({
    contenders: [...contenders, given ?? engineContender(state, nextEngine(design, contenders))],
  }));
}

export function showComparison(): void {
  const state = getState();
  const { design, comparison = { seeds: DEFAULT_SEEDS, contenders: [] } } = state;
  if (!design) return;
  const contenders = [...comparison.contenders];
  while (contenders.length < MIN_PANES) contenders.push(engineContender(state, nextEngine(design, contenders)));
  const filled = contenders.length > comparison.contenders.length ? { ...comparison, contenders } : comparison;
  setState({ comparison: filled, screen: 'compare', browsing: false });
}

export function setContender(index: number, contender: Contender): void {
  change(({ contenders }) => ({ contenders: contenders.with(index, contender) }));
}

/**
 * Puts a result in a pane. It is scored again, because the constraints or the settings may have changed since it was
 * kept.
 */
export async function setGivenContender(index: number, subject: Subject): Promise<void> {
  const result = await ask('Could not score the result', (session) => session.resultAt(subject));
  if (result) setContender(index, { results: [result] });
}

export function removeContender(index: number): void {
  setState({ baseline: undefined });
  change(({ contenders }) => ({ contenders: contenders.toSpliced(index, 1) }));
}

export function setSeeds(seeds: number): void {
  change(() => ({ seeds }));
}

export async function compare(): Promise<void> {
  // A run in the editor would take the cores that the contenders are timed on.
  const { run, design } = getState();
  if (run?.state === 'running') playOrPause();
  const earlier = getState().comparison;
  change(({ contenders }) => ({
    contenders: contenders.map((contender) => (contender.recipe ? { ...contender, results: [] } : contender)),
  }));
  const given = earlier?.contenders.map(({ recipe, results: [result] }, index) =>
    recipe || !result ? undefined : setGivenContender(index, { file: result.file, origin: result.origin }),
  );
  await Promise.all([...(given ?? []), startRace()]);
  // A start that is refused, or stopped at once, must not discard the results of the comparison before it.
  const now = getState();
  const ranNothing = now.comparison?.contenders.every(({ recipe, results }) => !recipe || results.length === 0);
  if (ranNothing && !now.race && now.design === design) setState({ comparison: earlier });
}
