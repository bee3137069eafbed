import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: { dir: 'test', include: ['unit/**/*.test.js', 'server/**/*.test.js'], testTimeout: 60_000 },
});
