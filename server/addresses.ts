import type { IncomingMessage } from 'node:http';
import { isIPv6 } from 'node:net';
import type { ServerOptions } from './options.js';

export const isLoopback = (host: string) => /^((::ffff:)?127(\.\d{1,3}){3}|::1|localhost)$/.test(host);

/** An address that stands for all of a machine's, and that no browser can be sent to. */
export const isWildcard = (host: string) => /^\[?[0.:]*\]?$/.test(host);

export const withPort = (host: string, port: number) => `${isIPv6(host) ? `[${host}]` : host}:${port}`;

/** Where a request comes from. Only a proxy on this machine is believed. One IPv6 user has a whole /64. */
export function addressOf({ socket, headers }: IncomingMessage): string {
  const direct = socket.remoteAddress ?? '';
  const forwarded =
    isLoopback(direct) &&
    String(headers['x-forwarded-for'] ?? '')
      .split(',')
      .at(-1)!
      .trim();
  const address = forwarded || direct;
  if (!isIPv6(address) || address.includes('.')) return address;
  const [head, tail] = address.split('::').map((half) => half.split(':').filter(Boolean));
  return [...head!, ...Array<string>(8 - head!.length - (tail?.length ?? 0)).fill('0'), ...(tail ?? [])]
    .slice(0, 4)
    .join(':');
}

/** With Redis: where browsers are sent for the rooms of this process. */
export function publicAddressOf({ publicAddress }: ServerOptions, host: string, port: number): string {
  if (!publicAddress && !port)
    throw new Error('With Redis, name the port or the public address, so that other processes can send clients here.');
  const address = publicAddress || withPort(host, port);
  const cure =
    'Give --public-address (publicAddress) the HOST:PORT at which browsers reach this process, such as sync1.example.com:443.';
  if (address.includes('://') || !URL.canParse(`ws://${address}`))
    throw new Error(`"${address}" is not a host and a port. ${cure}`);
  if (isWildcard(new URL(`ws://${address}`).hostname))
    throw new Error(`With Redis, browsers would be sent to ${address}. ${cure}`);
  return address;
}
