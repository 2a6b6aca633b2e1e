import { internalScore } from "../../../api/compositions.js";
import { scoreComposition } from "../../../index.js";
import { writeInBatches } from "../../node/stdio.js";
import { type Flags, UsageError } from "../command.js";
import { conclude, toJson } from "../outcome.js";
import { LISTINGS, type Listing, tableLines } from "../scoreTables.js";
import { readSong } from "../song.js";
import { songOptions } from "../songOptions.js";

function listingOf(flags: Flags): Listing {
  const [first = "notes", second] = (["lanes", "buses", "meters"] as const).filter((name) => flags[name]);
  if (second !== undefined)
    throw new UsageError(`\`--${first}\` and \`--${second}\` are two lists; ask for one at a time`);
  return LISTINGS[first];
}

function* jsonLines(items: Iterable<object>): Generator<string> {
  let separator = "";
  yield "[";
  for (const item of items) {
    yield `${separator}\n${toJson(item)}`;
    separator = ",";
  }
  yield "\n]\n";
}

export async function run([written]: readonly string[], flags: Flags): Promise<number> {
  // Here `--json` is about the list: messages stay on standard error.
  const plainFlags = { ...flags, json: false };
  const options = songOptions(plainFlags, written);
  const listing = listingOf(flags);
  return conclude(plainFlags, async (reporter) => {
    const song = await readSong(written, reporter);
    const result = await scoreComposition(song.content, { ...options, ...song.options });
    reporter.problems(result.diagnostics);
    const score = internalScore(result);
    writeInBatches(flags.json ? jsonLines(listing.items(score)) : tableLines(listing, score));
    return { ok: true, diagnostics: result.diagnostics };
  });
}
