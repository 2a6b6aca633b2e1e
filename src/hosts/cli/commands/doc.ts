import { isBankPath } from "../../../api/paths.js";
import { quoted } from "../../../diagnostics/message.js";
import { printable } from "../../../diagnostics/print.js";
import { hintForUnknownEntry, indexText, type Page, referenceText } from "../../../tools/editor/referenceText.js";
import { isTerminal, STDOUT, usesColour, writeError, writeOut } from "../../node/stdio.js";
import { EXIT } from "../command.js";

const WIDEST_PAGE = 100;

export async function run(words: readonly string[]): Promise<number> {
  const page: Page = {
    width: Math.min(WIDEST_PAGE, (isTerminal(STDOUT) && process.stdout.columns) || WIDEST_PAGE),
    bold: (text) => (usesColour(STDOUT) ? `\x1b[1m${text}\x1b[0m` : text),
  };
  const name = words.join(" ");
  if (isBankPath(name)) return (await import("./docBank.js")).listPresets(name);
  const text = name === "" ? indexText(page) : referenceText(name, page);
  if (text !== undefined) {
    writeOut(text);
    return EXIT.done;
  }
  const hint = hintForUnknownEntry(name);
  writeError(`dimhcs: error: there is no entry for ${printable(quoted(name))}\n  hint: ${hint}\n`);
  return EXIT.fault;
}
