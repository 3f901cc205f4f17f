import { Inspector } from '../inspector/inspector.tsx';
import { startInspector } from '../inspector/start.ts';
import { mount } from '../shared/mount.tsx';
import '../inspector/inspector.css';
import '../inspector/header-lines.css';
import '../values/values.css';

const tabId = new URLSearchParams(location.search).get('tabId');

// The toolbar popup has to state its own size. A window or a panel is given one.
document.documentElement.classList.toggle('popup', tabId === null);
mount(<Inspector inPopup={tabId === null} />, () => startInspector(tabId === null ? undefined : Number(tabId)));
