import { defineConfig } from "vitest/config";
import base from "./vitest.config.mjs";

// These tests compare the project with other programs, which must be installed.
export default defineConfig({ test: { ...base.test, include: ["test/peers/**/*.test.ts"], exclude: [] } });
