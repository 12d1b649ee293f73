import { CircleAlert, Info, LoaderCircle, X } from 'lucide-react';
import type { ReactElement } from 'react';
import { Button, IconButton } from '../controls/buttons.tsx';
import { cancelOpening } from '../state/reopening.ts';
import { setState, useFields } from '../state/store.ts';

export function Notices(): ReactElement {
  const { error, notice, opening } = useFields('error', 'notice', 'opening');
  return (
    <div className="notices">
      {opening && (
        <div className="row notice" role="status">
          <LoaderCircle size={18} className="spin" aria-hidden />
          <p>Opening {opening}</p>
          <Button look="plain" onClick={cancelOpening}>
            Cancel
          </Button>
        </div>
      )}
      {notice && (
        <div className="row notice" role="status">
          <Info size={18} aria-hidden />
          <p>{notice}</p>
          <IconButton label="Dismiss" icon={X} onClick={() => setState({ notice: undefined })} />
        </div>
      )}
      {error && (
        <div className="row notice error" role="alert">
          <CircleAlert size={18} aria-hidden />
          <p>
            <strong>{error.title}</strong>
            {error.message}
          </p>
          {error.remedy && <Button onClick={error.remedy.run}>{error.remedy.label}</Button>}
          <IconButton label="Dismiss" icon={X} onClick={() => setState({ error: undefined })} />
        </div>
      )}
    </div>
  );
}
