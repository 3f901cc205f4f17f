export type BrowserName = 'chromium' | 'firefox';

/** The path of a file, or the parsed contents of one, in any format that HeaderTap imports. */
export type RuleSource = string | URL | object;
