/** A run under a time limit aims to end here, so that the limit does not cut off its finish. */
const TIME_MARGIN = 0.95;

/** How far a phase has come after some moves, from 0 to 1. */
export type Pace = (moves: number) => number;

/** A phase of so many moves or, under a time limit, of `share` of the time that is left. */
export function paceOf(moves: number, share: number, timeUsed?: () => number): Pace {
  if (!timeUsed) return (done) => Math.min(done / moves, 1);
  const began = timeUsed();
  const allowed = share * (TIME_MARGIN - began);
  return () => (allowed > 0 ? Math.min((timeUsed() - began) / allowed, 1) : 1);
}

/** A training has no finish to leave time for, so it takes the whole of a time limit. */
export function trainingPace(work: number, timeUsed?: () => number): Pace {
  return (done) => Math.min(timeUsed?.() ?? done / work, 1);
}
