import { blockFlags, blockSet, hasBlock, withBlocks, withoutBlocks } from '../../core/block-set.ts';
import type { Area, Restrictions } from '../../core/contracts/constraints.ts';
import type { Layout, Target, Turn } from '../../core/contracts/editing.ts';
import { InputError, quote, quoteSome } from '../../core/errors.ts';
import type { Box } from '../../core/geometry.ts';
import { differingBlocks, isPlaced } from '../../core/layout.ts';
import { type Design, hasMoved, layoutOf, namesOf } from '../design.ts';
import { type Anchor, type Axis, aligned, distributed, nudged, targetOf } from './arrange.ts';
import { areasOf, type Constraints, type Draft } from './draft.ts';

/** A change to the solution. */
export type Move = { readonly blocks: Int32Array } & (
  | { readonly kind: 'shift'; readonly x: number; readonly y: number; readonly page?: number; readonly snap?: number }
  /** So many presses of the arrow keys. */
  | { readonly kind: 'nudge'; readonly right: number; readonly up: number }
  | { readonly kind: 'place'; readonly x: number; readonly y: number }
  | { readonly kind: 'align'; readonly axis: Axis; readonly anchor: Anchor }
  | { readonly kind: 'distribute'; readonly axis: Axis }
  | { readonly kind: 'turn'; readonly turn: Turn }
  | { readonly kind: 'reshape'; readonly width: number }
  | { readonly kind: 'choose'; readonly id: string }
);

/** A change to the constraints. */
export type Constrain =
  | { readonly kind: 'lock' | 'unlock'; readonly blocks: Int32Array }
  | { readonly kind: 'add-region'; readonly area: Area; readonly blocks: Int32Array }
  | { readonly kind: 'add-keep-out'; readonly area: Area }
  /** Without a name, the blocks leave their regions. */
  | { readonly kind: 'assign'; readonly name?: string; readonly blocks: Int32Array }
  | { readonly kind: 'change-area'; readonly name: string; readonly change: Partial<Area> }
  | { readonly kind: 'shift-area'; readonly name: string; readonly x: number; readonly y: number }
  | { readonly kind: 'remove-area'; readonly name: string };

export type Command = { readonly move: Move; readonly pin: boolean } | { readonly constrain: Constrain };

function targetsOf(
  layout: Layout,
  move: Exclude<Move, { kind: 'turn' | 'reshape' | 'choose' | 'nudge' }>,
  free: Int32Array,
): Target[] {
  if (move.kind === 'place') return Array.from(free, (block) => ({ ...targetOf(layout, block), x: move.x, y: move.y }));
  // Locked blocks count for the line or the span, so that others can be lined up with them.
  const placed = move.blocks.filter((block) => isPlaced(layout, block));
  const targets =
    move.kind === 'shift'
      ? Array.from(placed, (block) => {
          const { x, y, page } = targetOf(layout, block);
          return { block, x: x + move.x, y: y + move.y, page: move.page ?? page };
        })
      : move.kind === 'align'
        ? aligned(layout, placed, move.axis, move.anchor)
        : distributed(layout, placed, move.axis);
  return targets.filter(({ block }) => hasBlock(free, block));
}

/** The restrictions that bind an edit by hand. Pins are not among them, because a user may move a pinned block. */
export function restrictionsOf({ netlist }: Design, constraints: Constraints): Restrictions {
  return { ...constraints, locked: blockFlags(netlist.blockCount, constraints.locked) };
}

/** Puts blocks at their targets within the constraints, or as near as the domain allows. Where nothing can move, nothing does. */
export function moveTo(design: Design, { solution, constraints }: Draft, targets: Target[]): unknown {
  const { move } = design.domain.editing;
  return move ? move.apply(design.problem, solution, restrictionsOf(design, constraints), targets, 0) : solution;
}

/** Returns nothing if the domain does not have this kind of edit. */
function moved(design: Design, draft: Draft, layout: Layout, move: Move, free: Int32Array): unknown {
  const { turn, reshape, choose } = design.domain.editing;
  const context = [design.problem, draft.solution, restrictionsOf(design, draft.constraints)] as const;
  if (move.kind === 'turn') return turn?.apply(...context, free, move.turn);
  if (move.kind === 'reshape') return reshape?.apply(...context, free[0], move.width);
  if (move.kind === 'choose') return choose?.apply(...context, free[0], move.id);
  const targets =
    move.kind === 'nudge'
      ? nudged(layout, free, move, design.domain.editing.move?.sites(...context, free) ?? design.step)
      : targetsOf(layout, move, free);
  return design.domain.editing.move?.apply(...context, targets, move.kind === 'shift' ? (move.snap ?? 0) : 0);
}

/** The blocks whose place, orientation, form or slot differs between two solutions. */
export function changedBlocks(design: Design, before: unknown, after: unknown): Int32Array {
  return differingBlocks(layoutOf(design, before), layoutOf(design, after));
}

/** The draft with a solution that was changed by hand. */
export function edited(draft: Draft, solution: unknown, changed: Int32Array): Draft {
  const { isPlaceholder, constraints } = draft;
  const origin = draft.edited.length > 0 ? draft.origin : `${draft.origin}, edited`;
  return { solution, origin, isPlaceholder, constraints, edited: withBlocks(draft.edited, changed) };
}

