import { createServer, type Server } from 'node:http';

const MOST_JOIN_BYTES = 16_000;

export interface Health {
  ok: boolean;
  problems: string[];
  /** Open in this process. */
  rooms: number;
  storeMegabytes: number;
  maxStoreMegabytes: number;
}

export function createHttpServer(health: () => Health): Server {
  return createServer(({ url }, response) => {
    if (url!.split('?')[0] !== '/health') {
      response.writeHead(404).end('This is a verge3d-prefab sync server.\n');
      return;
    }
    const state = health();
    const headers = { 'Content-Type': 'application/json', 'Cache-Control': 'no-store' };
    response.writeHead(state.ok ? 200 : 503, headers).end(JSON.stringify(state));
  });
}

/** Colyseus reads a request to join into memory whatever its size. */
export function limitJoinRequests(http: Server): void {
  const [handle] = http.listeners('request') as ((...args: unknown[]) => void)[];
  http.removeAllListeners('request').on('request', (request, response) => {
    const joining = request.method === 'POST' && request.url!.includes('/matchmake');
    if (joining && !(Number(request.headers['content-length']) <= MOST_JOIN_BYTES))
      response.writeHead(413, { Connection: 'close' }).end();
    else handle!(request, response);
  });
}
