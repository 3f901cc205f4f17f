import * as v from 'valibot';
import { REACHES } from '../rules/match/reach.ts';
import { RESOURCE_TYPES } from '../rules/model/resource-types.ts';
import {
  editSchema,
  profileFieldsSchema,
  ruleSchema,
  SIDES,
  storedProfileSchema,
  valueSchema,
} from '../rules/model/schema.ts';

const count = v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(2 ** 31 - 1));
const id = v.string();
/** What holds a rule: a profile, by its id, or a tab, by its number. */
const owner = v.union([id, count]);
const maybeCount = v.optional(count);
const maybeString = v.optional(v.string());
const maybeFlag = v.optional(v.boolean());
const importing = { text: v.string(), mode: v.picklist(['replace', 'merge']) };
/** One change, or else the next that this tab's inspector, or without a tab the options page, has to offer. */
const inHistory = { id: v.optional(v.number()), tabId: maybeCount };

export const settingsSchema = v.strictObject({
  consoleMessages: v.boolean(),
  corsOnListen: v.boolean(),
  followOnListen: v.boolean(),
  workersOnListen: v.boolean(),
  unloggedTypes: v.array(v.picklist(RESOURCE_TYPES)),
});

/** The keys of each message, besides `type`. */
export const REQUESTS = {
  // Public: docs/messages.md describes these, and they stay as they are.
  import: importing,
  export: { profileId: maybeString, credentials: maybeFlag },
  getStatus: { tabId: maybeCount },
  setPaused: { paused: v.boolean() },
  setTab: {
    tabId: count,
    listening: maybeFlag,
    rules: v.optional(v.array(ruleSchema)),
    addRules: v.optional(v.array(ruleSchema)),
    cors: maybeFlag,
    corsOrigin: maybeString,
    frames: maybeFlag,
    noCache: maybeFlag,
    preserveLog: maybeFlag,
    follow: maybeFlag,
    workers: maybeFlag,
  },
  setVariable: { name: v.string(), value: valueSchema, profile: maybeString, profileId: maybeString },
  getLog: { tabId: count },
  explain: { url: v.string(), method: maybeString, resourceType: maybeString, pageUrl: maybeString, tabId: maybeCount },

  // For the extension's own pages.
  getWorkspace: {},
  setSettings: v.partial(settingsSchema).entries,
  setAsideStorage: {},
  checkRule: { rule: ruleSchema, profileId: maybeString },
  checkProfile: { fields: profileFieldsSchema },
  addRules: { rules: v.array(ruleSchema), owner, index: maybeCount },
  changeRule: { id, from: ruleSchema, to: ruleSchema, owner: v.optional(owner) },
  moveRule: { id, owner, index: maybeCount },
  deleteRule: { id },
  addProfile: { fields: profileFieldsSchema, rules: v.array(ruleSchema), index: maybeCount },
  // `alone` switches all other profiles off. `from` is what a form started with, to detect a conflict.
  changeProfile: { id, fields: profileFieldsSchema, from: v.optional(profileFieldsSchema), alone: maybeFlag },
  moveProfile: { id, index: count },
  deleteProfile: { id },
  decodeFile: { base64: v.string() },
  previewImport: { text: v.string() },
  applyImport: importing,
  undoImport: { profiles: v.array(storedProfileSchema), revision: count },
  undo: inHistory,
  redo: inHistory,
  getUndo: { tabId: maybeCount },
  parsePaste: { text: v.string() },
  readPaste: { text: v.string() },
  getTab: { tabId: maybeCount },
  setDraft: { tabId: count, draft: v.string() },
  editHeaders: {
    tabId: count,
    url: v.string(),
    side: v.picklist(SIDES),
    edits: v.array(editSchema),
    // `host` is another name for `origin`.
    reach: v.picklist([...REACHES, 'host', 'rule']),
    ruleId: maybeString,
    profileId: maybeString,
    replaces: v.optional(v.array(id)),
  },
  getRows: { tabId: count, query: v.string() },
  getEntry: { tabId: count, id: count },
  clearLog: { tabId: count },
  exportLog: { tabId: count, format: v.picklist(['har', 'curl', 'fetch']), id: maybeCount, credentials: v.boolean() },
  reloadTab: { tabId: count },
  openPage: { page: v.picklist(['inspector', 'options']), tabId: maybeCount },
} as const;

export type MessageType = keyof typeof REQUESTS;
type Requests = { [Type in MessageType]: Output<(typeof REQUESTS)[Type]> };
type Output<Entries extends v.ObjectEntries> = v.InferOutput<v.StrictObjectSchema<Entries, undefined>>;
export type Request<Type extends MessageType> = Requests[Type];
export type Settings = v.InferOutput<typeof settingsSchema>;

/** The one message that a content script may send. */
export interface ToggleOwnTab {
  type: 'toggleOwnTab';
}

/** Tells open pages that what they show is out of date: one tab's log, or else everything. */
export interface Notice {
  notice: 'state' | 'log';
  tabId?: number;
}
