// Keeps a fault in one part of the page from blanking the rest.
import { CircleAlert } from 'lucide-react';
import { Component, type ReactElement, type ReactNode } from 'react';
import { messageOf } from '../../core/errors.ts';
import { type DialogName, useStudio } from '../state/store.ts';
import { Button } from './buttons.tsx';
import { CloseButton, Modal } from './modal.tsx';

interface Props {
  /** What the children are, as the subject of a sentence. */
  readonly subject: string;
  /** The children are tried again when this changes. */
  readonly resetKey?: unknown;
  /** Puts the message where the children would have been seen. */
  readonly frame?: (message: ReactElement) => ReactNode;
  readonly children: ReactNode;
}

interface State {
  readonly cause?: string;
  readonly resetKey?: unknown;
}

/** It is a class because React has no hook for catching errors. */
export class Boundary extends Component<Props, State> {
  override state: State = {};

  static getDerivedStateFromError(error: unknown): State {
    return { cause: messageOf(error) };
  }

  static getDerivedStateFromProps({ resetKey }: Props, state: State): State | null {
    return resetKey === state.resetKey ? null : { resetKey, cause: undefined };
  }

  override render(): ReactNode {
    const { subject, frame = (message) => message, children } = this.props;
    const { cause } = this.state;
    if (cause === undefined) return children;
    return frame(
      <div className="fault" role="alert">
        <CircleAlert size={22} aria-hidden />
        <strong>{subject} could not be shown</strong>
        <p>{cause}</p>
        <Button onClick={() => this.setState({ cause: undefined })}>Try again</Button>
      </div>,
    );
  }
}

export function DialogBoundary({ name, children }: { name: DialogName; children: ReactNode }): ReactElement {
  const open = useStudio(({ dialog }) => dialog === name);
  const frame = (message: ReactElement): ReactElement => (
    <Modal name={name} title={<span className="visually-hidden">Error</span>}>
      {message}
      <footer>
        <CloseButton />
      </footer>
    </Modal>
  );
  return (
    <Boundary subject="This dialog" resetKey={open} frame={frame}>
      {children}
    </Boundary>
  );
}
