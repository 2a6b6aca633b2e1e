// Renders the examples' samples from their source. Run it with `npm run samples`.
import { execFileSync } from "node:child_process";

const FOLDER = "examples/samples";

/** The rates are as low as each sound allows, to keep the files small. */
const SAMPLE_RATES = { drum_break: 32000, stab: 22050, choir: 16000, boom: 8000, hall: 24000 };

for (const [block, rate] of Object.entries(SAMPLE_RATES)) {
  const options = ["--block", block, "--sample-rate", `${rate}`, "--normalize", "-3", "-o", `${FOLDER}/${block}.wav`];
  // The break is cut into equal slices, so it must be exactly one bar long.
  if (block === "drum_break") options.push("--loop");
  execFileSync(process.execPath, ["dist/cli/dimhcs.cjs", `${FOLDER}/sources.dim`, ...options], { stdio: "inherit" });
}
