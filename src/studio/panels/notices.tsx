import { CircleAlert, LoaderCircle, X } from 'lucide-react';
import type { ReactElement } from 'react';
import { cancelOpening } from '../state/opening.ts';
import { setState, useStudio } from '../state/store.ts';

export function Notices(): ReactElement {
  const error = useStudio((state) => state.error);
  const opening = useStudio((state) => state.opening);
  return (
    <div className="notices">
      {opening && (
        <div className="notice" role="status">
          <LoaderCircle size={18} className="spin" aria-hidden />
          <p>Opening {opening}</p>
          <button type="button" className="button" onClick={cancelOpening}>
            Cancel
          </button>
        </div>
      )}
      {error && (
        <div className="notice error" role="alert">
          <CircleAlert size={18} aria-hidden />
          <p>
            <strong>{error.title}</strong>
            {error.message}
          </p>
          <button
            type="button"
            className="button icon"
            aria-label="Dismiss"
            onClick={() => setState({ error: undefined })}
          >
            <X size={16} aria-hidden />
          </button>
        </div>
      )}
    </div>
  );
}
