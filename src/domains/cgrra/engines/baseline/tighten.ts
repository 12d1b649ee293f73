import type { Random } from '../../../../core/random.ts';
import { timingOf } from '../../metrics/timing.ts';
import { TOLERANCE_NS } from '../../model.ts';
import { Sites } from '../../sites.ts';
import type { Fabric } from '../fabric.ts';
import { Lateness } from '../lateness.ts';
import { Moves } from '../moves.ts';
import { shorten } from '../shorten.ts';

const HEATS = [0.05, 0.4, 1, 1];
const MOST_MOVES = 600_000;

/**
 * An anneal of everything tends to leave a few chains a PE too long. This works on those alone, within a box at the
 * origin, for as long as that shortens the critical path towards `leastNs`.
 */
export function* tighten(
  fabric: Fabric,
  box: { width: number; height: number },
  leastNs: number,
  random: Random,
): Generator<void, void, void> {
  const { schedule } = fabric;
  const sites = new Sites(schedule, {
    keepOuts: [],
    regions: [{ name: '', box: { ...box, x: 0, y: 0 }, blocks: Int32Array.from(fabric.x.keys()) }],
  });
  const tools = { fabric, sites, random, moves: new Moves(fabric, random), progress: { work: 0 } };
  for (;;) {
    const { criticalPathNs } = timingOf(schedule, fabric);
    if (criticalPathNs <= leastNs + TOLERANCE_NS) return;
    const before = fabric.binding();
    const lateness = new Lateness(fabric, criticalPathNs - TOLERANCE_NS);
    for (const context of schedule.opsOfContext.keys()) {
      for (const heat of HEATS) {
        if (lateness.lateInContext[context] === 0 || tools.progress.work >= MOST_MOVES) break;
        for (const _ of shorten({ ...tools, lateness }, context, heat)) {
          if (tools.progress.work >= MOST_MOVES) break;
          yield;
        }
      }
      if (lateness.lateInContext[context] > 0) return fabric.reset(before);
    }
  }
}
