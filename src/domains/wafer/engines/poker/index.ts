import * as z from 'zod/mini';
import { type Engine, withSteps } from '../../../../core/contracts/engine.ts';
import { described } from '../../../../core/settings/schema.ts';
import type { Seats, WaferProblem } from '../../model.ts';
import { COMMON, Ledger, PAPER } from '../ledger.ts';
import { helpSearch, type Placer, type SearchJob, searchSettings, searchTargets } from '../target-search.ts';
import { AdapterOptimizer } from './adapters.ts';
import { placeInRows, type RowLayout } from './rows.ts';

const settings = z.extend(searchSettings, {
  adapters: described(
    z._default(z.enum(['none', 'hw', 'hwc']), 'hwc'),
    'Adapter optimization',
    'The arguments that are unified at the end.',
  ),
});

export const poker: Engine<WaferProblem, Seats, z.infer<typeof settings>> = {
  ...COMMON,
  id: 'poker',
  summary: 'Searches for a target time, lays optimal shapes in rows along the data path, and then unifies protocols.',
  paper: PAPER,
  settings,
  workUnit: 'targets',
  honours: [],
  *run(problem, request) {
    const ledger = new Ledger(problem);
    const layouts = new WeakMap<Seats, RowLayout>();
    const place: Placer = (_, target) => {
      const layout = placeInRows(problem, target);
      if (layout) layouts.set(layout.seats, layout);
      return layout?.seats;
    };
    yield* searchTargets(problem, place, request, ledger);
    const best = ledger.best && layouts.get(ledger.best);
    const { adapters } = request.settings;
    if (best && adapters !== 'none') {
      const optimizer = new AdapterOptimizer(problem, best);
      yield* withSteps(optimizer.unifySplits(), () => ledger.step('Adapters'));
      if (adapters === 'hwc') yield* withSteps(optimizer.unifyFeatures(), () => ledger.step('Adapters'));
      ledger.best = optimizer.seats;
    }
    return yield* ledger.finish();
  },
  help: (job) => helpSearch(job as SearchJob, (problem, target) => placeInRows(problem, target)?.seats),
};
