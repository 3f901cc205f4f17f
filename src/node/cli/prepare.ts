import { type PrepareOptions, prepareExtension } from '../prepare-extension.ts';
import { type RuleArguments, readGivenRules } from './given-rules.ts';
import { print, UsageError } from './terminal.ts';

/** Standard output gets the path alone, for a program to read. */
export async function prepare(
  given: RuleArguments,
  options: Pick<PrepareOptions, 'browser' | 'outDir' | 'zip'>,
): Promise<number> {
  if (given.address !== undefined && given.headers.length === 0)
    throw new UsageError('The URL only says where -H headers go, and there are none. A rule file goes after --rules.');
  if (options.outDir === '') throw new UsageError('--out needs a folder.');
  const { rules } = await readGivenRules(given);
  print(await prepareExtension({ ...options, rules }));
  return 0;
}