/** A domain's edit may push other blocks aside. This is the one check that it pushed none that is locked. */
export function checkLocksKept(design: Design, locked: Int32Array, before: Layout, after: Layout): void {
  const pushed = locked.filter((block) => hasMoved(design, before, after, block));
  if (pushed.length > 0) throw new InputError(`this would move the locked ${quoteSome(namesOf(design, pushed))}`);
}

function applyMove(design: Design, draft: Draft, move: Move, pin: boolean): Draft {
  const { constraints } = draft;
  const free = withoutBlocks(move.blocks, withBlocks(constraints.locked, design.fixed));
  if (move.blocks.length === 0) return draft;
  if (free.length === 0) {
    const subject =
      move.blocks.length === 1 ? `${quote(design.netlist.blockNames[move.blocks[0]])} is` : 'these blocks are';
    throw new InputError(
      `${subject} ${withoutBlocks(move.blocks, design.fixed).length > 0 ? 'locked' : 'fixed by the design'}`,
    );
  }
  const before = layoutOf(design, draft.solution);
  const solution = moved(design, draft, before, move, free);
  if (solution === undefined) throw new InputError('blocks of this design cannot be changed in this way');
  const after = layoutOf(design, solution);
  const touched = differingBlocks(before, after);
  if (touched.length === 0) return draft;
  checkLocksKept(
    design,
    touched.filter((block) => hasBlock(constraints.locked, block)),
    before,
    after,
  );
  const byHand = withoutBlocks(free, withoutBlocks(free, touched));
  const pinned = pin ? withBlocks(constraints.pinned, byHand) : constraints.pinned;
  return { ...edited(draft, solution, touched), constraints: { ...constraints, pinned } };
}

function checkArea(constraints: Constraints, { name, box }: Area, formerName?: string): void {
  if (name.trim() === '') throw new InputError('an area needs a name');
  if (name !== formerName && areasOf(constraints).some((area) => area.name === name))
    throw new InputError(`another area is named ${quote(name)}`);
  if (!isProper(box)) throw new InputError('an area needs a width and a height above 0');
}

function isProper({ x, y, width, height }: Box): boolean {
  return Number.isFinite(x + y + width + height) && width > 0 && height > 0;
}

function constrained(constraints: Constraints, change: Constrain): Constraints {
  const { locked, pinned, regions, keepOuts } = constraints;
  const released = (blocks: Int32Array): Constraints['regions'] =>
    regions.map((region) => ({ ...region, blocks: withoutBlocks(region.blocks, blocks) }));
  switch (change.kind) {
    case 'lock':
    case 'unlock': {
      const join = change.kind === 'lock' ? withBlocks : withoutBlocks;
      return { ...constraints, locked: join(locked, change.blocks), pinned: withoutBlocks(pinned, change.blocks) };
    }
    case 'add-region':
      checkArea(constraints, change.area);
      return {
        ...constraints,
        regions: [...released(change.blocks), { ...change.area, blocks: blockSet(change.blocks) }],
      };
    case 'add-keep-out':
      checkArea(constraints, change.area);
      return { ...constraints, keepOuts: [...keepOuts, change.area] };
    case 'assign': {
      const joined = released(change.blocks).map((region) =>
        region.name === change.name ? { ...region, blocks: withBlocks(region.blocks, change.blocks) } : region,
      );
      return { ...constraints, regions: joined };
    }
    case 'change-area':
    case 'shift-area': {
      const update = <Kind extends Area>(area: Kind): Kind => {
        if (area.name !== change.name) return area;
        const { box } = area;
        const fields =
          change.kind === 'change-area' ? change.change : { box: { ...box, x: box.x + change.x, y: box.y + change.y } };
        checkArea(constraints, { ...area, ...fields }, area.name);
        return { ...area, ...fields };
      };
      return { ...constraints, regions: regions.map(update), keepOuts: keepOuts.map(update) };
    }
    case 'remove-area': {
      const stays = ({ name }: Area): boolean => name !== change.name;
      return { ...constraints, regions: regions.filter(stays), keepOuts: keepOuts.filter(stays) };
    }
  }
}

function withRigidGroups({ rigidGroups }: Design, blocks: Int32Array): Int32Array {
  return withBlocks(blocks, ...rigidGroups.filter((group) => group.some((block) => hasBlock(blocks, block))));
}

/** Returns the same draft if a move moves nothing. Throws an `InputError` if the command cannot be carried out. */
export function applyCommand(design: Design, draft: Draft, command: Command): Draft {
  const whole = <Change extends Move | Constrain>(change: Change): Change =>
    'blocks' in change ? { ...change, blocks: withRigidGroups(design, change.blocks) } : change;
  // A shift or a nudge takes whole rigid groups. Other moves name only the picked blocks, and the domain brings the rest of a
  // group along.
  if ('move' in command)
    return applyMove(
      design,
      draft,
      ['shift', 'nudge'].includes(command.move.kind) ? whole(command.move) : command.move,
      command.pin,
    );
  return { ...draft, constraints: constrained(draft.constraints, whole(command.constrain)) };
}
