import { createServer } from 'node:http';
import { site } from './site.js';

const port = Number(process.env.PORT ?? 8080);
const server = createServer(site());
server.on('error', (error) => {
  console.error(error.code === 'EADDRINUSE' ? `Port ${port} is taken. Choose another: PORT=8081 npm start` : error);
  process.exit(1);
});
server.listen(port, '127.0.0.1', () => console.log(`The demo is at http://localhost:${server.address().port}/`));
