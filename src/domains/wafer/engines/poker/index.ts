// CU.POKer. It searches for a target time, first by bisection and then in small steps around the best time so far. At
// each target, every kernel is limited to its optimal shapes, and a branch and bound lays the kernels in rows along the
// data path (rows.ts). Finally the room left in each row is used to give linked kernels the same h, w and c, which
// saves adapters (adapters.ts).
//
// Source: Jiang et al., "CU.POKer: Placing DNNs on WSE With Optimal Kernel Sizing and Efficient Protocol Optimization",
// section III.
//
// Departures: rows alternate in direction; the layouts of one target are ranked by adapters as well as wirelength; the
// search prunes more, and has a cap on its work; and sizing rounds the number of passes, which equation 5 overlooks.
// docs/domains/wafer-engines.md has the full list.
import * as z from 'zod/mini';
import type { Engine } from '../../../../core/contracts/engine.ts';
import { described } from '../../../../core/settings/schema.ts';
import type { Placement, WaferProblem } from '../../model.ts';
import { COMMON, PAPER, Search } from '../search.ts';
import { type Placer, searchHelper, searchSettings, searchTargets } from '../target-search.ts';
import { AdapterOptimizer } from './adapters.ts';
import { placeInRows } from './rows.ts';

const settings = z.extend(searchSettings, {
  adapters: described(
    z._default(z.enum(['none', 'hw', 'hwc']), 'hwc'),
    'Adapter optimization',
    'The arguments that are unified at the end.',
  ),
});

const place: Placer = (problem, target) => placeInRows(problem, target)?.placement;

export const poker: Engine<WaferProblem, Placement, z.infer<typeof settings>> = {
  ...COMMON,
  id: 'poker',
  summary: 'Searches for a target time, lays optimal shapes in rows along the data path, and then unifies protocols.',
  paper: PAPER,
  settings,
  workUnit: 'targets',
  honours: [],
  *run(problem, request) {
    const search = new Search(problem, request);
    const target = yield* searchTargets(search, place);
    const { adapters } = request.settings;
    const rows = target !== undefined && adapters !== 'none' && placeInRows(problem, target);
    if (rows) {
      const optimizer = new AdapterOptimizer(problem, rows);
      search.phase = 'Adapters';
      yield* search.during(optimizer.unifySplits());
      if (adapters === 'hwc') yield* search.during(optimizer.unifyFeatures());
      search.incumbent = undefined;
      search.offerPlacement(optimizer.placement);
    }
    return yield* search.finish();
  },
  help: searchHelper(place),
};
