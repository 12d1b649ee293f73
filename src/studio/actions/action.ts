import type { LucideIcon } from 'lucide-react';

/** Something the user can do. Buttons, menus, shortcuts and the command palette all come from one list of these. */
export interface Action {
  readonly id: string;
  readonly label: string;
  readonly group: string;
  readonly icon: LucideIcon;
  /** Such as `Space`, `Shift+L` or `Mod+K`, where Mod is Ctrl or ⌘. */
  readonly shortcut?: string;
  /** Other words for it, by which the palette finds it too. */
  readonly keywords?: string;
  readonly disabled?: boolean;
  /** This is set for an action that switches something on and off. */
  readonly pressed?: boolean;
  run(): unknown;
}

export type Entry = Omit<Action, 'group'>;

/** An entry, or a false value in place of one that this design does not have. */
export type EntryList = readonly (Entry | false | undefined)[];

type Extras = Pick<Action, 'shortcut' | 'keywords' | 'disabled' | 'pressed'>;

export function action(id: string, label: string, icon: LucideIcon, run: Action['run'], extras?: Extras): Entry {
  return { id, label, icon, run, ...extras };
}
