import { actionsOf } from './actions/index.ts';
import { getState } from './state/store.ts';

const ALIASES: Readonly<Record<string, string>> = {
  ' ': 'Space',
  '=': '+',
  Backspace: 'Delete',
  'Mod+Y': 'Mod+Shift+Z',
};
const TEXT_FIELDS =
  'input:not([type=range], [type=checkbox], [type=radio]), select, textarea, [role=menu], [role=dialog]';
/** These shortcuts are left to a text field that has the focus, because they also edit text. */
const TEXT_SHORTCUTS = ['Mod+A', 'Mod+Z', 'Mod+Shift+Z'];
/** While one of these has the focus, Space presses it and is no shortcut. */
const PRESSABLE = 'button, summary, a, input[type=checkbox], input[type=radio]';

export function shortcutLabel(shortcut: string): string {
  return shortcut
    .replace('Mod+', /Mac|iP/.test(navigator.platform) ? '⌘' : 'Ctrl ')
    .replace('Shift+', 'Shift ')
    .replace('Escape', 'Esc');
}

function shortcutOf({ key, ctrlKey, metaKey, shiftKey }: KeyboardEvent): string {
  const name = key.length === 1 ? key.toUpperCase() : key;
  const pressed = ctrlKey || metaKey ? `Mod+${shiftKey ? 'Shift+' : ''}${name}` : name;
  return ALIASES[pressed] ?? pressed;
}

export function handleShortcut(event: KeyboardEvent): void {
  if (event.defaultPrevented || event.altKey) return;
  const pressed = shortcutOf(event);
  const target = event.target instanceof Element ? event.target : undefined;
  const forText = !pressed.startsWith('Mod+') || TEXT_SHORTCUTS.includes(pressed);
  if ((forText && target?.closest(TEXT_FIELDS)) || (pressed === 'Space' && target?.closest(PRESSABLE))) return;
  const action = actionsOf(getState()).find(({ shortcut }) => shortcut === pressed);
  if (!action || action.disabled) return;
  event.preventDefault();
  action.run();
}
