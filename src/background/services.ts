import type { Engine } from '../engines/engine.ts';
import type { Platform } from '../platform/platform.ts';
import type { OpenTabs } from '../platform/tabs.ts';
import type { Replies } from '../protocol/replies.ts';
import type { MessageType, Request } from '../protocol/requests.ts';
import type { Enforcer } from './state/enforcer.ts';
import type { Store } from './state/store.ts';
import type { TabStates } from './state/tab-state.ts';
import type { Writer } from './state/writer.ts';
import type { ListeningTabs } from './tabs/listening-tabs.ts';
import type { WorkerCoverage } from './tabs/worker-coverage.ts';
import type { History } from './undo/history.ts';

/** The parts of the running background. app.ts puts them together. */
export interface Services {
  store: Store;
  tabStates: TabStates;
  writer: Writer;
  history: History;
  enforcer: Enforcer;
  engine: Engine;
  platform: Platform;
  listening: ListeningTabs;
  workerCoverage: WorkerCoverage;
  openTabs: OpenTabs;
}

/** Code names the parts that it uses, and a test need supply no others. */
export type Needs<Names extends keyof Services> = Pick<Services, Names>;

export type Handlers<Types extends MessageType, Given> = {
  [Type in Types]: (
    services: Given,
    request: Request<Type>,
  ) => Replies[Type] extends undefined ? unknown : Replies[Type] | Promise<Replies[Type]>;
};
