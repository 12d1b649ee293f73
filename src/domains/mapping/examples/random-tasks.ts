import { log } from '../../../core/portable-math.ts';
import { mixSeed, Random } from '../../../core/random.ts';

const HEAVIEST_TASK = 5;
const HEAVIEST_EDGE = 10;

/** The random graphs of Haritaoğlu's thesis, in METIS form. All pairs of tasks are equally likely to be an edge. */
export function randomTasks(count: number, meanDegree: number): string {
  const random = new Random(mixSeed(count, meanDegree));
  const lines = Array.from({ length: count }, () => String(1 + random.below(HEAVIEST_TASK)));
  const chance = meanDegree / Math.max(count - 1, 1);
  // Drawing the gaps between edges is equivalent to a draw for each pair, and takes only linear time.
  const gap = (): number => 1 + (chance < 1 ? Math.floor(log(1 - random.fraction()) / log(1 - chance)) : 0);
  let edges = 0;
  for (let task = 0; task < count && chance > 0; task++) {
    for (let other = task + gap(); other < count; other += gap()) {
      const volume = 1 + random.below(HEAVIEST_EDGE);
      lines[task] += ` ${other + 1} ${volume}`;
      lines[other] += ` ${task + 1} ${volume}`;
      edges++;
    }
  }
  return `${count} ${edges} 011\n${lines.join('\n')}\n`;
}
