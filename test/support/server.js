import { createServer } from 'node:http';
import { join } from 'node:path';
import { ROOT, site } from '../../scripts/site.js';

const TYPES = { html: 'text/html', js: 'text/javascript', json: 'application/json', xml: 'text/xml' };

/** The demo's site on a free loopback port, with files that a test adds. */
export async function startServer(folders = {}) {
  const serveSite = site({
    ...folders,
    '/support': join(ROOT, 'test/support'),
    '/three': join(ROOT, 'node_modules/three'),
  });
  const files = new Map();
  const server = createServer((request, response) => {
    const path = decodeURIComponent(request.url.split('?')[0]);
    const file = files.get(path);
    if (file === undefined) return serveSite(request, response);
    if (typeof file === 'function') return file(request, response);
    response.setHeader('Content-Type', TYPES[path.split('.').pop()] ?? 'application/octet-stream');
    response.end(file);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    /** `content` is text, bytes, JSON data or a request handler. Returns the path. */
    serve(path, content) {
      const isData = typeof content === 'object' && !(content instanceof Uint8Array);
      files.set(path, isData ? JSON.stringify(content) : content);
      return path;
    },
    close() {
      server.closeAllConnections();
      server.close();
    },
  };
}
