import { onNotice, send } from '../../protocol/client.ts';
import type { TabView } from '../../protocol/replies.ts';
import { changedDrafts, draftStore } from '../editor/drafts.ts';
import { isBlank } from '../editor/saved-form.ts';
import { followWorkspace, pageStore } from '../shared/workspace.ts';
import { typingStore } from '../values/in-place.tsx';
import { getInspector, inspectorStore, refreshLog, refreshTab, setInspector } from './store.ts';

/** Everything typed and not yet saved, or an empty string. */
function unsavedTyping(): string {
  const { quick, inline, selectedId, entry, view } = getInspector();
  const drafts = changedDrafts();
  const inPlace = typingStore.getState();
  const isInPlace = Object.values(inPlace).some((text) => text !== undefined);
  if (quick.edits.every(isBlank) && !inline && drafts.length === 0 && !isInPlace) return '';
  return JSON.stringify([
    { quick, view, ...(inline && { inline, selectedId, entry }) },
    { drafts: Object.fromEntries(drafts) },
    inPlace,
  ]);
}

/** A popup closes without warning, so each keystroke goes to the background at once. */
export function keepTyping({ tabId, draft: stored }: TabView): void {
  let saved = stored;
  if (saved) {
    const [inspector, editors, inPlace = {}] = JSON.parse(saved);
    setInspector(inspector);
    draftStore.setState(editors);
    typingStore.setState(inPlace);
  }
  const save = (): void => {
    const draft = unsavedTyping();
    if (draft !== saved) send('setDraft', { tabId, draft });
    saved = draft;
  };
  inspectorStore.subscribe(save);
  draftStore.subscribe(save);
  typingStore.subscribe(save);
}

export async function startInspector(tabId: number | undefined): Promise<void> {
  await followWorkspace();
  const tab = await send('getTab', { tabId });
  const owners = [tab, ...(pageStore.getState().workspace?.profiles ?? [])];
  if (!tab.listening && owners.some(({ rules }) => rules.length > 0)) setInspector({ view: 'rules' });
  keepTyping(tab);
  setInspector({ tab });
  onNotice((notice) => {
    if (notice.notice === 'log' && notice.tabId !== tab.tabId) return;
    if (notice.notice === 'state') refreshTab();
    refreshLog();
  });
  await refreshLog();
}
