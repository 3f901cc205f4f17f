import type { JSX } from 'preact';
import { send } from '../../protocol/client.ts';
import type { Settings } from '../../protocol/requests.ts';
import { t } from '../../protocol/translate.ts';
import { RESOURCE_TYPES } from '../../rules/model/resource-types.ts';
import { toggled } from '../../shared/collections.ts';
import { Checkbox } from '../shared/controls.tsx';

export function SettingsPanel({ settings }: { settings: Settings }): JSX.Element {
  const { unloggedTypes } = settings;
  return (
    <>
      <section class="card body stack">
        <h2>{t('whileListening')}</h2>
        {(['consoleMessages', 'corsOnListen', 'followOnListen', 'workersOnListen'] as const).map((key) => (
          <Checkbox
            key={key}
            label={t(`setting_${key}`)}
            value={settings[key]}
            onChange={(on) => send('setSettings', { [key]: on })}
          />
        ))}
      </section>
      <section class="card body stack">
        <h2>{t('loggedTypes')}</h2>
        <div class="types">
          {RESOURCE_TYPES.map((type) => (
            <Checkbox
              key={type}
              label={type}
              value={!unloggedTypes.includes(type)}
              onChange={(on) => send('setSettings', { unloggedTypes: toggled(unloggedTypes, type, !on) })}
            />
          ))}
        </div>
      </section>
    </>
  );
}
