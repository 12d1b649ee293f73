import { Ban, Lock, LockOpen, type LucideIcon, Pin, PinOff, SquareDashed, Trash2 } from 'lucide-react';
import type { ReactElement } from 'react';
import { countOf, formatCount } from '../../core/text.ts';
import { areasOf, isConstrained, UNCONSTRAINED } from '../../runner/editing/draft.ts';
import { activeCanvas } from '../canvas/active-canvas.ts';
import { IconButton } from '../controls/buttons.tsx';
import { constrain, removeArea } from '../state/editing.ts';
import { selectArea, selectBlocks } from '../state/selection.ts';
import { useStudio } from '../state/store.ts';

const HOLDS: readonly (readonly ['locked' | 'pinned', string, string, LucideIcon, LucideIcon])[] = [
  ['locked', 'Locked', 'Unlock all', Lock, LockOpen],
  ['pinned', 'Pinned', 'Unpin all', Pin, PinOff],
];

export function ConstraintList(): ReactElement {
  const constraints = useStudio(({ working }) => working?.constraints ?? UNCONSTRAINED);
  const selected = useStudio(({ selection }) => selection.area);
  if (!isConstrained(constraints)) {
    return (
      <section className="help">
        <p>Blocks that you move are pinned, so that engines leave them. Select blocks and press L to lock them.</p>
        <p>The tools above the canvas draw a region that holds the selection, or a keep-out.</p>
      </section>
    );
  }
  return (
    <ul className="rows" aria-label="Constraints">
      {HOLDS.filter(([kind]) => constraints[kind].length > 0).map(([kind, title, release, Icon, ReleaseIcon]) => {
        const blocks = constraints[kind];
        const unlock = () => constrain(release.toLowerCase(), { kind: 'unlock', blocks });
        const select = (): void => {
          selectBlocks(blocks);
          activeCanvas()?.reveal(blocks);
        };
        return (
          <li key={kind}>
            <button type="button" onClick={select}>
              <Icon size={15} aria-hidden />
              <span>{title}</span>
              <small>{formatCount(blocks.length)}</small>
            </button>
            <IconButton label={release} icon={ReleaseIcon} onClick={unlock} />
          </li>
        );
      })}
      {areasOf(constraints).map((area) => (
        <li key={`area ${area.name}`} aria-current={area.name === selected}>
          <button type="button" onClick={() => selectArea(area.name)}>
            {'blocks' in area ? <SquareDashed size={15} aria-hidden /> : <Ban size={15} aria-hidden />}
            <span>{area.name}</span>
            {'blocks' in area && <small>{countOf(area.blocks.length, 'block')}</small>}
          </button>
          <IconButton label={`Remove ${area.name}`} icon={Trash2} onClick={() => void removeArea(area.name)} />
        </li>
      ))}
    </ul>
  );
}
