import type { Point } from '../../../core/geometry.ts';
import type { Move } from '../../../runner/editing/commands.ts';
import { look } from '../../state/calls.ts';
import { moveBlocks } from '../../state/editing.ts';
import { getState, setState, subjectOf } from '../../state/store.ts';
import type { CanvasView } from '../canvas-view.ts';
import { costMapPainter, drawGhosts, drawTargets } from '../drag-marks.ts';
import { MovePreview } from '../move-preview.ts';
import { type Overlay, panelAt } from '../overlay.ts';
import type { Gesture, Press } from './pointer.ts';

const SNAP_PIXELS = 8;

/** Moves the selection, and shows where it would land and at what cost. */
export class BlockDrag implements Gesture {
  private readonly blocks = getState().selection.blocks;
  private targets: readonly Float32Array[] = [];
  private drawCostMap?: (overlay: Overlay) => void;
  private readonly preview = new MovePreview(() => this.show());
  private point: Point;
  private ended = false;

  constructor(
    private readonly canvas: CanvasView,
    private readonly press: Press,
    private readonly grabbed: number,
  ) {
    this.point = press;
    void this.askForTargets();
    if (this.blocks.length === 1) void this.askForCostMap();
  }

  move(point: Point): void {
    this.point = point;
    this.show();
    this.preview.show(this.moveTo(point));
  }

  finish(point: Point): void {
    this.cancel();
    void moveBlocks('move', this.moveTo(point));
  }

  cancel(): void {
    this.ended = true;
    this.preview.end();
    this.canvas.setFeedback(undefined);
    setState({ dragLegend: undefined });
  }

  /** Where pages lie side by side, dragging from one to another changes the page. */
  private moveTo(point: Point): Move {
    const { press, blocks, canvas } = this;
    const [from, to] = [press, point].map((end) => panelAt(canvas.content?.picture.page.panels ?? [], end));
    return {
      kind: 'shift',
      blocks,
      x: point.x - press.x - (to?.origin.x ?? 0) + (from?.origin.x ?? 0),
      y: point.y - press.y - (to?.origin.y ?? 0) + (from?.origin.y ?? 0),
      page: from === to ? undefined : to?.page,
      snap: SNAP_PIXELS / canvas.camera.scale,
    };
  }

  private async askForTargets(): Promise<void> {
    const subject = subjectOf(getState());
    this.targets =
      (await look('Could not find the targets', (session) => session.targets(subject, this.grabbed))) ?? [];
    this.show();
  }

  private async askForCostMap(): Promise<void> {
    const map = await look('Could not map the costs', (session) =>
      session.costMap(subjectOf(getState()), this.grabbed),
    );
    if (!map || this.ended) return;
    this.drawCostMap = costMapPainter(map.raster);
    setState({ dragLegend: map.legend });
    this.show();
  }

  private show(): void {
    if (this.ended) return;
    const { preview, targets, grabbed, drawCostMap } = this;
    this.canvas.setFeedback({
      draw(overlay) {
        drawCostMap?.(overlay);
        drawTargets(overlay, targets);
        drawGhosts(overlay, preview.ghosts, grabbed);
      },
      label: this.canvas.content && preview.label(this.canvas.content),
      at: this.point,
    });
  }
}
