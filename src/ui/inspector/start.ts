import { onNotice, send } from '../../protocol/client.ts';
import type { TabView } from '../../protocol/replies.ts';
import { changedDrafts, draftStore } from '../editor/drafts.ts';
import { isBlank } from '../editor/saved-form.ts';
import { followWorkspace } from '../shared/workspace.ts';
import { getInspector, inspectorStore, refreshLog, refreshTab, setInspector } from './store.ts';

/** Everything typed and not yet saved, or an empty string. */
function unsavedTyping(): string {
  const { quick, inline, selectedId, entry, view } = getInspector();
  const drafts = changedDrafts();
  if (quick.edits.every(isBlank) && !inline && drafts.length === 0) return '';
  return JSON.stringify([
    { quick, view, ...(inline && { inline, selectedId, entry }) },
    { drafts: Object.fromEntries(drafts) },
  ]);
}

/** A popup closes without warning, so each keystroke goes to the background at once. */
export function keepTyping({ tabId, draft: stored }: TabView): void {
  let saved = stored;
  if (saved) {
    const [inspector, editors] = JSON.parse(saved);
    setInspector(inspector);
    draftStore.setState(editors);
  }
  const save = (): void => {
    const draft = unsavedTyping();
    if (draft !== saved) send('setDraft', { tabId, draft });
    saved = draft;
  };
  inspectorStore.subscribe(save);
  draftStore.subscribe(save);
}

export async function startInspector(tabId: number | undefined): Promise<void> {
  const tab = await send('getTab', { tabId });
  keepTyping(tab);
  setInspector({ tab });
  onNotice((notice) => {
    if (notice.notice === 'log' && notice.tabId !== tab.tabId) return;
    if (notice.notice === 'state') refreshTab();
    refreshLog();
  });
  await Promise.all([refreshLog(), followWorkspace()]);
}
