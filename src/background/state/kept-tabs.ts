import * as v from 'valibot';
import type { Engine } from '../../engines/engine.ts';
import { findTab } from '../../platform/tabs.ts';
import { storedRuleSchema } from '../../rules/model/schema.ts';
import { validate } from '../../shared/refusal.ts';
import { newCorsAccess } from '../tabs/cors-access.ts';
import type { TabState, TabStates } from './tab-state.ts';

// An update hands this to the next version, which must still read it.
const keptTabSchema = v.strictObject({
  tabId: v.number(),
  listening: v.boolean(),
  rules: v.array(storedRuleSchema),
  corsOrigin: v.optional(v.string()),
  frames: v.boolean(),
  noCache: v.boolean(),
  preserveLog: v.boolean(),
});

export function toKeptTab([tabId, { cors, draft: _draft, ...settings }]: [number, TabState]): v.InferInput<
  typeof keptTabSchema
> {
  return { tabId, corsOrigin: cors?.origin, ...settings };
}

/** Gives the tabs that are still open the settings that they had before the extension was reloaded or updated. */
export async function restoreKeptTabs(engine: Engine, tabs: TabStates): Promise<void> {
  for (const { tabId, corsOrigin, ...settings } of validate(v.array(keptTabSchema), await engine.takeKeptTabs())) {
    if (!(await findTab(tabId))) continue;
    const cors = corsOrigin ? await newCorsAccess(corsOrigin, tabId) : undefined;
    await tabs.save(tabId, { ...settings, cors, draft: '' });
  }
}
