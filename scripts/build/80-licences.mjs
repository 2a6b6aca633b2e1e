import { writeFileSync } from "node:fs";
import { BUNDLED_PACKAGES, licenceOf } from "../support/bundling.mjs";

/** The notices of the packages whose code is copied into the library and the command. */
export default function writeLicences() {
  writeFileSync("dist/LICENSES.md", BUNDLED_PACKAGES.map(licenceOf).join("\n"));
}
