import * as z from 'zod/mini';
import { decimal, described, type SettingsSchema } from '../../../core/settings/schema.ts';
import type { Schedule } from './annealer.ts';

export type BalanceSettings = Pick<Schedule, 'balance' | 'stiffening'>;

/** `penalty` names what is weighed against the cost, such as "overlap". */
export function balanceSettings(penalty: string, defaults: BalanceSettings): SettingsSchema<BalanceSettings> {
  return z.object({
    balance: described(
      z._default(decimal(0.01, 100), defaults.balance),
      'Balance',
      `How much ${penalty} counts against the cost at first, as the ratio of their mean fields.`,
    ),
    stiffening: described(
      z._default(decimal(0, 4), defaults.stiffening),
      'Stiffening',
      'The balance grows as the temperature falls, by this power. With 0 it is constant, as in the paper.',
    ),
  });
}
