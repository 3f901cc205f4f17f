import { sendChange } from '../../protocol/client.ts';
import type { MessageType, Request } from '../../protocol/requests.ts';
import { refreshTab, setInspector } from '../inspector/store.ts';
import { refreshWorkspace } from '../shared/workspace.ts';

/** Makes a change, and confirms it with the bar that offers the undo and the reload. */
export async function apply<Type extends MessageType>(type: Type, request: Request<Type>): Promise<void> {
  const { changeId } = await sendChange(type, request);
  await Promise.all([refreshTab(), refreshWorkspace()]);
  setInspector({ applied: { changeId } });
}
