/** A run aims to end at this share of its time limit, which leaves time for its last steps. */
const TIME_MARGIN = 0.95;

/** How far a phase has come after some moves, from 0 to 1. */
export type Pace = (moves: number) => number;

/** The pace of a phase of so many moves. Under a time limit, it takes `share` of the remaining time instead. */
export function paceOf(moves: number, share: number, timeUsed?: () => number): Pace {
  if (!timeUsed) return (done) => Math.min(done / moves, 1);
  const began = timeUsed();
  const allowed = share * (TIME_MARGIN - began);
  return () => (allowed > 0 ? Math.min((timeUsed() - began) / allowed, 1) : 1);
}
