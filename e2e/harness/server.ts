import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createSecureServer } from 'node:http2';

const PAGE = '<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,"><title>Test page</title>';
const SOCKET_GUID = '258EAFA5-E914-47DA-95CA-C5AB0DC85B11';

function selfSignedCertificate() {
  const args =
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -pkeyopt ec_param_enc:named_curve -nodes -keyout - -subj /CN=localhost'.split(
      ' ',
    );
  const pem = execFileSync('openssl', args, { stdio: ['ignore', 'pipe', 'ignore'] });
  return { key: pem, cert: pem };
}

/**
 * A loopback server that records what it receives. Every name under .localhost reaches it. A route is
 * `{ status, headers, body }`, or a function of the request that returns one; other paths get an empty page.
 */
export async function startServer({ secure = false } = {}) {
  const requests = [];
  const routes = new Map();

  function record(request) {
    const headers = {};
    const pairs = request.rawHeaders.flatMap((name, i) =>
      i % 2 ? [] : [[name.toLowerCase(), request.rawHeaders[i + 1]]],
    );
    for (const [name, bytes] of pairs) {
      const value = Buffer.from(bytes, 'latin1').toString();
      // Repeated lines stay visible, where Node would fold or drop them.
      headers[name] = name in headers ? `${headers[name]}\n${value}` : value;
    }
    const { url, method, httpVersion } = request;
    const seen = {
      url,
      method,
      httpVersion,
      headers,
      path: url.split('?')[0],
      host: headers.host ?? headers[':authority'],
    };
    requests.push(seen);
    return seen;
  }

  async function respond(request, response) {
    const seen = record(request);
    const chunks = [];
    const ended = new Promise((done) => request.on('data', (chunk) => chunks.push(chunk)).on('end', done));
    // Not enumerable, so that two records of like requests stay equal.
    Object.defineProperty(seen, 'body', { value: () => ended.then(() => Buffer.concat(chunks)) });
    const route = routes.get(seen.path) ?? routes.get('*');
    const { status = 200, headers = {}, body = PAGE } = (typeof route === 'function' ? await route(seen) : route) ?? {};
    response.writeHead(status, { 'content-type': 'text/html; charset=utf-8', ...headers });
    response.end(status === 204 || status === 304 ? undefined : body);
  }

  const server = secure
    ? createSecureServer(selfSignedCertificate(), respond)
    : createServer({ maxHeaderSize: 200_000 }, respond);
  const sockets = new Set();
  server.on('connection', (socket) => sockets.add(socket.on('close', () => sockets.delete(socket))));
  server.on('upgrade', (request, socket) => {
    const accept = createHash('sha1')
      .update(record(request).headers['sec-websocket-key'] + SOCKET_GUID)
      .digest('base64');
    socket.on('error', () => socket.destroy());
    socket.end(
      `HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Accept: ${accept}\r\n\r\n`,
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  const origin = (name) => `http${secure ? 's' : ''}://${name}.localhost:${port}`;
  return {
    port,
    requests,
    origin,
    A: origin('a'),
    B: origin('b'),
    C: origin('c'),
    route: (path, answer) => routes.set(path, answer),
    page: (path, html, headers = {}) => routes.set(path, { body: PAGE + html, headers }),
    last: (path) => requests.findLast((request) => request.path === path),
    count: (path) => requests.filter((request) => request.path === path).length,
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}
