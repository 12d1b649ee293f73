// What can be asked of a user before a design is read, or after reading it has failed.
import type { GivenSettings, SettingInfo } from '../../core/settings/info.ts';
import { describeSettings } from '../../core/settings/schema.ts';
import { ChoiceError } from '../open/design-choice.ts';
import { type Source, selectFiles } from '../open/selection.ts';

export interface Survey {
  /** The main file of each design, if the files hold several and `Source.choice` named none. The rest is of the first. */
  readonly choices?: readonly string[];
  readonly settings: readonly SettingInfo[];
  /** Those that a project or an example comes with. */
  readonly values: GivenSettings;
}

export async function survey(source: Source): Promise<Survey> {
  try {
    const { domain, settings } = await selectFiles(source);
    return { settings: describeSettings(domain.settings), values: settings };
  } catch (error) {
    if (!(error instanceof ChoiceError)) throw error;
    return { ...(await survey({ ...source, choice: error.choices[0] })), choices: error.choices };
  }
}
