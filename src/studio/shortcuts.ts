import { actionsOf } from './actions.ts';
import { getState } from './state/store.ts';

const ALIASES: Readonly<Record<string, string>> = { ' ': 'Space', '=': '+' };
const TEXT_FIELDS =
  'input:not([type=range], [type=checkbox], [type=radio]), select, textarea, [role=menu], [role=dialog]';
/** Space belongs to these when they have the focus. */
const PRESSABLE = 'button, summary, a, input[type=checkbox], input[type=radio]';

export function shortcutLabel(shortcut: string): string {
  return shortcut.replace('Mod+', /Mac|iP/.test(navigator.platform) ? '⌘' : 'Ctrl ').replace('Escape', 'Esc');
}

export function handleShortcut(event: KeyboardEvent): void {
  if (event.defaultPrevented || event.altKey) return;
  const key = ALIASES[event.key] ?? (event.key.length === 1 ? event.key.toUpperCase() : event.key);
  const modified = event.ctrlKey || event.metaKey;
  const target = event.target instanceof Element ? event.target : undefined;
  if (!modified && (target?.closest(TEXT_FIELDS) || (key === 'Space' && target?.closest(PRESSABLE)))) return;
  const action = actionsOf(getState()).find(({ shortcut }) => shortcut === (modified ? `Mod+${key}` : key));
  if (!action || action.disabled) return;
  event.preventDefault();
  action.run();
}
