import { closeSync, lstatSync, openSync, unlinkSync } from "node:fs";
import { extname } from "node:path";
import { alreadyExists } from "../../../api/messages.js";
import { DEFAULTS } from "../../../api/options.js";
import { DimhcsError, diagnoseFile } from "../../../diagnostics/diagnostic.js";
import { FIRST_SONG } from "../../../tools/reference/firstSong.js";
import { writing } from "../../node/outputs.js";
import { writeAll, writeOut } from "../../node/stdio.js";
import { EXIT, type Flags } from "../command.js";
import { reporterFor } from "../outcome.js";

/** The flag `wx` holds even against a file that appears at the last moment. */
function create(path: string, text: string): void {
  if (lstatSync(path, { throwIfNoEntry: false })) throw new DimhcsError([diagnoseFile(alreadyExists(), path)]);
  const descriptor = openSync(path, "wx");
  try {
    writeAll(descriptor, Buffer.from(text));
  } catch (error) {
    unlinkSync(path);
    throw error;
  } finally {
    closeSync(descriptor);
  }
}

export async function run([name = DEFAULTS.path]: readonly string[], flags: Flags): Promise<number> {
  if (name === "-") {
    writeOut(FIRST_SONG);
    return EXIT.done;
  }
  const path = extname(name) === "" ? `${name}.dim` : name;
  writing(path, () => create(path, FIRST_SONG));
  const typed = path.includes(" ") ? `"${path}"` : path;
  reporterFor(flags).note(`wrote ${path}; \`dimhcs play ${typed} --watch\` plays it each time you save`);
  return EXIT.done;
}
