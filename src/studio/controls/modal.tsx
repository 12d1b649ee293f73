import { Dialog } from 'radix-ui';
import type { ReactElement, ReactNode } from 'react';
import { type StudioState, setState, useStudio } from '../state/store.ts';

interface Props {
  readonly name: NonNullable<StudioState['dialog']>;
  readonly title: ReactNode;
  readonly children: ReactNode;
}

/** Its children exist only while it is open. */
export function Modal({ name, title, children }: Props): ReactElement {
  const open = useStudio(({ dialog }) => dialog === name);
  return (
    <Dialog.Root open={open} onOpenChange={() => setState({ dialog: undefined })}>
      <Dialog.Portal>
        <Dialog.Overlay className="scrim" />
        <Dialog.Content className={`modal ${name}`} aria-describedby={undefined}>
          <Dialog.Title>{title}</Dialog.Title>
          {children}
        </Dialog.Content>
      </Dialog.Portal>
    </Dialog.Root>
  );
}
