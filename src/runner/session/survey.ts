// Finds what to ask a user before a design is read, or after reading has failed: which design, and with what settings.
import type { GivenSettings, SettingInfo } from '../../core/settings/info.ts';
import { describeSettings } from '../../core/settings/schema.ts';
import { ChoiceError } from '../open/design-choice.ts';
import { type Source, selectFiles } from '../open/selection.ts';

export interface Survey {
  /**
   * If the files hold several designs and none was chosen, the main file of each. The settings are then the first
   * design's.
   */
  readonly choices?: readonly string[];
  readonly settings: readonly SettingInfo[];
  /** The settings that a project or an example comes with. */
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
