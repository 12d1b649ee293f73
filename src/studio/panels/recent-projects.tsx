import { type ReactElement, useEffect, useState } from 'react';
import { Button, DeleteButton } from '../controls/buttons.tsx';
import { deleteProject } from '../state/autosave.ts';
import { showError } from '../state/calls.ts';
import { openAutosave } from '../state/opening.ts';
import { listAutosaves, type Summary } from '../state/project-store.ts';

const USUALLY_SHOWN = 4;

function Row({ project, onDelete }: { readonly project: Summary; onDelete(): void }): ReactElement {
  const { id, name, description, savedAt } = project;
  const when = new Date(savedAt).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
  return (
    <li>
      <button type="button" onClick={() => void openAutosave(id)}>
        <span>
          <strong>{name}</strong> <small>{when}</small>
          <small className="second-line">{description}</small>
        </span>
      </button>
      <DeleteButton label={`Delete ${name}`} onDelete={onDelete} />
    </li>
  );
}

export function RecentProjects(): ReactElement | null {
  const [projects, setProjects] = useState<readonly Summary[]>([]);
  const [all, setAll] = useState(false);
  // A failure is ignored here. If the browser has no storage, the first save reports that.
  useEffect(() => void listAutosaves().then(setProjects, () => {}), []);
  const remove = (id: string): void =>
    void deleteProject(id)
      .then(listAutosaves)
      .then(setProjects, (error) => showError('Could not delete the project', error));
  if (projects.length === 0) return null;
  return (
    <section aria-label="Recent projects">
      <h3>
        Recent projects
        {projects.length > USUALLY_SHOWN && (
          <Button look="plain" onClick={() => setAll(!all)}>
            {all ? 'Show fewer' : `Show all ${projects.length}`}
          </Button>
        )}
      </h3>
      <ul className="rows recent">
        {projects.slice(0, all ? undefined : USUALLY_SHOWN).map((project) => (
          <Row key={project.id} project={project} onDelete={() => remove(project.id)} />
        ))}
      </ul>
    </section>
  );
}
