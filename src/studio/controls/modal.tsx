import { Dialog } from 'radix-ui';
import type { ReactElement, ReactNode } from 'react';
import { closeDialog, type DialogName, useStudio } from '../state/store.ts';

export function CloseButton({ label = 'Close' }: { readonly label?: string }): ReactElement {
  return <Dialog.Close className="button outlined">{label}</Dialog.Close>;
}

interface Props {
  readonly name: DialogName;
  readonly title: ReactNode;
  readonly children: ReactNode;
}

/** The children are mounted only while the dialog is open. */
export function Modal({ name, title, children }: Props): ReactElement {
  const open = useStudio(({ dialog }) => dialog === name);
  return (
    <Dialog.Root open={open} onOpenChange={closeDialog}>
      <Dialog.Portal>
        <Dialog.Overlay className="scrim" />
        <Dialog.Content
          className={name === 'palette' ? 'modal palette' : `modal dialog ${name}`}
          aria-describedby={undefined}
        >
          <Dialog.Title>{title}</Dialog.Title>
          {children}
        </Dialog.Content>
      </Dialog.Portal>
    </Dialog.Root>
  );
}
