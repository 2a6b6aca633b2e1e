import { defineConfig } from "vitest/config";
import { common } from "./vitest.config.mjs";

// These tests drive the live page in `chromium`, which must be on PATH. They listen in real time, so one at a time.
export default defineConfig({
  test: {
    ...common,
    include: ["test/browser/**/*.test.ts"],
    fileParallelism: false,
    expect: { poll: { timeout: 30_000, interval: 30 } },
  },
});
