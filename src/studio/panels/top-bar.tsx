import { ChevronDown, Download } from 'lucide-react';
import { DropdownMenu } from 'radix-ui';
import type { ReactElement } from 'react';
import { actionsOf } from '../actions/index.ts';
import { ActionButton } from '../controls/action-button.tsx';
import { useStudio } from '../state/store.ts';
import { TrainingStatus } from './training-panel.tsx';

function ExportItems(): ReactElement[] {
  return actionsOf(useStudio())
    .filter(({ group }) => group === 'Export')
    .map(({ id, label, disabled, run }) => (
      <DropdownMenu.Item key={id} className="row menu-item" disabled={disabled} onSelect={run}>
        {label}
      </DropdownMenu.Item>
    ));
}

const SAVING = { saving: 'Saving…', saved: 'Saved', failed: 'Not saved', deleted: 'Not saved' };

function SaveStatus(): ReactElement | undefined {
  const saving = useStudio((state) => state.saving);
  return (
    saving && (
      <small
        className={saving === 'failed' || saving === 'deleted' ? 'row status bad' : undefined}
        title="Autosave, in this browser"
      >
        {SAVING[saving]}
      </small>
    )
  );
}

export function TopBar(): ReactElement {
  const info = useStudio(({ design }) => design?.info);
  const browsing = useStudio((state) => state.browsing);
  return (
    <header className="row top-bar">
      <img src="./icon.svg" alt="" width={22} height={22} />
      <h1>Floorwright</h1>
      {info && (
        <p className="row design-name">
          <span>{info.name}</span>
          <span className="badge">{info.domain.title}</span>
          <SaveStatus />
        </p>
      )}
      <div className="spacer" />
      <TrainingStatus />
      {info && (
        <nav aria-label="Screens">
          <ActionButton id="home" labelled />
          <ActionButton id="edit-screen" labelled />
          <ActionButton id="compare-screen" labelled />
        </nav>
      )}
      <ActionButton id="open" labelled />
      {info && !browsing && (
        <DropdownMenu.Root modal={false}>
          <DropdownMenu.Trigger className="button">
            <Download size={16} aria-hidden />
            Export
            <ChevronDown size={14} aria-hidden />
          </DropdownMenu.Trigger>
          <DropdownMenu.Content className="menu" align="end" sideOffset={6}>
            <ExportItems />
          </DropdownMenu.Content>
        </DropdownMenu.Root>
      )}
      <ActionButton id="palette" />
      <ActionButton id="theme" />
    </header>
  );
}
