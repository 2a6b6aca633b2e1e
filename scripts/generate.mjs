// Writes src/generated. Arguments pick steps by name: `npm run generate -- prelude`.
import { runSteps } from "./steps.mjs";

await runSteps("generate", process.argv.slice(2));
