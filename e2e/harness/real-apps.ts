import { once } from 'node:events';
import { realpath, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import express from 'express';
import helmet from 'helmet';
import { createServer } from 'vite';
import { test as base } from './test.ts';

export const TOKEN = 's3cret-token';
const HEAD = '<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">';

async function withApp(name, app, use) {
  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  await use(`http://${name}.localhost:${server.address().port}`);
  server.close();
  server.closeAllConnections();
}

/** Behind helmet's defaults, and with no thought for CORS. Everything under /orders takes the token, preflights too. */
function shopApi() {
  return express()
    .use(helmet(), express.json())
    .get('/widget', (_, response) => response.send(`${HEAD}<script src="/widget.js"></script>`))
    .get('/widget.js', (_, response) => response.type('js').send("parent.postMessage('widget runs', '*')"))
    .put('/cart', ({ body }, response) => response.json({ saved: body.item }))
    .use('/orders', ({ headers }, response, next) =>
      headers.authorization === `Bearer ${TOKEN}` ? next() : response.status(401).json({ error: 'no token' }),
    )
    .get('/orders', (_, response) => response.json([{ item: 'teapot' }]))
    .post('/orders', ({ body }, response) => response.status(201).json({ ordered: body.item }));
}

function swaggerUi(api) {
  const responses = { 200: { description: 'Done' } };
  const requestBody = { content: { 'application/json': { schema: { type: 'object' }, example: { item: 'kettle' } } } };
  const options = {
    dom_id: '#ui',
    // The default is a validator on the internet.
    validatorUrl: null,
    docExpansion: 'full',
    tryItOutEnabled: true,
    spec: {
      openapi: '3.0.3',
      info: { title: 'Shop', version: '1' },
      servers: [{ url: api }],
      paths: { '/orders': { get: { responses }, post: { requestBody, responses } } },
    },
  };
  const page = `${HEAD}<link rel="stylesheet" href="swagger-ui.css"><div id="ui"></div>
    <script src="swagger-ui-bundle.js"></script><script>SwaggerUIBundle(${JSON.stringify(options)})</script>`;
  return express()
    .get('/', (_, response) => response.send(page))
    .use(express.static(dirname(createRequire(import.meta.url).resolve('swagger-ui-dist/package.json'))));
}

/** Real servers and clients on loopback. */
export const test = base.extend({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's dependencies from this pattern
  api: ({}, use) => withApp('api', shopApi(), use),

  swagger: ({ api }, use) => withApp('docs', swaggerUi(api), use),

  /** A dev server whose page shows a hot-replaceable label, and calls the API when its button is pressed. */
  vite: async ({ api, scratch }, use) => {
    const root = await realpath(scratch);
    const setLabel = (label) =>
      writeFile(
        join(root, 'label.js'),
        `document.querySelector('h1').textContent = '${label}'; import.meta.hot.accept();`,
      );
    await setLabel('first');
    await writeFile(
      join(root, 'index.html'),
      `${HEAD}<h1></h1><button>Save</button><output></output><script type="module" src="/main.js"></script>`,
    );
    await writeFile(
      join(root, 'main.js'),
      `import './label.js';
      const init = { method: 'PUT', credentials: 'include', headers: { 'Content-Type': 'application/json' }, body: '{"item":"mug"}' };
      document.querySelector('button').onclick = async () => {
        document.querySelector('output').textContent = await fetch('${api}/cart', init).then((answer) => answer.text(), () => 'failed');
      };`,
    );
    const server = await createServer({
      root,
      configFile: false,
      logLevel: 'error',
      server: { host: '127.0.0.1', port: 0 },
    });
    await server.listen();
    const handshakes = [];
    server.httpServer.on('upgrade', ({ headers }) => handshakes.push(headers));
    await use({ origin: `http://app.localhost:${server.httpServer.address().port}`, handshakes, setLabel });
    await server.close();
  },
});
