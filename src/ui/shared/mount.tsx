import { type ComponentChild, render } from 'preact';
import { t } from '../../protocol/translate.ts';
import { Toast } from './toast.tsx';
import { showError } from './workspace.ts';
import './base.css';
import '../editor/editor.css';

export function mount(page: ComponentChild, start: () => Promise<void>): void {
  document.documentElement.lang = t('language');
  // Every action is a promise that may be refused. This is the one place that tells the user.
  addEventListener('unhandledrejection', (event) => {
    event.preventDefault();
    showError(event.reason);
  });
  render([page, <Toast key="toast" />], document.body);
  start();
}
