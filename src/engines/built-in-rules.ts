import type { Stamps } from '../rules/edit/template.ts';
import type { StoredProfile } from '../rules/model/stored.ts';

/** What `prepareExtension` writes into a copy's built-in.js. The ordinary build has null there. */
export interface BuiltInRules {
  /** Changes whenever the rules do, so that a reused browser profile takes the new ones. */
  digest: string;
  profiles: StoredProfile[];
  /** Template values as the static Chromium rules have them. */
  stamps: Stamps;
}
