import { createStore } from 'zustand/vanilla';
import { isSecret } from '../../rules/edit/variables.ts';
import type { Match, ProfileFields, Variable } from '../../rules/model/schema.ts';
import { sameData } from '../../shared/collections.ts';
import { matchToSave } from '../editor/saved-form.ts';

/** What a profile's rules share. */
export interface SharedFields {
  match: Match;
  variables: Variable[];
}

export interface ProfileDraft {
  from: SharedFields;
  fields: SharedFields;
}

/** Open forms, by the id of their profile. They outlast a search and a look at another section. */
export const profileDraftStore = createStore<Record<string, ProfileDraft | undefined>>(() => ({}));

export function setProfileDraft(id: string, draft?: ProfileDraft): void {
  profileDraftStore.setState({ [id]: draft });
}

export function sharedFieldsOf({ match = {}, variables = [] }: ProfileFields): SharedFields {
  return { match, variables };
}

export function hasChangedProfileDrafts(): boolean {
  return Object.values(profileDraftStore.getState()).some((draft) => draft && !sameData(draft.from, draft.fields));
}

export function isBlankVariable({ name, value, from }: Variable): boolean {
  return !name && !value && !from?.host && !from?.header;
}

/** A secret whose field is left empty keeps the value that it has. */
export function variableToSave(variable: Variable): Variable {
  const { name, value } = variable;
  return { ...variable, name: name.trim(), value: isSecret(variable) ? value || undefined : value };
}

/** The fields that the form changed, as they are saved. The others may have changed elsewhere, and are left alone. */
export function changesIn({ from, fields: { match, variables } }: ProfileDraft): Partial<SharedFields> {
  const filled = variables.filter((variable) => !isBlankVariable(variable)).map(variableToSave);
  return {
    ...(!sameData(matchToSave(match), matchToSave(from.match)) && { match: matchToSave(match) }),
    ...(!sameData(filled, from.variables) && { variables: filled }),
  };
}
