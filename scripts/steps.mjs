import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** Runs the default export of each numbered module in a folder beside this file, in order, from the project's root. */
export async function runSteps(folder, only = []) {
  process.chdir(fileURLToPath(new URL("..", import.meta.url)));
  const place = new URL(`${folder}/`, import.meta.url);
  const steps = readdirSync(place).filter((name) => /^\d+-.*\.mjs$/.test(name));
  for (const name of steps.sort()) {
    if (only.length > 0 && !only.some((wanted) => name.includes(wanted))) continue;
    await (await import(new URL(name, place))).default();
  }
}
