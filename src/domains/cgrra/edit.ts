import type { Restrictions } from '../../core/contracts/constraints.ts';
import type { Editing, Layout, Target } from '../../core/contracts/editing.ts';
import { InputError, quote } from '../../core/errors.ts';
import { plainCanvas, plainLayout } from '../../core/layout.ts';
import { type Binding, type CgrraProblem, contextTitle, copyOf, isOnFabric, peOf } from './model.ts';
import { pesNear, Sites } from './sites.ts';

function layout({ contextOf }: CgrraProblem, { x, y }: Binding): Layout {
  const boxes = new Float64Array(4 * x.length).fill(1);
  x.forEach((column, op) => {
    boxes.set([column, y[op]], 4 * op);
  });
  return { ...plainLayout(boxes), pages: contextOf.slice() };
}

function lockedPes(problem: CgrraProblem, binding: Binding, context: number, sites: Sites): Set<number> {
  return new Set(
    problem.opsOfContext[context].filter((op) => sites.isLocked(op)).map((op) => peOf(problem.side, binding, op)),
  );
}

/** Writes the moves of one context into `after`. */
function moveWithin(problem: CgrraProblem, before: Binding, after: Binding, moves: Target[], sites: Sites): void {
  const { side, netlist, opsOfContext } = problem;
  const context = moves[0].page;
  const taken = lockedPes(problem, before, context, sites);
  const arrivals = new Map<number, number>();
  const put = (op: number, pe: number | undefined, fault: string): void => {
    if (pe === undefined) throw new InputError(`${quote(netlist.blockNames[op])} ${fault}`);
    taken.add(pe);
    arrivals.set(pe, op);
    after.x[op] = pe % side;
    after.y[op] = Math.floor(pe / side);
  };
  const admits = (op: number, pe: number): boolean => !taken.has(pe) && sites.allows(op, pe);
  // Those that land on a PE go first, so that a group keeps its shape where it can.
  const strays = moves.filter(({ block, x, y }) => {
    const pe = Math.round(y) * side + Math.round(x);
    const lands = isOnFabric(side, Math.round(x), Math.round(y)) && admits(block, pe);
    if (lands) put(block, pe, '');
    return !lands;
  });
  for (const { block, x, y } of strays)
    put(
      block,
      pesNear(side, x, y).find((pe) => admits(block, pe)),
      'has no open PE',
    );

  const moved = new Set(arrivals.values());
  const others = opsOfContext[context].filter((op) => !moved.has(op));
  const evicted = others.filter((op) => arrivals.has(peOf(side, before, op)));
  for (const op of others) taken.add(peOf(side, before, op));
  for (const op of evicted) {
    const home = peOf(side, before, op);
    // An operation that keeps to its region and the keep-outs must go on doing so.
    const suits = (pe: number): boolean =>
      pe >= 0 && !taken.has(pe) && (sites.allows(op, pe) || !sites.allows(op, home));
    // Back along the chain of moves, to the PE that was left empty.
    let left = home;
    for (let step = 0; step < moves.length && arrivals.has(left); step++)
      left = peOf(side, before, arrivals.get(left) ?? op);
    put(
      op,
      suits(left) ? left : pesNear(side, before.x[op], before.y[op]).find(suits),
      'is in the way, and has no open PE',
    );
  }
}

function move(problem: CgrraProblem, before: Binding, restrictions: Restrictions, moves: readonly Target[]): Binding {
  const movesOfContext = new Map<number, Target[]>();
  for (const target of moves) {
    const context = problem.contextOf[target.block];
    if (target.page !== context) {
      const name = quote(problem.netlist.blockNames[target.block]);
      throw new InputError(`${name} is scheduled in ${contextTitle(problem, context).toLowerCase()}, and stays there`);
    }
    if (!movesOfContext.get(context)?.push(target)) movesOfContext.set(context, [target]);
  }
  const after = copyOf(before);
  const sites = new Sites(problem, restrictions);
  for (const within of movesOfContext.values()) moveWithin(problem, before, after, within, sites);
  return after;
}

function dropAreas(
  problem: CgrraProblem,
  binding: Binding,
  restrictions: Restrictions,
  op: number,
  context: number,
): Float32Array {
  const { side, contextOf } = problem;
  if (context !== contextOf[op]) return new Float32Array();
  const sites = new Sites(problem, restrictions);
  const held = lockedPes(problem, binding, context, sites);
  const open = pesNear(side, 0, 0).filter((pe) => !held.has(pe) && sites.allows(op, pe));
  return Float32Array.from(open.flatMap((pe) => [pe % side, Math.floor(pe / side), 1, 1]));
}

export const editing: Editing<CgrraProblem, Binding> = {
  canvas: (problem) => ({
    ...plainCanvas('PEs'),
    pageTitles: problem.opsOfContext.map((_, context) => contextTitle(problem, context)),
  }),
  layout,
  move: { apply: move, dropAreas },
};
