import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { smokeTest } from '../support/smoke.js';

/** Every address but loopback goes to a proxy that is the test's own server, so Firefox calls nobody. */
const preferences = (port) => ({
  'webgl.force-enabled': true,
  'network.proxy.type': 1,
  'network.proxy.http': '127.0.0.1',
  'network.proxy.http_port': port,
  'network.proxy.ssl': '127.0.0.1',
  'network.proxy.ssl_port': port,
  'network.proxy.failover_direct': false,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'datareporting.policy.dataSubmissionEnabled': false,
  'browser.aboutwelcome.enabled': false,
});

test(
  'in Firefox, markers spawn, instancing keeps the picture, and compressed files load',
  { timeout: 240_000 },
  async () => {
    const userAgent = await smokeTest(({ url, port, home, launch }) => {
      const lines = Object.entries(preferences(port)).map(
        ([key, value]) => `user_pref("${key}", ${JSON.stringify(value)});`,
      );
      writeFileSync(join(home, 'user.js'), lines.join('\n'));
      launch(process.env.FIREFOX_PATH ?? 'firefox-esr', '--no-remote', '--profile', home, url);
    });
    expect(userAgent).toContain('Firefox');
  },
);
