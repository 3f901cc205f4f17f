import { once } from 'node:events';
import { createServer, type RequestListener, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { playgroundPage } from './page.ts';

/** What one load of the playground came to, as its servers saw it. */
export interface Visit {
  header: string | undefined;
  frameLoaded: boolean;
  callReadable: boolean;
}

export interface Playground {
  url: string;
  nextVisit(): Promise<Visit>;
  close(): void;
}

const HTML = { 'Content-Type': 'text/html; charset=utf-8', 'Cache-Control': 'no-store' };
const FRAME = `<!doctype html><meta name="color-scheme" content="light dark">
<p style="font: 15px system-ui">This frame loaded.</p><script src="/frame.js"></script>`;

async function serve(listener: RequestListener): Promise<{ server: Server; port: number }> {
  const server = createServer(listener).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return { server, port: (server.address() as AddressInfo).port };
}

export async function startPlayground(): Promise<Playground> {
  let visit: Visit = { header: undefined, frameLoaded: false, callReadable: false };
  const other = await serve(({ url }, response) => {
    if (url === '/frame') {
      response.writeHead(200, { ...HTML, 'X-Frame-Options': 'DENY' }).end(FRAME);
    } else if (url === '/frame.js') {
      visit.frameLoaded = true;
      response.writeHead(200, { ...HTML, 'Content-Type': 'text/javascript' }).end(`parent.postMessage('loaded', '*');`);
    } else {
      response.writeHead(200, { ...HTML, 'Content-Type': 'application/json' }).end('{"hello":"world"}');
    }
  });
  const main = await serve(({ url, rawHeaders, headers }, response) => {
    if (url?.startsWith('/report')) {
      main.server.emit('visit', { ...visit, callReadable: url.endsWith('true') });
      response.writeHead(204).end();
    } else {
      visit = { header: headers['x-playground']?.toString(), frameLoaded: false, callReadable: false };
      response.writeHead(200, HTML).end(playgroundPage(rawHeaders, `http://127.0.0.1:${other.port}`));
    }
  });
  return {
    url: `http://localhost:${main.port}/`,
    nextVisit: () => new Promise((resolve) => main.server.once('visit', resolve)),
    close() {
      for (const { server } of [main, other]) server.close().closeAllConnections();
    },
  };
}
