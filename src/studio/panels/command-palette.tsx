import { Command } from 'cmdk';
import { group } from 'd3';
import type { ReactElement } from 'react';
import { actionsOf } from '../actions/index.ts';
import { Modal } from '../controls/modal.tsx';
import { shortcutLabel } from '../shortcuts.ts';
import { closeDialog, getState } from '../state/store.ts';

function choose(run: () => void): void {
  closeDialog();
  // A command may move the focus, so it waits until the closing dialog has given the focus back.
  setTimeout(run, 20);
}

function Commands(): ReactElement {
  const actions = actionsOf(getState()).filter(({ disabled, id }) => !disabled && id !== 'palette');
  return (
    <Command label="Commands">
      <Command.Input placeholder="Type a command" />
      <Command.List>
        <Command.Empty>No such command.</Command.Empty>
        {[...group(actions, (action) => action.group)].map(([heading, members]) => (
          <Command.Group key={heading} heading={heading}>
            {members.map(({ id, label, icon: Icon, shortcut, run }) => (
              <Command.Item
                key={id}
                className="row menu-item"
                value={`${label} ${heading}`}
                onSelect={() => choose(run)}
              >
                <Icon size={15} aria-hidden />
                <span>{label}</span>
                {shortcut && <kbd>{shortcutLabel(shortcut)}</kbd>}
              </Command.Item>
            ))}
          </Command.Group>
        ))}
      </Command.List>
    </Command>
  );
}

export function CommandPalette(): ReactElement {
  return (
    <Modal name="palette" title={<span className="visually-hidden">Commands</span>}>
      <Commands />
    </Modal>
  );
}
