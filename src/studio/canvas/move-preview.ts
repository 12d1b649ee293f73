import type { Move } from '../../runner/editing/commands.ts';
import type { Ghost, Preview } from '../../runner/session/preview.ts';
import type { Verdict } from '../../runner/session/verdict.ts';
import { look } from '../state/calls.ts';
import { inOrder } from '../state/history.ts';
import { getState, subjectOf } from '../state/store.ts';
import type { Content } from './overlay.ts';
import { previewLabel } from './preview-label.ts';

const FAILURE = 'Could not try the move';

/** Runs one task at a time. Of those that wait, only the newest is run. */
function newestOnly(): (task: () => Promise<void>) => Promise<void> {
  let waiting: (() => Promise<void>) | undefined;
  let isBusy = false;
  return async (task) => {
    waiting = task;
    if (isBusy) return;
    isBusy = true;
    while (waiting) {
      const next = waiting;
      waiting = undefined;
      await next();
    }
    isBusy = false;
  };
}

// The pointer may cross many places, or rows of a list, while one answer is worked out.
const [placing, judging] = [newestOnly(), newestOnly()];

/** What a move would do. Its figures may take much longer than its blocks' places, so they are asked for apart. */
export class MovePreview {
  private preview?: Preview;
  private verdict?: Verdict;
  private ended = false;

  constructor(private readonly onChange: () => void) {}

  get ghosts(): readonly Ghost[] {
    return this.preview && 'ghosts' in this.preview ? this.preview.ghosts : [];
  }

  /** Says how the move would change the metrics, or why it is refused. */
  label({ picture, info }: Content): string | undefined {
    if (this.preview && 'refusal' in this.preview) return this.preview.refusal;
    return picture.verdict && this.verdict && previewLabel(info, picture.verdict, this.verdict);
  }

  show(move: Move): void {
    void placing(() => inOrder(() => this.place(move)));
  }

  end(): void {
    this.ended = true;
  }

  private async place(move: Move): Promise<void> {
    if (this.ended) return;
    const preview = await look<Preview>(FAILURE, (session) => session.preview(subjectOf(getState()), move));
    // Many places of the pointer give one and the same move, whose figures then still hold.
    if (this.ended || (move.kind === 'shift' && JSON.stringify(preview) === JSON.stringify(this.preview))) return;
    this.preview = preview;
    this.verdict = undefined;
    this.onChange();
    void judging(() => this.judge(move, preview));
  }

  private async judge(move: Move, preview?: Preview): Promise<void> {
    if (this.ended) return;
    const verdict = await look(FAILURE, (session) => session.verdict(subjectOf(getState()), move));
    if (this.ended || preview !== this.preview) return;
    this.verdict = verdict;
    this.onChange();
  }
}
