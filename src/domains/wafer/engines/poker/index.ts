import * as z from 'zod/mini';
import type { Engine } from '../../../../core/contracts/engine.ts';
import { described } from '../../../../core/settings/schema.ts';
import { withSteps } from '../../../../core/steps.ts';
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
    const best = ledger.incumbent && layouts.get(ledger.incumbent.state);
    const { adapters } = request.settings;
    if (best && adapters !== 'none') {
      const optimizer = new AdapterOptimizer(problem, best);
      yield* withSteps(optimizer.unifySplits(), () => ledger.stepIn('Adapters'));
      if (adapters === 'hwc') yield* withSteps(optimizer.unifyFeatures(), () => ledger.stepIn('Adapters'));
      ledger.incumbent = undefined;
      ledger.offerLayout(optimizer.seats);
    }
    return yield* ledger.finish();
  },
  help: (job) => helpSearch(job as SearchJob, (problem, target) => placeInRows(problem, target)?.seats),
};
