// Evaluates a Boolean function of which some variables are constant. Like OpenSTA 2.0.17, it goes operator by operator,
// so it may keep an arc that the truth table would rule out. It never drops an arc that can switch.

/**
 * A value is 0, 1 or `UNKNOWN`. An unknown one has a bit for each direction in which it can move with a chosen
 * variable.
 */
export const UNKNOWN = 2;
export const FOLLOWS = 4;
export const OPPOSES = 8;

function not(value: number): number {
  return value < UNKNOWN ? 1 - value : UNKNOWN | (value & FOLLOWS ? OPPOSES : 0) | (value & OPPOSES ? FOLLOWS : 0);
}

function combine(operator: string, one: number, other: number): number {
  const [least, most] = [Math.min(one, other), Math.max(one, other)];
  if (least >= UNKNOWN) return operator === '^' ? one | other | not(one | other) : one | other;
  if (operator === '^') return least ? not(most) : most;
  return least === Number(operator === '|') ? least : most;
}

export function outcomeOf(steps: readonly string[], valueOfName: (name: string) => number): number {
  const stack: number[] = [];
  const pop = (): number => stack.pop() ?? UNKNOWN;
  for (const step of steps) {
    if (step === '!') stack.push(not(pop()));
    else if (step === '&' || step === '|' || step === '^') stack.push(combine(step, pop(), pop()));
    else stack.push(step === '0' || step === '1' ? Number(step) : valueOfName(step));
  }
  return pop();
}
