import { hasErrors } from "../../../diagnostics/diagnostic.js";
import { study } from "../../../tools/editor/knowledge.js";
import { treeLines } from "../../../tools/editor/treeText.js";
import { nodeHost } from "../../node/host.js";
import { writeInBatches } from "../../node/stdio.js";
import type { Flags } from "../command.js";
import { conclude } from "../outcome.js";
import { readSong } from "../song.js";

export function run([written]: readonly string[], flags: Flags): Promise<number> {
  return conclude(flags, async (reporter) => {
    const { content, path } = await readSong(written, reporter);
    const knowledge = await study(content, path, nodeHost.files);
    // The types in a tree help to find an error of type, but after one of syntax the tree itself is a guess.
    if (!hasErrors(knowledge.parsed.diagnostics)) writeInBatches(treeLines(knowledge));
    const { diagnostics } = knowledge.analysis;
    return { ok: !hasErrors(diagnostics), diagnostics };
  });
}
