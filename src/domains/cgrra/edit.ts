import { group, range } from 'd3-array';
import type { Restrictions } from '../../core/contracts/constraints.ts';
import type { Editing, Layout, Target } from '../../core/contracts/editing.ts';
import { InputError, quote } from '../../core/errors.ts';
import { layoutOfBoxes, plainCanvas } from '../../core/layout.ts';
import { type Binding, bindTo, type CgrraProblem, contextTitle, copyOf, peAt, peOf } from './model.ts';
import { pesNear, Sites } from './place/sites.ts';

function layout({ contextOf }: CgrraProblem, { x, y }: Binding): Layout {
  const plain = layoutOfBoxes(x.length, (op) => ({ x: x[op], y: y[op], width: 1, height: 1 }));
  return { ...plain, pages: contextOf.slice() };
}

function lockedPes(problem: CgrraProblem, binding: Binding, context: number, sites: Sites): Set<number> {
  const locked = problem.opsOfContext[context].filter((op) => sites.isLocked(op));
  return new Set(locked.map((op) => peOf(problem.side, binding, op)));
}

/** Writes the moves of one context into `after`. */
function moveWithin(problem: CgrraProblem, before: Binding, after: Binding, moves: Target[], sites: Sites): void {
  const { side, netlist, opsOfContext } = problem;
  const context = moves[0].page;
  const taken = lockedPes(problem, before, context, sites);
  const arrivals = new Map<number, number>();
  const put = (op: number, pe: number): void => {
    taken.add(pe);
    arrivals.set(pe, op);
    bindTo(after, op, side, pe);
  };
  const refuse = (op: number, cause: string): never => {
    throw new InputError(`${quote(netlist.blockNames[op])} ${cause}`);
  };
  const admits = (op: number, pe: number): boolean => pe >= 0 && !taken.has(pe) && sites.allows(op, pe);
  // Operations that land on an open PE go first, so that a group keeps its shape where it can.
  const unplaced: Target[] = [];
  for (const target of moves) {
    const pe = peAt(side, Math.round(target.x), Math.round(target.y));
    if (admits(target.block, pe)) put(target.block, pe);
    else unplaced.push(target);
  }
  for (const { block, x, y } of unplaced)
    put(block, pesNear(side, x, y).find((pe) => admits(block, pe)) ?? refuse(block, 'has no open PE'));

  const moved = new Set(arrivals.values());
  const others = opsOfContext[context].filter((op) => !moved.has(op));
  const evicted = others.filter((op) => arrivals.has(peOf(side, before, op)));
  for (const op of others) taken.add(peOf(side, before, op));
  for (const op of evicted) {
    const origin = peOf(side, before, op);
    // An operation that obeys its region and the keep-outs must go on doing so.
    const suits = (pe: number): boolean =>
      pe >= 0 && !taken.has(pe) && (sites.allows(op, pe) || !sites.allows(op, origin));
    // Follow the chain of moves backwards, to the PE that was left empty.
    let left = origin;
    for (let step = 0; step < moves.length && arrivals.has(left); step++)
      left = peOf(side, before, arrivals.get(left) ?? op);
    const pe = suits(left) ? left : pesNear(side, before.x[op], before.y[op]).find(suits);
    put(op, pe ?? refuse(op, 'is in the way, and has no open PE'));
  }
}

function move(problem: CgrraProblem, before: Binding, restrictions: Restrictions, moves: readonly Target[]): Binding {
  for (const { block, page } of moves) {
    const context = problem.contextOf[block];
    if (page === context) continue;
    const name = quote(problem.netlist.blockNames[block]);
    throw new InputError(`${name} is scheduled in ${contextTitle(problem, context).toLowerCase()}, and stays there`);
  }
  const after = copyOf(before);
  const sites = new Sites(problem, restrictions);
  for (const within of group(moves, ({ page }) => page).values()) moveWithin(problem, before, after, within, sites);
  return after;
}

export const editing: Editing<CgrraProblem, Binding> = {
  canvas: (problem) => ({
    ...plainCanvas('PEs'),
    pageTitles: problem.opsOfContext.map((_, context) => contextTitle(problem, context)),
  }),
  layout,
  put(_, before, placements) {
    const binding = copyOf(before);
    for (const { block, box } of placements)
      [binding.x[block], binding.y[block]] = Number.isNaN(box.x) ? [-1, -1] : [box.x, box.y];
    return binding;
  },
  move: {
    apply: move,
    sites(problem, binding, restrictions) {
      const sites = new Sites(problem, restrictions);
      return (op, from, right, up) => {
        const held = lockedPes(problem, binding, problem.contextOf[op], sites);
        const line = range(1, problem.side).map((steps) => ({ x: from.x + steps * right, y: from.y + steps * up }));
        return line.find(({ x, y }) => {
          const pe = peAt(problem.side, x, y);
          return pe >= 0 && !held.has(pe) && sites.allows(op, pe);
        });
      };
    },
    dropAreas(problem, binding, restrictions, op, context) {
      const { side, contextOf } = problem;
      if (context !== contextOf[op]) return new Float32Array();
      const sites = new Sites(problem, restrictions);
      const held = lockedPes(problem, binding, context, sites);
      const open = pesNear(side, 0, 0).filter((pe) => !held.has(pe) && sites.allows(op, pe));
      return Float32Array.from(open.flatMap((pe) => [pe % side, Math.floor(pe / side), 1, 1]));
    },
  },
};
