import type { RenderOptions } from "../../../api/options.js";
import { writeFiles } from "../../node/outputs.js";
import { type Flags, textFlag } from "../command.js";
import type { Outcome } from "../outcome.js";
import { RenderJob } from "../renderJob.js";
import { type Plan, planOf } from "../renderPlan.js";
import { forEachSeed, outcomeOfSeeds, rangeOfSeeds } from "../seeds.js";
import { runSession, type Session } from "../session.js";
import { songOptions } from "../songOptions.js";
import { mentionSoundfont } from "../soundfont.js";
import { describeRender, describeSound } from "../summary.js";

async function render(
  first: Session,
  seeds: readonly number[] | undefined,
  planFor: (options: RenderOptions) => Plan,
): Promise<Outcome> {
  const renders = await writeFiles(first.inputs, (outputs) =>
    forEachSeed(first, seeds, async (session) => {
      const { warnings, ...files } = await new RenderJob(session, outputs).run(planFor(session.options));
      const { mix, stems, multitrack = [] } = files;
      const timed = [...(mix ? [mix] : multitrack.slice(-1)), ...(stems ?? [])];
      const untimed = multitrack.filter((summary) => !timed.includes(summary));
      return {
        facts: { ...mix, stems, multitrack: files.multitrack },
        lines: [...untimed.map(describeSound), ...timed.map(describeRender)],
        warnings,
      };
    }),
  );
  const outcome = outcomeOfSeeds(first, seeds, renders);
  mentionSoundfont(first.path, first.options.soundfont, first.reporter);
  return outcome;
}

export async function run([song]: readonly string[], flags: Flags): Promise<number> {
  const seeds = rangeOfSeeds(flags);
  const options = songOptions(seeds ? { ...flags, seed: String(seeds[0]) } : flags, song);
  if (/\.midi?$/i.test(textFlag(flags, "output") ?? ""))
    return (await import("../midiOutput.js")).run(song, flags, options, seeds);
  const planFor = (ofSeed: RenderOptions): Plan => planOf(song, flags, ofSeed);
  // Wrong usage is refused before the song is read.
  planFor(options);
  return runSession(song, flags, options, (session) => render(session, seeds, planFor), seeds !== undefined);
}
