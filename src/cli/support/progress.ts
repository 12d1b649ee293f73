import type { Step } from '../../core/contracts/engine.ts';
import { formatNumber } from '../../core/text.ts';

const BAR_WIDTH = 24;
const TERMINAL_INTERVAL_MS = 100;
const LOG_INTERVAL_MS = 5000;

/** Shows progress on stderr: as a bar on a terminal, and otherwise as an occasional line. */
export class ProgressDisplay {
  private shownAt = performance.now();
  private latest = '';

  /** Takes the first series as the figure to show. */
  note({ series }: Pick<Step<unknown>, 'series'>): void {
    const [first] = Object.entries(series ?? {});
    if (first) this.latest = `  ${first[0]} ${formatNumber(first[1], 5)}`;
  }

  show({ progress, phase }: Pick<Step<unknown>, 'progress' | 'phase'>): void {
    const { isTTY, columns } = process.stderr;
    if (performance.now() - this.shownAt < (isTTY ? TERMINAL_INTERVAL_MS : LOG_INTERVAL_MS)) return;
    this.shownAt = performance.now();
    const status = `${String(Math.floor(100 * progress)).padStart(3)}%  ${phase}${this.latest}`;
    const bar = '█'.repeat(Math.round(progress * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
    process.stderr.write(isTTY ? `\r${`${bar} ${status}`.slice(0, (columns || 80) - 1)}\x1b[K` : `${status}\n`);
  }

  clear(): void {
    if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
  }
}
