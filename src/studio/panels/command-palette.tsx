import { Command } from 'cmdk';
import { group } from 'd3';
import { type ReactElement, useState } from 'react';
import type { Action } from '../actions/action.ts';
import { actionsOf } from '../actions/index.ts';
import { searchCommands } from '../command-search.ts';
import { Modal } from '../controls/modal.tsx';
import { shortcutLabel } from '../shortcuts.ts';
import { closeDialog, getState, type StudioState, useStudio } from '../state/store.ts';

/** An action that changes its label, as Pause does to Run, has become another command. */
function keyOf({ id, label }: Action): string {
  return `${id} ${label}`;
}

function enabledIn(state: StudioState, key: string): Action | undefined {
  return actionsOf(state).find((action) => keyOf(action) === key && !action.disabled);
}

function choose(key: string): void {
  if (!enabledIn(getState(), key)) return;
  closeDialog();
  // A command may move the focus, so it waits until the closing dialog has given the focus back.
  setTimeout(() => enabledIn(getState(), key)?.run(), 20);
}

/** Every command that there has been since the palette opened. One that is gone keeps its row, so no other slips under Enter. */
function useCommands(): Action[] {
  const [seen] = useState(() => new Map<string, Action>());
  useStudio((state) => actionsOf(state).map(keyOf).join());
  for (const action of actionsOf(getState())) if (action.id !== 'palette') seen.set(keyOf(action), action);
  return [...seen.values()];
}

function Row({ action, withGroup }: { readonly action: Action; readonly withGroup?: boolean }): ReactElement {
  const { label, icon: Icon, shortcut } = action;
  const key = keyOf(action);
  const enabled = useStudio((state) => enabledIn(state, key) !== undefined);
  // cmdk would skip an item that is `disabled`, and Enter would then run the next one.
  return (
    <Command.Item className={`row menu-item ${enabled ? '' : 'unavailable'}`} value={key} onSelect={() => choose(key)}>
      <Icon size={15} aria-hidden />
      <span>{label}</span>
      <small>{enabled ? withGroup && action.group : 'Not available now'}</small>
      {shortcut && <kbd>{shortcutLabel(shortcut)}</kbd>}
    </Command.Item>
  );
}

function Commands(): ReactElement {
  const [query, setQuery] = useState('');
  const commands = useCommands();
  return (
    <Command label="Commands" shouldFilter={false}>
      <Command.Input placeholder="Type a command" value={query} onValueChange={setQuery} />
      <Command.List>
        <Command.Empty>No such command.</Command.Empty>
        {query.trim()
          ? searchCommands(commands, query).map((action) => <Row key={keyOf(action)} action={action} withGroup />)
          : [...group(commands, (action) => action.group)].map(([heading, members]) => (
              <Command.Group key={heading} heading={heading}>
                {members.map((action) => (
                  <Row key={keyOf(action)} action={action} />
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
