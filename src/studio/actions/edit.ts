import {
  AlignCenterHorizontal,
  AlignCenterVertical,
  AlignEndHorizontal,
  AlignEndVertical,
  AlignHorizontalSpaceBetween,
  AlignStartHorizontal,
  AlignStartVertical,
  AlignVerticalSpaceBetween,
  Ban,
  FlipHorizontal2,
  FlipVertical2,
  Hand,
  Layers2,
  Lock,
  LockOpen,
  type LucideIcon,
  MousePointer2,
  Pin,
  Redo2,
  RotateCw,
  SquareDashed,
  SquareDashedMousePointer,
  Trash2,
  Undo2,
} from 'lucide-react';
import type { Turn } from '../../core/contracts/editing.ts';
import { indicesWhere } from '../../core/netlist.ts';
import { countOf } from '../../core/text.ts';
import type { Anchor, Axis } from '../../runner/editing/arrange.ts';
import { stepLabel } from '../../runner/project/history.ts';
import { constrain, moveBlocks, moveToPage, removeArea, stepHistory } from '../state/editing.ts';
import { selectBlocks } from '../state/selection.ts';
import { isActive, type StudioState, setState, type Tool } from '../state/store.ts';
import { action, type Entry } from './action.ts';

const TOOLS: readonly (readonly [Tool, string, LucideIcon, string])[] = [
  ['select', 'Select and move', MousePointer2, 'V'],
  ['pan', 'Pan', Hand, 'H'],
  ['region', 'Draw a region for the selection', SquareDashed, 'G'],
  ['keep-out', 'Draw a keep-out', Ban, 'K'],
];

const ALIGNMENTS: readonly (readonly [string, Axis, Anchor, LucideIcon])[] = [
  ['left edges', 'x', 0, AlignStartVertical],
  ['centres in a column', 'x', 0.5, AlignCenterVertical],
  ['right edges', 'x', 1, AlignEndVertical],
  ['top edges', 'y', 1, AlignStartHorizontal],
  ['centres in a row', 'y', 0.5, AlignCenterHorizontal],
  ['bottom edges', 'y', 0, AlignEndHorizontal],
];

const DISTRIBUTIONS: readonly (readonly [string, Axis, LucideIcon])[] = [
  ['across', 'x', AlignHorizontalSpaceBetween],
  ['up and down', 'y', AlignVerticalSpaceBetween],
];

const TURNS: Readonly<Record<Turn, readonly [string, LucideIcon, string]>> = {
  rotate: ['Rotate', RotateCw, 'R'],
  'flip-x': ['Flip left to right', FlipHorizontal2, 'X'],
  'flip-y': ['Flip top to bottom', FlipVertical2, 'Y'],
};

export function toolActions({ tool, pinMoved, design }: StudioState): Entry[] {
  const { stationary, honoured = [] } = design?.info.editing ?? {};
  const isOffered = (id: Tool): boolean =>
    id === 'select' || id === 'pan' || (!stationary && honoured.includes(`${id}s`));
  const pinLabel = `Pin blocks that I ${stationary ? 'change' : 'move'}`;
  return [
    ...TOOLS.filter(([id]) => isOffered(id)).map(([id, label, icon, shortcut]) =>
      action(`tool-${id}`, label, icon, () => setState({ tool: id }), { shortcut, pressed: tool === id }),
    ),
    action('pin-moved', pinLabel, Pin, () => setState({ pinMoved: !pinMoved }), { shortcut: 'P', pressed: pinMoved }),
  ];
}

export function editActions({ history, run, selection, design }: StudioState): Entry[] {
  const { blocks, area } = selection;
  const undone = isActive(run) ? 'the run' : history && stepLabel(history, -1);
  const redone = !isActive(run) && history && stepLabel(history, 1);
  const [undo, redo] = [undone ? `Undo: ${undone}` : 'Undo', redone ? `Redo: ${redone}` : 'Redo'];
  const hold = (kind: 'lock' | 'unlock') => constrain(`${kind} ${countOf(blocks.length, 'block')}`, { kind, blocks });
  const selectAll = (): void => selectBlocks(indicesWhere(design?.info.netlist.blockCount ?? 0, () => true));
  const remove = () => area !== undefined && removeArea(area);
  const disabled = blocks.length === 0;
  return [
    action('undo', undo, Undo2, () => stepHistory(-1), { shortcut: 'Mod+Z', disabled: !undone }),
    action('redo', redo, Redo2, () => stepHistory(1), { shortcut: 'Mod+Shift+Z', disabled: !redone }),
    action('select-all', 'Select all', SquareDashedMousePointer, selectAll, { shortcut: 'Mod+A' }),
    action('lock', 'Lock', Lock, () => hold('lock'), { shortcut: 'L', keywords: 'fix freeze', disabled }),
    action('unlock', 'Release', LockOpen, () => hold('unlock'), { shortcut: 'U', keywords: 'unlock unpin', disabled }),
    action('remove-area', 'Remove the area', Trash2, remove, {
      shortcut: 'Delete',
      keywords: 'delete',
      disabled: area === undefined,
    }),
  ];
}

export function arrangeActions({ selection: { blocks }, design }: StudioState): Entry[] {
  const { turns = [], pageTitles = [], stationary } = design?.info.editing ?? {};
  if (stationary) return [];
  const disabled = blocks.length === 0;
  return [
    ...ALIGNMENTS.map(([name, axis, anchor, icon]) => {
      const run = () => moveBlocks('align', { kind: 'align', blocks, axis, anchor });
      return action(`align-${axis}-${anchor}`, `Align ${name}`, icon, run, { disabled: blocks.length < 2 });
    }),
    ...DISTRIBUTIONS.map(([name, axis, icon]) => {
      const run = () => moveBlocks('distribute', { kind: 'distribute', blocks, axis });
      return action(`distribute-${axis}`, `Distribute ${name}`, icon, run, { disabled: blocks.length < 3 });
    }),
    ...turns.map((turn) => {
      const [label, icon, shortcut] = TURNS[turn];
      const run = () => moveBlocks(turn === 'rotate' ? 'rotate' : 'flip', { kind: 'turn', blocks, turn });
      return action(turn, label, icon, run, { shortcut, disabled });
    }),
    ...pageTitles.map((title, page) =>
      action(`to-page-${page}`, `Move to ${title.toLowerCase()}`, Layers2, () => moveToPage(blocks, page), {
        disabled,
      }),
    ),
  ];
}
