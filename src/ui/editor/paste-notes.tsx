import type { JSX } from 'preact';
import type { Replies } from '../../protocol/replies.ts';
import { t } from '../../protocol/translate.ts';
import type { HeaderEdit, Side } from '../../rules/model/schema.ts';
import { sameData, unique } from '../../shared/collections.ts';
import { isBrowsersOwn } from '../../shared/http.ts';
import { Checkbox, Message } from '../shared/controls.tsx';

export type LastPaste = Replies['readPaste'] & { text: string };

const RESPONSE = /^\s*(?:HTTP\/|:status|\{\s*"(?:response|响应))/i;

interface PasteNotesProps {
  paste: LastPaste;
  side: Side;
  edits: HeaderEdit[];
  onChange: (edits: HeaderEdit[]) => void;
}

/** What a paste left out, and a tick for all the rows that a browser sends by itself. */
export function PasteNotes({ paste, side, edits, onChange }: PasteNotesProps): JSX.Element {
  const { leftOut } = paste;
  const boilerplate = paste.edits.filter(isBrowsersOwn);
  // A row that has been changed since is the user's own.
  const others = edits.filter((edit) => !boilerplate.some((pasted) => sameData(pasted, edit)));
  const namesFor = (cause: string): string =>
    leftOut.flatMap(({ name, reason }) => (reason === cause ? name : [])).join(', ');
  return (
    <>
      {side === 'request' && RESPONSE.test(paste.text) && <Message text={t('pasteResponse')} />}
      {unique(leftOut.map(({ reason }) => reason)).map((reason) => (
        <Message key={reason} text={t('pasteLeftOut', namesFor(reason), reason)} />
      ))}
      {side === 'request' && boilerplate.length > 0 && others.length > 0 && (
        <Checkbox
          label={t('pasteOwn', boilerplate.length)}
          value={others.length < edits.length}
          onChange={(on) => onChange(on ? [...others, ...boilerplate] : others)}
        />
      )}
    </>
  );
}
