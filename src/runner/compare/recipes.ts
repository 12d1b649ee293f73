import { EFFORTS, type Effort } from '../../core/contracts/engine.ts';
import { InputError, quote } from '../../core/errors.ts';
import type { GivenSettings } from '../../core/settings/info.ts';
import { parseSettings, settingsOf } from '../../core/settings/schema.ts';
import { findEngine } from '../engines.ts';
import type { Recognized } from '../open/read.ts';
import { DEFAULT_CONFIG, type Recipe } from '../recipe.ts';

/**
 * Reads `ENGINE[:EFFORT][:KEY=VALUE]...`. What the text leaves out comes from `usual`, and failing that from the
 * project.
 */
export function readRecipe(
  text: string,
  recognized: Recognized,
  usual: { readonly effort?: Effort; readonly set?: GivenSettings },
): Recipe {
  const [id, ...parts] = text.trim().split(':');
  const engine = findEngine(recognized, id);
  const config = recognized.project?.config ?? DEFAULT_CONFIG;
  let effort = usual.effort ?? config.effort;
  const settings = { ...config.settings[id], ...settingsOf(engine, usual.set) };
  for (const part of parts) {
    const equals = part.indexOf('=');
    if (equals > 0 && Object.hasOwn(recognized.domain.settings.shape, part.slice(0, equals)))
      throw new InputError(
        `${quote(part)} is a setting of the design, which all contenders share; give it with the other settings`,
      );
    if (equals > 0) settings[part.slice(0, equals)] = part.slice(equals + 1);
    else if (EFFORTS.includes(part as Effort)) effort = part as Effort;
    else throw new InputError(`expected ${EFFORTS.join(', ')} or KEY=VALUE after ${id}, found ${quote(part)}`);
  }
  parseSettings(engine.settings, settings);
  return { engine: id, effort, settings };
}
