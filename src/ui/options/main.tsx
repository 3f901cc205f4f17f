import { changedDrafts } from '../editor/drafts.ts';
import { mount } from '../shared/mount.tsx';
import { followWorkspace } from '../shared/workspace.ts';
import { Options } from './options.tsx';
import { hasChangedProfileDrafts } from './profile-drafts.ts';
import './options.css';

addEventListener('beforeunload', (event) => {
  if (changedDrafts().length > 0 || hasChangedProfileDrafts()) event.preventDefault();
});
mount(<Options />, followWorkspace);
