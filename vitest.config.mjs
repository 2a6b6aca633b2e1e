import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    exclude: ["test/browser/**", "test/peers/**"],
    setupFiles: ["test/support/seed.ts"],
    // Loading the source, and warming it up, takes longer than most files' tests. So a worker does it once.
    isolate: false,
    experimental: { fsModuleCache: true },
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
