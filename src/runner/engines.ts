// Looks up engines, and the stage of the flow that each belongs to.
import type { Domain } from '../core/contracts/domain.ts';
import type { Engine, Goal, Stage } from '../core/contracts/engine.ts';
import { InputError, quote } from '../core/errors.ts';
import type { Design } from './design.ts';

export function enginesOf({ stages }: Domain): Engine[] {
  return stages.flatMap(({ engines }) => engines);
}

/** Without an id, it gives the default engine. */
export function findEngine({ domain, manifest }: Pick<Design, 'domain' | 'manifest'>, id?: string): Engine {
  const engines = enginesOf(domain);
  const engine = engines.find((candidate) => id === undefined || candidate.id === id);
  if (engine) return engine;
  const known = engines.map((candidate) => candidate.id).join(', ');
  throw new InputError(`unknown engine ${quote(id ?? '')} for ${manifest.id}; expected one of ${known}`);
}

export function checkAccepted(engine: Engine, { problem }: Design): void {
  const refusal = engine.refuses?.(problem);
  if (refusal) throw new InputError(refusal);
}

export function stageOf({ stages }: Domain, engine: Engine): Stage {
  return stages.find(({ engines }) => engines.includes(engine)) ?? stages[0];
}

/** What an engine minimizes under these settings, on a design whose own goal is `designGoal`. */
export function goalOf(domain: Domain, engine: Engine, settings: unknown, designGoal: Goal): Goal {
  const usual = [...stageOf(domain, engine).goal, ...designGoal];
  return engine.goal?.(settings, usual) ?? usual;
}
