// A web server on loopback.

import { once } from 'node:events';
import { createServer } from 'node:http';

/** `answer(request, response, url)` may return the body to send. `requests` lists each path with its query. */
export async function serve(answer) {
  const requests = [];
  const server = createServer(async (request, response) => {
    requests.push(request.url);
    const body = await answer(request, response, new URL(request.url, `http://${request.headers.host}`));
    if (typeof body === 'number') response.writeHead(body).end();
    else if (body !== undefined) response.end(body);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    requests,
    async stop() {
      server.close();
      server.closeAllConnections();
    },
  };
}

/** A port that nothing on loopback has. */
export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}
