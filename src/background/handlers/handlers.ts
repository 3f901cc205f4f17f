import type { Replies } from '../../protocol/replies.ts';
import type { MessageType, Request } from '../../protocol/requests.ts';
import type { App } from '../app.ts';

export type Handlers<Types extends MessageType = MessageType> = {
  [Type in Types]: (
    app: App,
    request: Request<Type>,
  ) => Replies[Type] extends undefined ? unknown : Replies[Type] | Promise<Replies[Type]>;
};
