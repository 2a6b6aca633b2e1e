// Turns flags into the library's options. The library judges their values.
import { checkOptions } from "../../api/checkOptions.js";
import { type RenderOptions, randomSeed } from "../../api/options.js";
import { type Flags, listFlag, textFlag, UsageError } from "./command.js";
import { reporterFor } from "./outcome.js";
import { soundfontOf } from "./soundfont.js";

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** Text that is no number stays as it is, so that a message can quote it. */
export function numberOrText(text: string | undefined): number | string | undefined {
  const plain = text?.replace("−", "-");
  return plain !== undefined && NUMBER.test(plain) ? Number(plain) : text;
}

function setting(assignment: string): [string, string] {
  const [, name, value] = /^([^=]+)=(.*)$/s.exec(assignment) ?? [];
  if (name === undefined) throw new UsageError(`--set takes NAME=VALUE, such as cutoff=400, not "${assignment}"`);
  return [name.trim(), value];
}

function levelOf(text: string | undefined): number | string | boolean | undefined {
  return text === "" ? true : numberOrText(text?.replace(/ ?db(fs)?$/i, ""));
}

function withoutUnit(text: string | undefined): number | string | undefined {
  return numberOrText(text?.replace(/(?<=\d) ?(lufs|lkfs|db(tp)?)$/i, ""));
}

/** Throws if one is wrong. A random seed is drawn and shown here, once, so that it lasts through `--watch`. */
export function songOptions(flags: Flags, song?: string): RenderOptions {
  const text = (name: string): string | undefined => textFlag(flags, name);
  const numbers = ["sampleRate", "seed", "pitch", "velocity", "samples", "threads"];
  const options: RenderOptions = {
    ...Object.fromEntries(numbers.map((name) => [name, numberOrText(text(name))])),
    ...Object.fromEntries([["normalize", levelOf(text("normalize"))]]),
    ...Object.fromEntries(["lufs", "truePeak"].map((name) => [name, withoutUnit(text(name))])),
    block: text("block"),
    instrument: text("instrument"),
    set: Object.fromEntries(listFlag(flags, "set").map(setting)),
    soundfont: soundfontOf(flags, song),
    from: text("from"),
    to: text("to"),
    solo: listFlag(flags, "solo").flatMap((names) => names.split(",")),
    mute: listFlag(flags, "mute").flatMap((names) => names.split(",")),
    loop: flags.loop === true,
    loopFrom: text("loopFrom"),
    trim: flags.trim === true,
    multitrack: flags.multitrack !== undefined,
    reuse: flags.reuse !== false,
  };
  checkOptions({ ...options, path: song || undefined });
  if (options.seed !== "random") return options;
  const seed = randomSeed();
  reporterFor(flags).insist(`seed ${seed}`);
  return { ...options, seed };
}
