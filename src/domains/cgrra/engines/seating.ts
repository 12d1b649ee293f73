import { InputError, quote } from '../../../core/errors.ts';
import { lockConflict } from '../../../core/restrictions.ts';
import { type Binding, type CgrraProblem, contextTitle, copyOf, peOf } from '../model.ts';
import { pesNear, type Sites } from '../sites.ts';

/** Seats one context by augmenting paths, so it fails only where no seating exists. */
function seatContext(problem: CgrraProblem, binding: Binding, context: number, sites: Sites): void {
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
    throw lockConflict(refusal(stuck, 'is locked off the fabric or on the PE of another').message);

  for (const stray of ops.filter((op) => !sites.isLocked(op) && !stays(op))) {
    const near = pesNear(side, binding.x[stray], binding.y[stray]);
    // For each PE that was reached, the PE whose operation would move there; -1 stands for the stray.
    const claimant = new Map<number, number>();
    const queue = [-1];
    let free: number | undefined;
    for (let at = 0; at < queue.length && free === undefined; at++) {
      const op = at === 0 ? stray : opOfPe[queue[at]];
      const open = near.filter((pe) => !claimant.has(pe) && sites.allows(op, pe));
      for (const pe of open) claimant.set(pe, queue[at]);
      free = open.find((pe) => opOfPe[pe] < 0);
      queue.push(...open.filter((pe) => !sites.isLocked(opOfPe[pe])));
    }
    if (free === undefined) throw refusal(stray, 'finds no PE that the regions, keep-outs and locks leave open');
    for (let pe = free, from = claimant.get(pe) ?? -1; pe >= 0; pe = from, from = claimant.get(pe) ?? -1)
      opOfPe[pe] = from < 0 ? stray : opOfPe[from];
  }
  opOfPe.forEach((op, pe) => {
    if (op < 0) return;
    binding.x[op] = pe % side;
    binding.y[op] = pe / side;
  });
}

/** A binding near `wanted` in which each operation has a PE of its own that it may use. It may be too slow. */
export function seated(problem: CgrraProblem, wanted: Binding, sites: Sites): Binding {
  const binding = copyOf(wanted);
  for (const context of problem.opsOfContext.keys()) seatContext(problem, binding, context, sites);
  return binding;
}
