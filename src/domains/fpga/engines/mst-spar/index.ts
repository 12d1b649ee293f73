// Cronquist's MST-SPAR. docs/domains/fpga-routing.md lists the departures from the paper.

import type { Engine } from '../../../../core/contracts/engine.ts';
import { ALL_RESTRICTIONS } from '../../../../core/restrictions.ts';
import type { FpgaProblem, Placement } from '../../model.ts';
import { whyNotRouted } from '../../route/nets.ts';
import { ANNEALING_SERIES } from '../progress.ts';
import { anyRouting, ROUTING_SERIES } from '../route/index.ts';
import { runMstSpar } from './run.ts';
import { type MstSparSettings, mstSparSettings } from './settings.ts';

export const mstSpar: Engine<FpgaProblem, Placement, MstSparSettings> = {
  id: 'mst-spar',
  summary: 'Anneals with a quick route after every swap, and then routes. For small devices with few wires.',
  paper: 'Cronquist, Simultaneous Place and Route for Wire-Constrained FPGAs, University of Washington, 1995',
  settings: mstSparSettings,
  series: [...ROUTING_SERIES, ...ANNEALING_SERIES.filter(({ id }) => id === 'temperature' || id === 'acceptance')],
  workUnit: 'tries',
  honours: ALL_RESTRICTIONS,
  goal: anyRouting,
  refuses: (problem) =>
    whyNotRouted(problem) ??
    (problem.chains.length > 0 ? 'mst-spar cannot move carry chains; use anneal and route' : undefined),
  run: runMstSpar,
};
