// Writes docs/prelude.md from the prelude's comments. Run it with `npm run docs:prelude`.
import { writeFileSync } from "node:fs";
import { load } from "./generate/load.mjs";

const { preludeManual } = await load("src/tools/reference/manual.ts");
writeFileSync("docs/prelude.md", preludeManual());
