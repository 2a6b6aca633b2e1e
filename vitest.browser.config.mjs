import { defineConfig } from "vitest/config";
import { common } from "./vitest.config.mjs";

// These tests drive the live page and the player in `chromium` and `firefox-esr`, which must be on PATH.
// They listen in real time, so one at a time.
export default defineConfig({
  test: {
    ...common,
    include: ["test/browser/**/*.test.ts"],
    fileParallelism: false,
    testTimeout: 240_000,
    expect: { poll: { timeout: 60_000, interval: 30 } },
  },
});
