import { defineConfig } from "vitest/config";

export const common = {
  setupFiles: ["test/support/seed.ts"],
  experimental: { fsModuleCache: true },
  testTimeout: 120_000,
  hookTimeout: 120_000,
  // Tests of processes and of real-time sound can lose a race on a busy machine. The others are seeded, and fail again.
  retry: process.env.CI ? 2 : 0,
};

const exclude = ["test/browser/**", "test/peers/**"];
/** These replace a module, so each needs the source loaded anew. */
const mocking = ["test/hosts/node/outputFile.test.ts", "test/score/limits.test.ts"];

export default defineConfig({
  test: {
    maxWorkers: "100%",
    projects: [
      // Loading the source, and warming it up, takes longer than most files' tests. So a worker does it once.
      {
        test: {
          ...common,
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: [...exclude, ...mocking],
          isolate: false,
        },
      },
      { test: { ...common, name: "mocking", include: mocking } },
    ],
  },
});
