import { type ReactElement, useEffect, useState } from 'react';
import { openDropped } from '../state/files.ts';

/** Makes the whole window take files, and says so while some are held over it. */
export function DropTarget(): ReactElement | null {
  const [held, setHeld] = useState(false);
  useEffect(() => {
    const listening = new AbortController();
    const onDrag = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      // A drag that leaves one element for another is still over the window.
      setHeld(event.type === 'dragover' || (event.type === 'dragleave' && event.relatedTarget !== null));
      if (event.type === 'drop') openDropped(event.dataTransfer);
    };
    for (const type of ['dragover', 'dragleave', 'drop'] as const) window.addEventListener(type, onDrag, listening);
    return () => listening.abort();
  }, []);
  return held ? <div className="drop-veil">Drop to open</div> : null;
}
