// Ends the work that goes on in the background, when the design that it is for changes or is closed.

import { stopRace } from './race.ts';
import { getState } from './store.ts';
import { stopSweep } from './sweeping.ts';

/** Stops any comparison or sweep, and returns what to tell the user. */
export function endJobs(): string[] {
  const { race, sweep } = getState();
  stopRace();
  stopSweep();
  return race || sweep ? [`The ${race ? 'comparison' : 'sweep'} was stopped. Its finished runs are kept.`] : [];
}
