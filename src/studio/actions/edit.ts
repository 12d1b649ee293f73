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
import { stepLabel } from '../../runner/editing/history.ts';
import { constrain, moveBlocks, removeArea, stepHistory } from '../state/editing.ts';
import { selectBlocks } from '../state/selection.ts';
import { isActive, type StudioState, setState, type Tool } from '../state/store.ts';
import type { Entry } from './action.ts';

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
  const stationary = design?.info.editing.stationary;
  return [
    ...TOOLS.filter(([id]) => !stationary || id === 'select' || id === 'pan').map(([id, label, icon, shortcut]) => ({
      id: `tool-${id}`,
      label,
      icon,
      shortcut,
      pressed: tool === id,
      run: () => setState({ tool: id }),
    })),
    {
      id: 'pin-moved',
      label: `Pin blocks that I ${stationary ? 'change' : 'move'}`,
      icon: Pin,
      shortcut: 'P',
      pressed: pinMoved,
      run: () => setState({ pinMoved: !pinMoved }),
    },
  ];
}

export function editActions({ history, run, selection, design }: StudioState): Entry[] {
  const { blocks, area } = selection;
  const undone = isActive(run) ? 'the run' : history && stepLabel(history, -1);
  const redone = history && stepLabel(history, 1);
  const hold = (kind: 'lock' | 'unlock'): void =>
    void constrain(`${kind} ${countOf(blocks.length, 'block')}`, { kind, blocks });
  const disabled = blocks.length === 0;
  return [
    {
      id: 'undo',
      label: undone ? `Undo: ${undone}` : 'Undo',
      icon: Undo2,
      shortcut: 'Mod+Z',
      disabled: !undone,
      run: () => void stepHistory(-1),
    },
    {
      id: 'redo',
      label: redone ? `Redo: ${redone}` : 'Redo',
      icon: Redo2,
      shortcut: 'Mod+Shift+Z',
      disabled: !redone,
      run: () => void stepHistory(1),
    },
    {
      id: 'select-all',
      label: 'Select all',
      icon: SquareDashedMousePointer,
      shortcut: 'Mod+A',
      run: () => selectBlocks(indicesWhere(design?.info.netlist.blockCount ?? 0, () => true)),
    },
    { id: 'lock', label: 'Lock', icon: Lock, shortcut: 'L', disabled, run: () => hold('lock') },
    { id: 'unlock', label: 'Release', icon: LockOpen, shortcut: 'U', disabled, run: () => hold('unlock') },
    {
      id: 'remove-area',
      label: 'Remove the area',
      icon: Trash2,
      shortcut: 'Delete',
      disabled: area === undefined,
      run: () => area !== undefined && void removeArea(area),
    },
  ];
}

export function arrangeActions({ selection: { blocks }, design }: StudioState): Entry[] {
  const { turns = [], pageTitles = [], stationary } = design?.info.editing ?? {};
  if (stationary) return [];
  return [
    ...ALIGNMENTS.map(([name, axis, anchor, icon]) => ({
      id: `align-${axis}-${anchor}`,
      label: `Align ${name}`,
      icon,
      disabled: blocks.length < 2,
      run: () => void moveBlocks('align', { kind: 'align', blocks, axis, anchor }),
    })),
    ...DISTRIBUTIONS.map(([name, axis, icon]) => ({
      id: `distribute-${axis}`,
      label: `Distribute ${name}`,
      icon,
      disabled: blocks.length < 3,
      run: () => void moveBlocks('distribute', { kind: 'distribute', blocks, axis }),
    })),
    ...turns.map((turn) => ({
      id: turn,
      label: TURNS[turn][0],
      icon: TURNS[turn][1],
      shortcut: TURNS[turn][2],
      disabled: blocks.length === 0,
      run: () => void moveBlocks(turn === 'rotate' ? 'rotate' : 'flip', { kind: 'turn', blocks, turn }),
    })),
    ...pageTitles.map((title, page) => ({
      id: `to-page-${page}`,
      label: `Move to ${title.toLowerCase()}`,
      icon: Layers2,
      disabled: blocks.length === 0,
      run: () => void moveBlocks('move', { kind: 'shift', blocks, x: 0, y: 0, page }),
    })),
  ];
}
