import type { ChildProcess } from 'node:child_process';

export interface StartOptions {
  program: string;
  profile: string;
  extension: string;
  headless: boolean;
  offline: boolean;
}

export interface StartedBrowser {
  child: ChildProcess;
  /** Loads the extension, and then the URL in the first tab. */
  open(url: string): Promise<void>;
}
