import { isNumber } from '../core/text.ts';

/** The timer's own units, as powers of ten: ps, fF, kΩ and µW. A kΩ times a fF is a ps. */
const OWN_POWER = { s: -12, f: -15, ohm: 3, w: -6 } as const;
const PREFIX_POWER: Readonly<Record<string, number>> = { f: -15, p: -12, n: -9, u: -6, m: -3, '': 0, k: 3 };

export type Quantity = keyof typeof OWN_POWER;

/** How many of the timer's units a unit such as "10ps", "1 PF" or "kohm" is. Nothing if it is no such unit. */
export function unitSize(text: string, quantity: Quantity): number | undefined {
  const match = new RegExp(`^([\\d.e+-]*) ?([fpnumk]?)${quantity}$`).exec(text.trim().toLowerCase());
  const count = match?.[1] || '1';
  if (!match || !isNumber(count) || Number(count) <= 0) return undefined;
  return Number(count) * Number(`1e${PREFIX_POWER[match[2]] - OWN_POWER[quantity]}`);
}
