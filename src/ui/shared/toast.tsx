import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { t } from '../../protocol/translate.ts';
import { Button, IconButton } from './controls.tsx';
import { pageStore, usePage } from './workspace.ts';

const NOTICE_MS = 3000;
const dismiss = (): void => pageStore.setState({ toast: undefined });

export function Toast(): JSX.Element {
  const { toast } = usePage();
  useEffect(() => {
    // An error, or a chance to undo, stays until the user is done with it.
    const timer = toast && !toast.isError && !toast.action ? setTimeout(dismiss, NOTICE_MS) : undefined;
    return () => clearTimeout(timer);
  }, [toast]);
  const act = async (): Promise<void> => {
    await toast?.action?.run();
    if (pageStore.getState().toast === toast) dismiss();
  };
  return (
    <div role="status">
      {toast && (
        <div class={toast.isError ? 'toast bad' : 'toast'}>
          <span>{toast.text}</span>
          {toast.action && <Button label={toast.action.label} onClick={act} />}
          <IconButton icon="close" label={t('close')} onClick={dismiss} />
        </div>
      )}
    </div>
  );
}
