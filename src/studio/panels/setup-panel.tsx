import type { ReactElement } from 'react';
import type { SettingInfo } from '../../core/settings/info.ts';
import { Button } from '../controls/buttons.tsx';
import { Form } from '../controls/inputs.tsx';
import { CloseButton, Modal } from '../controls/modal.tsx';
import { SettingField, SettingFields } from '../controls/setting-fields.tsx';
import { chooseDesign, type Setup, useSetup } from '../state/setup.ts';
import { closeDialog } from '../state/store.ts';

/** A domain lists its most needed settings first. The others are folded away. */
const SHOWN_SETTINGS = 4;

const DESIGN: SettingInfo = {
  key: 'design',
  title: 'Design',
  description: 'These files hold several designs. Each is named by its main file.',
  type: 'string',
};

function SetupForm({ setup }: { readonly setup: Setup }): ReactElement {
  const { survey, source, settings, failure } = setup;
  const fields = (some: readonly SettingInfo[]): ReactElement => (
    <SettingFields
      key={source.choice}
      settings={some}
      values={settings}
      onChange={(values) => useSetup.setState({ setup: { ...setup, settings: values } })}
    />
  );
  const open = (): void => {
    closeDialog();
    setup.open(source, settings);
  };
  return (
    <Form onSubmit={open}>
      {failure && <p role="alert">{failure}</p>}
      {survey.choices && (
        <SettingField
          setting={{ ...DESIGN, choices: survey.choices }}
          value={source.choice}
          onChange={(choice) => void chooseDesign(setup, String(choice))}
        />
      )}
      {fields(survey.settings.slice(0, SHOWN_SETTINGS))}
      {survey.settings.length > SHOWN_SETTINGS && (
        <details>
          <summary>More settings</summary>
          {fields(survey.settings.slice(SHOWN_SETTINGS))}
        </details>
      )}
      <footer>
        <CloseButton label="Cancel" />
        <Button type="submit" look="primary">
          Open
        </Button>
      </footer>
    </Form>
  );
}

export function SetupPanel(): ReactElement | null {
  const setup = useSetup((state) => state.setup);
  return setup ? (
    <Modal name="setup" title={`Open ${setup.name}`}>
      <SetupForm setup={setup} />
    </Modal>
  ) : null;
}
