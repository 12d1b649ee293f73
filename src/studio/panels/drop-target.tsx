import { type ReactElement, useEffect, useState } from 'react';
import { openDropped } from '../state/files.ts';

/** Makes the whole window take files, and says so while some are held over it. */
export function DropTarget(): ReactElement | null {
  const [held, setHeld] = useState(false);
  useEffect(() => {
    const listening = new AbortController();
    const on = (
      type: 'dragover' | 'dragleave' | 'drop',
      handle: (event: DragEvent, data: DataTransfer) => void,
    ): void => {
      const listener = (event: DragEvent): void => {
        if (!event.dataTransfer?.types.includes('Files')) return;
        event.preventDefault();
        handle(event, event.dataTransfer);
      };
      window.addEventListener(type, listener, listening);
    };
    on('dragover', () => setHeld(true));
    on('dragleave', ({ relatedTarget }) => setHeld(relatedTarget !== null));
    on('drop', (_, data) => {
      setHeld(false);
      openDropped(data);
    });
    return () => listening.abort();
  }, []);
  return held ? <div className="drop-veil">Drop to open</div> : null;
}
