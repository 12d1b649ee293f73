// Vite loads this file, since the filter imports a kernel and weights.
import { type SizingCase, textsOf } from '../scripts/sizing-corpus.ts';
import { parseSettings } from '../src/core/settings/schema.ts';
import { finished } from '../src/core/steps.ts';
import { assemble } from '../src/domains/sizing/assemble.ts';
import { filterNamed, type SizerState } from '../src/domains/sizing/engines/filters.ts';
import { partsOf } from '../src/domains/sizing/engines/hgnn/designs.ts';
import { learnedFilter } from '../src/domains/sizing/engines/hgnn/filter.ts';
import { HGNN_MODEL } from '../src/domains/sizing/engines/hgnn/model.ts';
import { Sizer, type SizerOptions } from '../src/domains/sizing/engines/sizer.ts';
import { sizingSettings } from '../src/domains/sizing/settings.ts';
import { weightsFor } from '../src/formats/weights.ts';

// Vite imports nothing more once this file is loaded.
const { tensors } = await weightsFor(HGNN_MODEL);

export const RANKED = ['hgnn', 'slack', 'lambda-delay'] as const;

/** Counts of gates in one iteration. The heuristics pick as many as the network, as in the paper. */
export interface Picks {
  readonly gates: number;
  readonly resized: number;
  readonly picked: number;
  /** Picked and resized, for each of `RANKED`. */
  readonly hits: readonly number[];
}

/** What each filter would have picked in the first iterations of a run that scans all gates. */
export function picksIn(design: SizingCase, iterations: number): Picks[] {
  const files = Object.entries(textsOf(design)).flatMap(([ending, text]) =>
    text ? { name: `design.${ending}`, text } : [],
  );
  const problem = assemble(partsOf(files), parseSettings(sizingSettings, {}), () => {});
  const network = learnedFilter(problem, tensors);
  const all: Picks[] = [];
  const record: SizerOptions['record'] = (state: SizerState) => {
    const learned = finished(network(state));
    const [gates, picked] = [state.gates.length, learned.reduce((sum, flag) => sum + flag, 0)];
    const sets = RANKED.map((name) => (name === 'hgnn' ? learned : filterNamed(name, picked / gates)?.(state)));
    return (resized) => {
      const hits = sets.map((set) => resized.filter((gate) => set?.[gate]).length);
      all.push({ gates, resized: resized.length, picked, hits });
    };
  };
  for (const _ of new Sizer(problem, { seed: 1, effort: 'default' }, { threshold: 0, record }).run())
    if (all.length === iterations) break;
  return all;
}
