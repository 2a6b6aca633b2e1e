// `dimhcs doc FILE.sf2`: the presets of a bank.
import { readBank } from "../../../api/banks.js";
import { Report } from "../../../api/report.js";
import { SongFiles } from "../../../api/songFiles.js";
import { AudioFileError } from "../../../audio/error.js";
import { DimhcsError, type Message } from "../../../diagnostics/diagnostic.js";
import { printable } from "../../../diagnostics/print.js";
import { LIMITS } from "../../../limits.js";
import { bankRemark, unreadableBank } from "../../../runtime/messages/recorded.js";
import { bankText } from "../../../tools/reference/bankText.js";
import { nodeHost } from "../../node/host.js";
import { writeError, writeOut } from "../../node/stdio.js";
import { EXIT } from "../command.js";

function say({ severity, message, hint }: Message): void {
  writeError(`dimhcs: ${severity}: ${printable(message)}\n${hint === undefined ? "" : `  hint: ${printable(hint)}\n`}`);
}

export async function listPresets(path: string): Promise<number> {
  const files = new SongFiles(nodeHost.files, new Report({}));
  try {
    const file = await files.open(path, { source: { path: "", text: "" }, start: 0, end: 0 }, LIMITS.waveFileBytes);
    const bank = await readBank(file, files);
    writeOut(bankText(bank, path));
    for (const text of bank.warnings) say(bankRemark(path, text));
    return EXIT.done;
  } catch (error) {
    if (error instanceof AudioFileError) say(unreadableBank(path, error.message));
    else if (error instanceof DimhcsError) error.diagnostics.forEach(say);
    else throw error;
    return EXIT.fault;
  }
}
