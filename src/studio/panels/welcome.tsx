import { FileUp } from 'lucide-react';
import type { ReactElement } from 'react';
import { GALLERY, READS } from '../../runner/gallery.ts';
import { Facts } from '../controls/facts.tsx';
import { Checkbox } from '../controls/inputs.tsx';
import { chooseFiles } from '../state/files.ts';
import { openExample } from '../state/opening.ts';
import { useSetup } from '../state/setup.ts';
import { RecentProjects } from './recent-projects.tsx';

export function Welcome(): ReactElement {
  const asksFirst = useSetup((state) => state.asksFirst);
  return (
    <main className="welcome">
      <div>
        <h2>Drop in a netlist and watch it find its place</h2>
        <p className="lead">Everything runs in this browser. Your files never leave the machine.</p>
        <button type="button" className="row drop-zone" onClick={chooseFiles}>
          <FileUp size={26} aria-hidden />
          <span>
            <strong>Drop files or a folder here, or choose files</strong>
            <small>All the files of a design, or a project: plain, or in gzip, zip or tar</small>
          </span>
        </button>
        <Checkbox className="row asks-first" value={asksFirst} onChange={(on) => useSetup.setState({ asksFirst: on })}>
          Ask for settings before opening, such as a top module, defines and parameters
        </Checkbox>
        <details className="readable">
          <summary>Which files open</summary>
          <Facts facts={READS.map(({ title, extensions }) => ({ label: title, value: extensions.join('  ') }))} />
        </details>
        <RecentProjects />
        <h3>Or run an example</h3>
        <ul className="gallery">
          {GALLERY.map(({ name, title, description, domain }) => (
            <li key={name}>
              <button type="button" onClick={() => void openExample(name)}>
                <img src={`./examples/${name}.png`} alt="" width={320} height={320} />
                <strong>
                  {title} <span className="badge">{domain}</span>
                </strong>
                <small>{description}</small>
              </button>
            </li>
          ))}
        </ul>
      </div>
    </main>
  );
}
