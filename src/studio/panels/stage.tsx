import { type KeyboardEvent, type ReactElement, useEffect, useRef } from 'react';
import { cssColor, toneColors } from '../../core/palette.ts';
import type { Legend } from '../../core/scene.ts';
import { formatNumber } from '../../core/text.ts';
import { mainCanvas, mountMainCanvas } from '../canvas/main-canvas.ts';
import { ActionButton } from '../controls/action-button.tsx';
import { Segmented } from '../controls/segmented.tsx';
import { setState, useStudio } from '../state/store.ts';

const MAX_CATEGORIES = 12;
const PAN_PIXELS = 80;
const PAN_KEYS: Readonly<Record<string, readonly [number, number]>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

function LegendKey({ legend }: { readonly legend: Legend }): ReactElement {
  if (legend.kind !== 'categories') {
    const stops = [0, 51, 102, 153, 204, 255].map((tone) => cssColor(toneColors(legend.kind)[tone]));
    return (
      <div>
        <strong>
          {legend.title} <small>{legend.logarithmic ? `${legend.unit}, log scale` : legend.unit}</small>
        </strong>
        <div className="ramp" style={{ background: `linear-gradient(to right, ${stops.join()})` }} />
        <div className="ramp-ends">
          <span>{formatNumber(legend.low, 3)}</span>
          <span>{formatNumber(legend.high, 3)}</span>
        </div>
      </div>
    );
  }
  return (
    <div>
      <strong>{legend.title}</strong>
      <ul>
        {legend.names.slice(0, MAX_CATEGORIES).map((name, tone) => (
          <li key={name}>
            <i style={{ background: cssColor(toneColors('categories')[tone]) }} />
            {name}
          </li>
        ))}
        {legend.names.length > MAX_CATEGORIES && (
          <li>{legend.names.length - MAX_CATEGORIES} more reuse these colours</li>
        )}
      </ul>
    </div>
  );
}

function Keys(): ReactElement | null {
  const shown = useStudio((state) => state.shown);
  const page = useStudio(({ view }) => view.page ?? 0);
  if (!shown || (shown.legends.length === 0 && shown.notes.length === 0 && shown.pageTitles.length === 1)) return null;
  return (
    <div className="legend">
      {shown.pageTitles.length > 1 && (
        <Segmented
          label="Page"
          choices={shown.pageTitles.map((title, index) => ({ id: String(index), title }))}
          value={String(page)}
          onChange={(id) => setState(({ view }) => ({ view: { ...view, page: Number(id) } }))}
        />
      )}
      {shown.legends.map((legend) => (
        <LegendKey key={legend.title} legend={legend} />
      ))}
      {shown.notes.length > 0 && <small>{shown.notes.join(' ')}</small>}
    </div>
  );
}

function pan(event: KeyboardEvent): void {
  const direction = PAN_KEYS[event.key];
  if (!direction) return;
  event.preventDefault();
  mainCanvas()?.camera.panBy(direction[0] * PAN_PIXELS, direction[1] * PAN_PIXELS);
}

export function Stage(): ReactElement {
  const host = useRef<HTMLDivElement>(null);
  useEffect(() => (host.current ? mountMainCanvas(host.current) : undefined), []);
  return (
    <div className="stage">
      <div
        ref={host}
        className="canvas"
        role="application"
        aria-label="Canvas. Arrow keys pan."
        // biome-ignore lint/a11y/noNoninteractiveTabindex: the canvas takes the arrow keys
        tabIndex={0}
        onKeyDown={pan}
      />
      <Keys />
      <div className="zoom-buttons">
        <ActionButton id="zoom-in" />
        <ActionButton id="zoom-out" />
        <ActionButton id="fit" />
      </div>
    </div>
  );
}
