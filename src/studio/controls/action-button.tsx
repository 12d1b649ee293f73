import { Tooltip } from 'radix-ui';
import type { ReactElement } from 'react';
import { useShallow } from 'zustand/react/shallow';
import type { Action } from '../actions/action.ts';
import { actionsOf } from '../actions/index.ts';
import { shortcutLabel } from '../shortcuts.ts';
import { getState, type StudioState, useStudio } from '../state/store.ts';

interface Props {
  readonly id: string;
  /** Whether to show the label beside the icon. */
  readonly labelled?: boolean;
  readonly className?: string;
}

function find(state: StudioState, id: string): Action | undefined {
  return actionsOf(state).find((action) => action.id === id);
}

export function ActionButton({ id, labelled, className = '' }: Props): ReactElement | null {
  // `run` is a new function each time. Leaving it out lets the button redraw only when its look changes.
  const look = useStudio(useShallow((state) => ({ ...find(state, id), run: undefined })));
  const { label, icon: Icon, shortcut, disabled, pressed } = look;
  if (!Icon) return null;
  return (
    <Tooltip.Root>
      <Tooltip.Trigger
        className={`button ${labelled ? '' : 'icon'} ${className}`}
        aria-label={labelled ? undefined : label}
        aria-pressed={pressed}
        disabled={disabled}
        onClick={() => find(getState(), id)?.run()}
      >
        <Icon size={16} aria-hidden />
        {labelled && label}
      </Tooltip.Trigger>
      <Tooltip.Portal>
        <Tooltip.Content className="row tooltip" sideOffset={6} collisionPadding={8}>
          {label}
          {shortcut && <kbd>{shortcutLabel(shortcut)}</kbd>}
        </Tooltip.Content>
      </Tooltip.Portal>
    </Tooltip.Root>
  );
}
