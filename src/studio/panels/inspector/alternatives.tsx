import { type ReactElement, useEffect, useRef, useState } from 'react';
import type { Alternatives } from '../../../core/contracts/editing.ts';
import type { Move } from '../../../runner/editing/commands.ts';
import type { Inspection } from '../../../runner/session/session.ts';
import { activeCanvas } from '../../canvas/active-canvas.ts';
import { drawAlternatives, showPreview } from '../../canvas/alternative-marks.ts';
import { moveBlocks } from '../../state/editing.ts';

interface Props extends Pick<Inspection, 'choice' | 'place'> {
  readonly block: number;
  readonly alternatives: Alternatives;
}

function choosing(block: number, id: string): Move {
  return { kind: 'choose', blocks: Int32Array.of(block), id };
}

/** Scrolls only the list, because `scrollIntoView` would also move the panel under the pointer. */
function revealChoice(list: HTMLElement | null): void {
  const row = list?.querySelector<HTMLElement>('[aria-pressed="true"]');
  if (!list || !row) return;
  const below = row.offsetTop - list.scrollTop;
  if (below < 0 || below + row.offsetHeight > list.clientHeight)
    list.scrollTop = row.offsetTop - (list.clientHeight - row.offsetHeight) / 2;
}

/** Lists the forms that a block can take. The one under the pointer or the focus is previewed on the canvas. */
export function AlternativeList({ block, alternatives: { title, options }, choice, place }: Props): ReactElement {
  const list = useRef<HTMLUListElement>(null);
  const [tried, setTried] = useState<string>();
  const page = place?.page;
  useEffect(() => {
    const canvas = activeCanvas();
    canvas?.setUnderlay((overlay) => drawAlternatives(overlay, options, page));
    return () => canvas?.setUnderlay(undefined);
  }, [options, page]);
  useEffect(() => {
    const canvas = activeCanvas();
    if (!canvas || tried === undefined || tried === choice) return undefined;
    return showPreview(canvas, choosing(block, tried));
  }, [block, tried, choice]);
  useEffect(() => {
    if (choice !== undefined) revealChoice(list.current);
  }, [choice]);
  return (
    <>
      <h3>{title}</h3>
      <ul ref={list} className="link-list alternatives" aria-label={title}>
        {options.map(({ id, title: name, detail }) => (
          <li key={id}>
            <button
              type="button"
              aria-pressed={id === choice}
              onPointerEnter={() => setTried(id)}
              onPointerLeave={() => setTried(undefined)}
              onFocus={() => setTried(id)}
              onBlur={() => setTried(undefined)}
              onClick={() => {
                setTried(undefined);
                void moveBlocks('change', choosing(block, id));
              }}
            >
              <span>{name}</span>
              <small>{detail}</small>
            </button>
          </li>
        ))}
      </ul>
    </>
  );
}
