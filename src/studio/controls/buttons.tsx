import { type LucideIcon, Trash2 } from 'lucide-react';
import { type ComponentProps, type ReactElement, useState } from 'react';

interface Props extends ComponentProps<'button'> {
  readonly look?: 'plain' | 'icon' | 'outlined' | 'outlined wide' | 'primary' | 'danger';
}

export function Button({ look = 'outlined', ...props }: Props): ReactElement {
  return <button type="button" className={`button ${look}`} {...props} />;
}

/** A button for one row or pane. A command of the whole studio gets an `ActionButton` instead. */
export function IconButton({ label, icon: Icon, ...props }: Props & { label: string; icon: LucideIcon }): ReactElement {
  return (
    <Button look="icon" aria-label={label} title={label} {...props}>
      <Icon size={15} aria-hidden />
    </Button>
  );
}

/** Asks for a second click, because what it deletes cannot be brought back by undo. */
export function DeleteButton({ label, onDelete }: { readonly label: string; onDelete(): void }): ReactElement {
  const [asking, setAsking] = useState(false);
  if (!asking) return <IconButton label={label} icon={Trash2} onClick={() => setAsking(true)} />;
  const confirm = (): void => {
    setAsking(false);
    onDelete();
  };
  // It replaces the button that had the focus, so it takes the focus.
  return (
    <Button look="danger" autoFocus onBlur={() => setAsking(false)} onClick={confirm}>
      Delete for good
    </Button>
  );
}
