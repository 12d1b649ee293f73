import {
  type Comparison,
  type Contender,
  trialsOf,
  withContenders,
  withKnownRuns,
} from '../../runner/compare/comparison.ts';
import { DEFAULT_SEEDS } from '../../runner/limits.ts';
import type { Result } from '../../runner/results.ts';
import { keepProject, setQuietly } from './autosave.ts';
import { look, showNotice } from './calls.ts';
import { inOrder } from './history.ts';
import { startRace } from './race.ts';
import { playOrPause } from './running.ts';
import { getState, type OpenDesign, type StudioState, setState } from './store.ts';

export const MIN_PANES = 2;
export const MAX_PANES = 4;

/** Asks what a run would be made under now. */
export async function refreshConditions(): Promise<void> {
  const own = await look('Could not read the constraints', (session) => session.conditions());
  setState(({ design }) => ({ conditions: own && { ...own, inputs: design?.inputs } }));
}

/** Each engine then shows those of the finished runs that it asks for. */
function change(update: (comparison: Comparison) => Comparison): void {
  const { comparison, conditions } = getState();
  if (!comparison) return;
  const changed = update(comparison);
  setState({ comparison: conditions ? withKnownRuns(changed, conditions) : changed });
  keepProject();
}

function changeContenders(update: (contenders: readonly Contender[]) => readonly Contender[]): void {
  change((comparison) => withContenders(comparison, update(comparison.contenders)));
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

export function addContender(): void {
  const state = getState();
  const { design } = state;
  if (design) changeContenders((contenders) => [...contenders, engineContender(state, nextEngine(design, contenders))]);
}

export function addGivenContenders(results: readonly Result[]): void {
  const room = Math.max(MAX_PANES - (getState().comparison?.contenders.length ?? 0), 0);
  changeContenders((contenders) => [...contenders, ...results.slice(0, room).map((result) => ({ results: [result] }))]);
  if (results.length > room) showNotice(["There is no free pane. Pick the result from a pane's list."]);
}

export function showComparison(): void {
  const state = getState();
  const { design, comparison = { seeds: DEFAULT_SEEDS, contenders: [], spare: [] } } = state;
  if (!design) return;
  const contenders = [...comparison.contenders];
  while (contenders.length < MIN_PANES) contenders.push(engineContender(state, nextEngine(design, contenders)));
  const filled = contenders.length > comparison.contenders.length ? { ...comparison, contenders } : comparison;
  setQuietly({ comparison: filled, screen: 'compare', browsing: false });
}

export function setContender(index: number, contender: Contender): void {
  changeContenders((contenders) => contenders.with(index, contender));
}

export function removeContender(index: number): void {
  setState({ baseline: undefined });
  changeContenders((contenders) => contenders.toSpliced(index, 1));
}

export function setSeeds(seeds: number): void {
  change((comparison) => ({ ...comparison, seeds }));
}

export function deleteSpareRuns(): void {
  change((comparison) => ({ ...comparison, spare: [] }));
}

/** Makes the runs that are missing. A run that was made before under the same conditions is used again. */
export async function compare(): Promise<void> {
  const { race } = await inOrder(async () => {
    await refreshConditions();
    change((comparison) => comparison);
    const { run, comparison, conditions, race: running } = getState();
    if (!comparison || !conditions || running) return {};
    const trials = trialsOf(comparison, conditions);
    if (trials.length === 0) {
      showNotice(['All these runs are done. Add seeds, or change a pane, to make more.']);
      return {};
    }
    // A run in the editor would take the cores that the contenders are timed on.
    if (run?.state === 'running') playOrPause();
    return { race: startRace(trials) };
  });
  await race;
}
