import { useVirtualizer } from '@tanstack/react-virtual';
import { ChevronDown, ChevronRight } from 'lucide-react';
import { type KeyboardEvent, type ReactElement, useRef, useState } from 'react';
import { hasBlock } from '../../core/block-set.ts';
import { clamp } from '../../core/geometry.ts';
import { nameAt } from '../../core/name-table.ts';
import { formatCount } from '../../core/text.ts';
import type { DesignInfo } from '../../runner/session/design-info.ts';
import type { Item } from '../../runner/session/session.ts';
import { selectAndReveal } from '../canvas/active-canvas.ts';
import { selectBlocks } from '../state/selection.ts';
import { useStudio } from '../state/store.ts';

export interface Branch {
  readonly name: string;
  readonly kind: Item['kind'];
  readonly members: Int32Array;
}

interface Props {
  readonly info: DesignInfo;
  readonly branches: readonly Branch[];
  readonly startOpen: boolean;
}

const ROW_HEIGHT = 26;
export const TREE_ID = 'design-tree';

/** Returns the branch that a row belongs to and the row's place in it, which is -1 for the branch's own row. */
function locate(sizes: readonly number[], row: number): [number, number] {
  let branch = 0;
  let rest = row;
  for (; branch < sizes.length - 1 && rest >= sizes[branch]; branch++) rest -= sizes[branch];
  return [branch, rest - 1];
}

export function DesignTree({ info, branches, startOpen }: Props): ReactElement {
  const selection = useStudio((state) => state.selection);
  const [toggled, setToggled] = useState<readonly number[]>([]);
  const [active, setActive] = useState(0);
  const scroller = useRef<HTMLDivElement>(null);
  const isOpen = (branch: number): boolean => toggled.includes(branch) !== startOpen;
  const sizes = branches.map(({ members }, branch) => 1 + (isOpen(branch) ? members.length : 0));
  const count = sizes.reduce((sum, size) => sum + size, 0);
  const list = useVirtualizer({
    count,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 8,
  });

  const activate = (row: number, add = false): void => {
    const [branch, member] = locate(sizes, row);
    const { kind, members } = branches[branch];
    setActive(row);
    if (member >= 0) selectAndReveal({ kind, index: members[member] }, add);
    else if (add && kind === 'block') selectBlocks(members, true);
    else setToggled(toggled.includes(branch) ? toggled.filter((other) => other !== branch) : [...toggled, branch]);
  };
  const moveTo = (row: number): void => {
    setActive(clamp(row, 0, count - 1));
    list.scrollToIndex(clamp(row, 0, count - 1));
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const [branch, member] = locate(sizes, active);
    const handlers: Record<string, () => void> = {
      ArrowDown: () => moveTo(active + 1),
      ArrowUp: () => moveTo(active - 1),
      Home: () => moveTo(0),
      End: () => moveTo(count - 1),
      ArrowRight: () => (isOpen(branch) ? moveTo(active + Number(member < 0)) : activate(active)),
      ArrowLeft: () => (member < 0 && isOpen(branch) ? activate(active) : moveTo(active - member - 1)),
      Enter: () => activate(active, event.shiftKey),
      ' ': () => activate(active, event.shiftKey),
    };
    if (!(event.key in handlers)) return;
    event.preventDefault();
    handlers[event.key]();
  };

  const isSelected = (kind: Item['kind'], index: number): boolean =>
    kind === 'net' ? selection.net === index : hasBlock(selection.blocks, index);
  const rows = list.getVirtualItems();
  return (
    <div
      ref={scroller}
      id={TREE_ID}
      className="tree"
      role="tree"
      aria-label="Design"
      aria-multiselectable
      aria-activedescendant={rows.some(({ index }) => index === active) ? `${TREE_ID}-${active}` : undefined}
      tabIndex={0}
      onKeyDown={onKeyDown}
    >
      <div style={{ height: list.getTotalSize() }}>
        {rows.map(({ index: row, start }) => {
          const [branch, member] = locate(sizes, row);
          const { name, kind, members } = branches[branch];
          const leaf = member >= 0;
          const Chevron = isOpen(branch) ? ChevronDown : ChevronRight;
          const label = leaf ? nameAt(kind === 'net' ? info.netNames : info.blockNames, members[member]) : name;
          return (
            // biome-ignore lint/a11y: the tree holds the focus and handles the keys for its rows
            <div
              key={row}
              id={`${TREE_ID}-${row}`}
              role="treeitem"
              aria-level={leaf ? 2 : 1}
              aria-expanded={leaf ? undefined : isOpen(branch)}
              aria-selected={leaf && isSelected(kind, members[member])}
              className={row === active ? 'row active' : 'row'}
              style={{ top: start, height: ROW_HEIGHT }}
              title={label}
              onClick={({ shiftKey }) => activate(row, shiftKey)}
            >
              {!leaf && <Chevron size={14} aria-hidden />}
              <span>{label}</span>
              {!leaf && <small>{formatCount(members.length)}</small>}
            </div>
          );
        })}
      </div>
    </div>
  );
}
