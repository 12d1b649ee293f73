import { type KeyboardEvent, type ReactElement, useEffect, useRef } from 'react';
import { activeCanvas } from '../canvas/active-canvas.ts';
import { mountMainCanvas } from '../canvas/main-canvas.ts';
import { ActionButton } from '../controls/action-button.tsx';
import { Segmented } from '../controls/segmented.tsx';
import { nudge } from '../state/editing.ts';
import { changeView, getState, useFields, useStudio } from '../state/store.ts';
import { FramePlayer } from './frame-player.tsx';
import { LegendKey } from './legend.tsx';

const STEPS_WITH_SHIFT = 10;
const PAN_PIXELS = 80;
const PAN_KEYS: Readonly<Record<string, readonly [number, number]>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

function Legends(): ReactElement | null {
  const { shown, dragLegend, view } = useFields('shown', 'dragLegend', 'view');
  if (!shown || (shown.legends.length === 0 && shown.notes.length === 0 && shown.pageTitles.length === 1)) return null;
  return (
    <div className={shown.wide ? 'legend wide-legend' : 'legend'}>
      {shown.pageTitles.length > 1 && (
        <Segmented
          label="Page"
          choices={shown.pageTitles.map((title, index) => ({ id: String(index), title }))}
          value={String(view.page)}
          onChange={(id) => changeView({ page: Number(id) })}
        />
      )}
      {shown.frameCount > 0 && <FramePlayer count={shown.frameCount} />}
      {(dragLegend ? [dragLegend] : shown.legends).map((legend) => (
        <LegendKey key={legend.title} legend={legend} />
      ))}
      {shown.notes.length > 0 && <small>{shown.notes.join(' ')}</small>}
    </div>
  );
}

export function panByKey(event: KeyboardEvent): void {
  const direction = PAN_KEYS[event.key];
  if (!direction) return;
  event.preventDefault();
  activeCanvas()?.camera.panBy(direction[0] * PAN_PIXELS, direction[1] * PAN_PIXELS);
}

/** Arrow keys move the selection. They pan with Alt, when nothing can move, and while an engine moves the blocks. */
function nudgeOrPan(event: KeyboardEvent): void {
  const direction = PAN_KEYS[event.key];
  const { selection, run, design } = getState();
  const movable = !design?.info.editing.stationary && (selection.blocks.length > 0 || selection.area !== undefined);
  if (!direction || !movable || event.altKey || run?.state === 'running') {
    panByKey(event);
    return;
  }
  event.preventDefault();
  const steps = event.shiftKey ? STEPS_WITH_SHIFT : 1;
  void nudge(steps * direction[0], -steps * direction[1]);
}

export function Stage(): ReactElement {
  const host = useRef<HTMLDivElement>(null);
  const tool = useStudio((state) => state.tool);
  useEffect(() => (host.current ? mountMainCanvas(host.current) : undefined), []);
  return (
    <div className="stage">
      <div
        ref={host}
        className="canvas"
        role="application"
        aria-label="Canvas. Arrow keys move the selection, or pan."
        data-tool={tool}
        // biome-ignore lint/a11y/noNoninteractiveTabindex: the canvas takes the arrow keys
        tabIndex={0}
        onKeyDown={nudgeOrPan}
      />
      <Legends />
      <div className="zoom-buttons">
        <ActionButton id="zoom-in" />
        <ActionButton id="zoom-out" />
        <ActionButton id="fit" />
      </div>
    </div>
  );
}
