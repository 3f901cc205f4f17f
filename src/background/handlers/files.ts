import { decodeFile } from '../../formats/decode.ts';
import type { ImportRemark } from '../../formats/foreign/report.ts';
import { mergeProfiles } from '../../formats/merge.ts';
import { readPaste } from '../../formats/paste/paste.ts';
import { readRules } from '../../formats/read-rules.ts';
import { redactRuleFile } from '../../formats/redact.ts';
import type { Remark, Replies } from '../../protocol/replies.ts';
import type { Request } from '../../protocol/requests.ts';
import { say } from '../../protocol/translate.ts';
import { labelOf } from '../../rules/model/describe.ts';
import { countRules } from '../../rules/model/limits.ts';
import type { RuleFile } from '../../rules/model/schema.ts';
import { storeProfile, toRuleFile } from '../../rules/model/stored.ts';
import { Refusal } from '../../shared/refusal.ts';
import type { App } from '../app.ts';
import { findProfile } from '../state/owners.ts';
import type { Handlers } from './handlers.ts';
import { assessAlone } from './status.ts';

function sayRemarks(remarks: ImportRemark[]): Remark[] {
  return remarks.map(({ name, reason }) => ({ name, reason: say(reason) }));
}

async function importText(app: App, { text, mode }: Request<'import'>): Promise<Replies['import']> {
  const { profiles, skipped } = readRules(text);
  const kept = mode === 'merge' ? app.store.state.profiles : [];
  const next = mode === 'merge' ? mergeProfiles(kept, profiles) : profiles.map(storeProfile);
  await app.changeProfiles(next);
  return { added: countRules(next) - countRules(kept), skipped: sayRemarks(skipped) };
}

export const fileHandlers: Handlers<
  'import' | 'export' | 'decodeFile' | 'previewImport' | 'applyImport' | 'undoImport' | 'parsePaste' | 'readPaste'
> = {
  import: importText,

  export(app, { profileId, credentials = true }) {
    const { unreadable, state } = app.store;
    if (unreadable) {
      // Such data can only be handed over as it is, and nobody can tell which parts of it are secret.
      if (!credentials || unreadable.data === undefined) throw unreadable.reason;
      return unreadable.data as RuleFile;
    }
    const file = toRuleFile(profileId === undefined ? state.profiles : [findProfile(app, profileId).profile]);
    return credentials ? file : redactRuleFile(file);
  },

  decodeFile: (_app, { base64 }) => decodeFile(Uint8Array.fromBase64(base64)),

  previewImport(app, { text }) {
    const { format, profiles, changed, skipped } = readRules(text);
    const present = app.store.state.profiles;
    return {
      format,
      profiles: profiles.map(({ name = '', enabled = true, rules = [] }) => ({
        name,
        enabled,
        rules: rules.map((rule) => {
          const { state, message } = assessAlone(app, rule);
          return { name: labelOf(rule), state: rule.enabled === false ? 'off' : state, message };
        }),
      })),
      fresh: countRules(mergeProfiles(present, profiles)) - countRules(present),
      changed: sayRemarks(changed),
      skipped: sayRemarks(skipped),
    };
  },

  async applyImport(app, request) {
    const { profiles } = app.store.state;
    const { added } = await importText(app, request);
    return { added, undo: { profiles, revision: app.store.state.revision } };
  },

  undoImport(app, { profiles, revision }) {
    if (revision !== app.store.state.revision) throw new Refusal('undoTooLate');
    return app.changeProfiles(profiles);
  },

  parsePaste: (_app, { text }) => readPaste(text).edits,

  readPaste(_app, { text }) {
    const { edits, leftOut } = readPaste(text);
    return { edits, leftOut: sayRemarks(leftOut) };
  },
};
