import type { JSX } from 'preact';
import { send } from '../../protocol/client.ts';
import { t } from '../../protocol/translate.ts';
import { isSecret } from '../../rules/edit/variables.ts';
import type { StoredProfile } from '../../rules/model/stored.ts';
import { sameData } from '../../shared/collections.ts';
import { messageOf } from '../../shared/refusal.ts';
import { problemAt } from '../editor/check.ts';
import { MatchFields } from '../editor/match-fields.tsx';
import { matchToSave } from '../editor/saved-form.ts';
import { describeConditions } from '../editor/summary.ts';
import { ErrorMessage, Form, focusOpener, Opener, SaveRow } from '../shared/controls.tsx';
import { useAnswer, useStore } from '../shared/hooks.ts';
import { refreshWorkspace, usePage } from '../shared/workspace.ts';
import {
  changesIn,
  type ProfileDraft,
  profileDraftStore,
  type SharedFields,
  setProfileDraft,
  sharedFieldsOf,
  variableToSave,
} from './profile-drafts.ts';
import { VariableRows } from './variable-rows.tsx';

interface ProfileProps {
  profile: StoredProfile;
  /** The names of its secrets that have a value. */
  filled: string[];
}

function ProfileForm({ profile, filled, draft }: ProfileProps & { draft: ProfileDraft }): JSX.Element {
  const { id } = profile;
  const { from, fields } = draft;
  const change = (next: Partial<SharedFields>): void => setProfileDraft(id, { from, fields: { ...fields, ...next } });
  const problems = useAnswer(() => {
    const typed = { match: matchToSave(fields.match), variables: fields.variables.map(variableToSave) };
    return send('checkProfile', { fields: typed }).catch((error) => [{ field: 'form', message: messageOf(error) }]);
  }, [fields]);
  const check = { problems: problems ?? [] };

  function close(): void {
    setProfileDraft(id);
    focusOpener(id);
  }

  async function save(): Promise<void> {
    const changes = changesIn(draft);
    // A fault here would stop every rule that depends on it.
    const [problem] = await send('checkProfile', { fields: changes });
    if (problem) throw new Error(problem.message);
    if (Object.keys(changes).length > 0) await send('changeProfile', { id, fields: changes, from });
    await refreshWorkspace();
    close();
  }

  return (
    <Form class="editor" aria-label={t('editProfile')} onSubmit={save}>
      <h2>{t('scope')}</h2>
      <p class="dim">{t('scopeHint')}</p>
      <MatchFields match={fields.match} check={check} onChange={(match) => change({ match })} />
      <h2>{t('variables')}</h2>
      <p class="dim">{t('variablesHint')}</p>
      <VariableRows
        variables={fields.variables}
        filled={sharedFieldsOf(profile).variables.filter(({ name }) => filled.includes(name))}
        check={check}
        onChange={(variables) => change({ variables })}
      />
      <SaveRow onCancel={close}>
        <ErrorMessage text={problemAt(check, 'form')} />
      </SaveRow>
    </Form>
  );
}

/** A profile's scope and variables in one line, which opens their form. */
export function ProfileEditor({ profile }: { profile: StoredProfile }): JSX.Element {
  const { id } = profile;
  const fields = sharedFieldsOf(profile);
  const draft = useStore(profileDraftStore)[id];
  const filled = usePage().workspace?.filledSecrets[id] ?? [];
  const names = fields.variables.map((variable) => {
    const hasValue = isSecret(variable) ? filled.includes(variable.name) : variable.value?.trim();
    return hasValue ? variable.name : `${variable.name} (${t('valueAwaited')})`;
  });

  function toggle(): void {
    if (!draft) setProfileDraft(id, { from: fields, fields });
    else if (sameData(draft.from, draft.fields)) setProfileDraft(id);
  }

  return (
    <div class="shared">
      <Opener class="row" id={id} title={t('editProfile')} isOpen={Boolean(draft)} onClick={toggle}>
        <span class="dim">{t('scope')}</span>
        <span class="clip">{describeConditions({ match: fields.match })}</span>
        <span class="dim">{t('variables')}</span>
        <span class="clip">{names.join(' · ') || '—'}</span>
      </Opener>
      {draft && <ProfileForm profile={profile} filled={filled} draft={draft} />}
    </div>
  );
}
