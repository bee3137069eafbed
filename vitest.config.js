import { defineConfig } from 'vitest/config';

const project = (name, ...folders) => ({
  test: {
    name,
    include: folders.map((folder) => `test/${folder}/*.test.js`),
    testTimeout: 60_000,
    expect: { poll: { timeout: 15_000 } },
  },
});

export default defineConfig({
  test: {
    projects: [
      project('node', 'unit', 'server'),
      project('outages', 'outages'),
      project('redis', 'redis'),
      project('firefox', 'firefox'),
      project('webkit', 'webkit'),
    ],
  },
});
