import { CircleAlert, Info, LoaderCircle, X } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import { Button, IconButton } from '../controls/buttons.tsx';
import { saveAgain } from '../state/autosave.ts';
import { type Message, setState, useFields } from '../state/store.ts';
import { restartWorker } from '../state/worker.ts';

const DELETED = 'This project was deleted from the browser. It is open here, and is saved again at your next change.';

function Notice({ title, message, remedy, onDismiss }: Message & { onDismiss?(): void }): ReactElement {
  const Icon = title ? CircleAlert : Info;
  return (
    <div className={title ? 'row notice error' : 'row notice'} role={title ? 'alert' : 'status'}>
      <Icon size={18} aria-hidden />
      <p>
        {title && <strong>{title}</strong>}
        {message}
      </p>
      {remedy && <Button onClick={remedy.run}>{remedy.label}</Button>}
      {onDismiss && <IconButton label="Dismiss" icon={X} onClick={onDismiss} />}
    </div>
  );
}

/** It stays for as long as its cause does, unless the user dismisses it. */
function LastingNotice(props: Message): ReactElement | null {
  const [dismissed, setDismissed] = useState(false);
  return dismissed ? null : <Notice {...props} onDismiss={() => setDismissed(true)} />;
}

export function Notices(): ReactElement {
  const { error, notice, busy, saving, saveFault, workerFault, browsing } = useFields(
    'error',
    'notice',
    'busy',
    'saving',
    'saveFault',
    'workerFault',
    'browsing',
  );
  return (
    <div className="notices">
      {busy && (
        <div className="row notice" role="status">
          <LoaderCircle size={18} className="spin" aria-hidden />
          <p>{busy.label}</p>
          <Button look="plain" onClick={busy.cancel}>
            Cancel
          </Button>
        </div>
      )}
      {workerFault && (
        <Notice
          title="The worker has stopped, and could not be started again"
          message={`Nothing is lost, and Export, Project still works. Cause: ${workerFault}`}
          remedy={{ label: 'Try again', run: restartWorker }}
        />
      )}
      {saveFault && (
        <LastingNotice
          title="Could not save the project"
          message={saveFault}
          remedy={{ label: 'Try again', run: saveAgain }}
        />
      )}
      {saving === 'deleted' && !browsing && (
        <LastingNotice message={DELETED} remedy={{ label: 'Save it now', run: saveAgain }} />
      )}
      {notice && <Notice {...notice} onDismiss={() => setState({ notice: undefined })} />}
      {error && <Notice {...error} onDismiss={() => setState({ error: undefined })} />}
    </div>
  );
}
