import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { send } from '../../protocol/client.ts';
import { t } from '../../protocol/translate.ts';
import { Banners } from '../shared/banners.tsx';
import { Button } from '../shared/controls.tsx';
import { RevealButton } from '../shared/masking.tsx';
import { UndoButton } from '../shared/undo.tsx';
import { usePage } from '../shared/workspace.ts';
import { ExportPanel } from './export-panel.tsx';
import { ImportPanel, previewFile } from './import-panel.tsx';
import { Profiles } from './profiles.tsx';
import { SettingsPanel } from './settings-panel.tsx';
import { StartPanel } from './start-panel.tsx';
import { UrlTester } from './url-tester.tsx';

const SECTIONS = ['rules', 'tester', 'transfer', 'settings', 'start'] as const;
type Section = (typeof SECTIONS)[number];

export function Options(): JSX.Element | null {
  const { workspace } = usePage();
  const [section, setSection] = useState<Section>(SECTIONS.find((name) => location.hash === `#${name}`) ?? 'rules');

  function show(next: Section): void {
    history.replaceState(null, '', `#${next}`);
    setSection(next);
  }

  useEffect(() => {
    // A file can be dropped anywhere on the page.
    addEventListener('dragover', (event) => event.dataTransfer?.types.includes('Files') && event.preventDefault());
    addEventListener('drop', (event) => {
      const file = event.dataTransfer?.files[0];
      if (!file) return;
      event.preventDefault();
      show('transfer');
      previewFile(file);
    });
  }, []);

  if (!workspace) return null;
  const { paused } = workspace;
  return (
    <>
      <header class="top">
        <div class="page row wrap">
          <img src="/icons/ready-128.png" alt="" width={22} height={22} />
          <h1>HeaderTap</h1>
          <nav class="grow row wrap">
            {SECTIONS.map((name) => (
              <Button key={name} kind="tab" label={t(name)} pressed={name === section} onClick={() => show(name)} />
            ))}
          </nav>
          <UndoButton />
          <RevealButton />
          <Button label={t('pause')} pressed={paused} onClick={() => send('setPaused', { paused: !paused })} />
        </div>
      </header>
      <main class="page stack">
        <Banners />
        {section === 'rules' && <Profiles profiles={workspace.profiles} showImport={() => show('transfer')} />}
        {section === 'tester' && <UrlTester />}
        {section === 'transfer' && [
          <ImportPanel key="import" onImported={() => show('rules')} />,
          <ExportPanel key="export" profiles={workspace.profiles} />,
        ]}
        {section === 'settings' && <SettingsPanel settings={workspace.settings} />}
        {section === 'start' && <StartPanel showImport={() => show('transfer')} />}
      </main>
    </>
  );
}
