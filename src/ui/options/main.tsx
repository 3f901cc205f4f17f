import { sameData } from '../../rules/canonical.ts';
import { draftStore } from '../editor/drafts.ts';
import { mount } from '../shared/mount.tsx';
import { followWorkspace } from '../shared/workspace.ts';
import { Options } from './options.tsx';
import './options.css';

addEventListener('beforeunload', (event) => {
  if (Object.values(draftStore.getState().drafts).some(({ from, rule }) => !sameData(from, rule)))
    event.preventDefault();
});
mount(<Options />, followWorkspace);
