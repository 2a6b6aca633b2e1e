// Writes src/generated, then dist. Arguments pick steps by name: `npm run build -- prelude cli`.
import { runSteps } from "./steps.mjs";

await runSteps("generate", process.argv.slice(2));
await runSteps("build", process.argv.slice(2));
