import { readFileSync } from "node:fs";

export const manifest = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));

/**
 * esbuild's options for both the library and the command. All files of either lie directly in a folder of dist,
 * so `new URL("../name", import.meta.url)` reaches dist/name from any module.
 */
export const SPLIT_MODULES = {
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  define: { DIMHCS_VERSION: JSON.stringify(manifest.version) },
  logLevel: "warning",
};
