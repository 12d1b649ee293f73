import { InputError, quote } from '../../../core/errors.ts';
import { lockConflict } from '../../../core/restrictions.ts';
import { type Binding, bindTo, type CgrraProblem, contextTitle, peOf } from '../model.ts';
import { pesNear, type Sites } from '../place/sites.ts';

/**
 * Gives each operation of a context a PE of its own that it may use, near the one that it has. This is bipartite
 * matching by augmenting paths, so it fails only if there is no solution. It pays no attention to timing.
 */
export function legalizeContext(problem: CgrraProblem, binding: Binding, context: number, sites: Sites): void {
  const { side, netlist } = problem;
  const ops = problem.opsOfContext[context];
  const opOfPe = new Int32Array(side * side).fill(-1);
  const stays = (op: number): boolean => {
    const pe = peOf(side, binding, op);
    const fits = pe >= 0 && opOfPe[pe] < 0 && sites.allows(op, pe);
    if (fits) opOfPe[pe] = op;
    return fits;
  };
  const refusal = (op: number, cause: string): InputError =>
    new InputError(`${quote(netlist.blockNames[op])} ${cause} in ${contextTitle(problem, context).toLowerCase()}`);
  const stuck = ops.find((op) => sites.isLocked(op) && !stays(op));
  if (stuck !== undefined)
    throw lockConflict(refusal(stuck, 'is locked off the fabric or on the PE of another').message, [stuck]);

  for (const unplaced of ops.filter((op) => !sites.isLocked(op) && !stays(op))) {
    const near = pesNear(side, binding.x[unplaced], binding.y[unplaced]);
    // For each PE that was reached, the PE whose operation would move there. -1 stands for the unplaced operation.
    const predecessor = new Map<number, number>();
    const queue = [-1];
    let free: number | undefined;
    for (let at = 0; at < queue.length && free === undefined; at++) {
      const op = at === 0 ? unplaced : opOfPe[queue[at]];
      const open = near.filter((pe) => !predecessor.has(pe) && sites.allows(op, pe));
      for (const pe of open) predecessor.set(pe, queue[at]);
      free = open.find((pe) => opOfPe[pe] < 0);
      queue.push(...open.filter((pe) => !sites.isLocked(opOfPe[pe])));
    }
    if (free === undefined) throw refusal(unplaced, 'finds no PE that the regions, keep-outs and locks leave open');
    for (let pe = free, from = predecessor.get(pe) ?? -1; pe >= 0; pe = from, from = predecessor.get(pe) ?? -1)
      opOfPe[pe] = from < 0 ? unplaced : opOfPe[from];
  }
  for (const [pe, op] of opOfPe.entries()) if (op >= 0) bindTo(binding, op, side, pe);
}
