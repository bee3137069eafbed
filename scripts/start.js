/** `npm start`: the demo, with a sync server on the same port. */
import { createServer } from 'node:http';
import { join } from 'node:path';
import { startServer } from '../dist/server.js';
import { ROOT, site } from './site.js';

try {
  const data = process.env.DATA ?? join(ROOT, 'prefab-data');
  const wanted = Number(process.env.PORT ?? 8080);
  const { port } = await startServer({
    server: createServer(site()),
    port: wanted,
    origins: wanted ? ['localhost', '127.0.0.1'].map((host) => `http://${host}:${wanted}`) : undefined,
    data,
    editors: 'anyone',
  });
  console.log(`The demo is at http://localhost:${port}/`);
} catch (error) {
  console.error(`${error.message} The port can be set like this: PORT=8081 npm start`);
  process.exit(1);
}
