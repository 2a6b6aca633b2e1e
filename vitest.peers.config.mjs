import { defineConfig } from "vitest/config";
import { common } from "./vitest.config.mjs";

// These tests compare the project with other programs, which must be installed.
export default defineConfig({ test: { ...common, include: ["test/peers/**/*.test.ts"] } });
