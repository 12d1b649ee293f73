import { isNumber } from '../core/text.ts';

export const UNIT_SYMBOLS = { time: 's', capacitance: 'f', resistance: 'ohm', power: 'w' };
/** The timer's own units are ps, fF, kΩ and µW, so that a resistance times a capacitance is a time. */
const OWN_POWER = { time: -12, capacitance: -15, resistance: 3, power: -6 };
const PREFIX_POWER: Readonly<Record<string, number>> = { f: -15, p: -12, n: -9, u: -6, m: -3, '': 0, k: 3 };

export type Quantity = keyof typeof OWN_POWER;

/**
 * Converts a unit such as "10ps", "1 PF" or "kohm" to the timer's units. Returns undefined if the text is not a unit of
 * this quantity.
 */
export function unitSize(text: string, quantity: Quantity): number | undefined {
  const match = new RegExp(`^([\\d.e+-]*) ?([fpnumk]?)${UNIT_SYMBOLS[quantity]}$`).exec(text.trim().toLowerCase());
  const count = match?.[1] || '1';
  if (!match || !isNumber(count) || Number(count) <= 0) return undefined;
  return Number(count) * Number(`1e${PREFIX_POWER[match[2]] - OWN_POWER[quantity]}`);
}
