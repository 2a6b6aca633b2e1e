// Runs the measures, or those named: `npm run bench -- csound memory`. Exits with 1 if a target is missed.
import { readdirSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";

const MEASURES = new URL("measures/", import.meta.url);
const names = readdirSync(MEASURES).map((file) => file.replace(/\.mjs$/, ""));
const wanted = process.argv.length > 2 ? process.argv.slice(2) : names;

console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}`);
for (const name of wanted) {
  try {
    if (!names.includes(name)) throw new Error(`there is no such measure; there are ${names.join(", ")}`);
    if (!(await (await import(new URL(`${name}.mjs`, MEASURES))).default())) process.exitCode = 1;
  } catch (error) {
    console.log(`${name}: NOT MEASURED: ${error.message}`);
    process.exitCode = 1;
  }
}
