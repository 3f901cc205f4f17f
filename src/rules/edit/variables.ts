import { CONTROL_CHARACTER, HTTP_TOKEN } from '../../shared/http.ts';
import { Refusal } from '../../shared/refusal.ts';
import { clip } from '../../shared/text.ts';
import { parseHost } from '../match/hosts.ts';
import type { Rule, Variable } from '../model/schema.ts';
import { partKindOf } from './cookies-and-csp.ts';
import { variableNamesIn } from './template.ts';

const VARIABLE_NAME = /^[\p{L}\p{N}_.-]+$/u;

/** Its value stays in memory, and out of exports. */
export function isSecret({ secret, from }: Variable): boolean {
  return Boolean(secret || from);
}

/** Refuses a variable that is wrong in itself, or beside the others of its profile. */
export function checkVariable(variable: Variable, all: Variable[]): void {
  const { name, value = '', from } = variable;
  if (!VARIABLE_NAME.test(name)) throw new Refusal('badVariableName', clip(name));
  if (all.filter((other) => other.name === name).length > 1) throw new Refusal('badVariableTwice', name);
  if (CONTROL_CHARACTER.test(value)) throw new Refusal('badVariableValue', name);
  if (!from) return;
  const header = from.header.trim();
  parseHost(from.host);
  if (!HTTP_TOKEN.test(header)) throw new Refusal('badName', clip(header));
  const kind = partKindOf(header.toLowerCase(), from.side ?? 'request');
  if (from.part !== undefined && (!kind || kind === 'csp')) throw new Refusal('badVariablePart', name);
}

/** The variable that a template names. `all` is undefined for a tab's rule, which has none. */
export function requireVariable(name: string, all: Variable[] | undefined): Variable {
  const variable = all?.find((candidate) => candidate.name === name);
  if (!all || !variable) throw new Refusal(all ? 'badVariableUnknown' : 'badVariableInTab', clip(name));
  checkVariable(variable, all);
  return variable;
}

/** The variables that the edits of a rule read, leaving out edits that are off. */
export function variablesReadBy({ request = [], response = [] }: Rule, all: Variable[] = []): Variable[] {
  const names = [...request, ...response]
    .filter(({ template, enabled, op }) => template && enabled !== false && op !== 'remove')
    .flatMap(({ value = '' }) => variableNamesIn(value));
  return all.filter(({ name }) => names.includes(name));
}
