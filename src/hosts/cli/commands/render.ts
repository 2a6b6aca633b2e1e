import { extname, join } from "node:path";
import type { Chunks } from "../../../api/chunks.js";
import type { RenderOptions } from "../../../api/options.js";
import { type AudioFormat, formatOfExtension } from "../../../audio/write.js";
import { isStandardOutput, isStream } from "../../node/outputFile.js";
import { type Outputs, writeFiles } from "../../node/outputs.js";
import { isTerminal, STDOUT } from "../../node/stdio.js";
import { type Flags, textFlag, UsageError } from "../command.js";
import { type Encoding, encodeInto, encodingOf, fitEncoding } from "../encoding.js";
import type { Outcome } from "../outcome.js";
import { runSession, type Session } from "../session.js";
import { songOptions } from "../songOptions.js";
import { describeRender, type Summary, summarise, warningsAbout } from "../summary.js";

interface Destination {
  readonly path: string;
  readonly encoding: Encoding;
}

/** What the flags ask to have written. */
interface Plan {
  readonly mix?: Destination;
  /** Its path is the folder's. */
  readonly stems?: Destination;
  readonly plot?: string;
}

interface Written {
  readonly summary: Summary;
  readonly encoding: Encoding;
  readonly instrument?: string;
}

function formatOf(path: string): AudioFormat {
  const format = formatOfExtension(extname(path)) ?? (isStream(path) ? "wav" : undefined);
  if (format !== undefined) return format;
  throw new UsageError(
    `the output's name must end in .wav, .aif, .aiff, .flac, .mp3, .smp or .mid, and "${path}" doesn't`,
  );
}

function defaultOutput(song: string): string {
  if (song === "-" || isStream(song))
    throw new UsageError("a song from a pipe has no name, so name the output with -o");
  return `${song.slice(0, song.length - extname(song).length)}.wav`;
}

function refuseStandardOutput(flags: Flags): void {
  if (flags.json) throw new UsageError("--json and -o - can't both have standard output");
  if (flags.watch) throw new UsageError("--watch needs a file to write, not standard output");
  if (isTerminal(STDOUT)) throw new UsageError("a terminal can't show sound: send -o - into a pipe or a file");
}

function planOf(song: string, flags: Flags, options: RenderOptions): Plan {
  const folder = textFlag(flags, "stems");
  if (folder === "") throw new UsageError("--stems takes a folder's name");
  const path = textFlag(flags, "output") ?? (folder === undefined ? defaultOutput(song) : undefined);
  if (path !== undefined && isStandardOutput(path)) refuseStandardOutput(flags);
  const mix = path === undefined ? undefined : { path, encoding: encodingOf(formatOf(path), flags, options) };
  if (flags.bitRate !== undefined && mix?.encoding.format !== "mp3") {
    throw new UsageError("--bit-rate is for MP3 files; did you mean --bit-depth?");
  }
  const plot = textFlag(flags, "plot");
  if (plot !== undefined && !/\.svg$/i.test(plot)) throw new UsageError(`--plot takes an .svg file, not "${plot}"`);
  return {
    mix,
    plot,
    stems: folder === undefined ? undefined : { path: folder, encoding: encodingOf("wav", flags, options) },
  };
}

/** Claims the file at once, so that no sound is computed unless all the files can be written. */
function prepareSound(
  session: Session,
  outputs: Outputs,
  { path, encoding }: Destination,
  chunks: Chunks,
  instrument?: string,
): () => Promise<Written> {
  const name = isStandardOutput(path) ? "<stdout>" : path;
  const options = fitEncoding(encoding, session.stream, name);
  const writer = outputs.open(path);
  return async () => {
    session.progressLabel = name;
    const measured = await encodeInto(writer, chunks, options);
    session.reporter.endProgress();
    return { summary: summarise(session, name, encoding, measured), encoding, instrument };
  };
}

async function writeAll(session: Session, { mix, stems, plot }: Plan, outputs: Outputs): Promise<Written[]> {
  const { stream } = session;
  if (stems) outputs.addFolder(stems.path);
  const picture = plot === undefined ? undefined : (await import("../plot.js")).preparePlot(session, outputs, plot);
  const sounds = mix ? [prepareSound(session, outputs, mix, (picture ?? stream).chunks)] : [];
  if (stems) {
    for (const { instrument, chunks } of stream.stems()) {
      const destination = { ...stems, path: join(stems.path, `${instrument}.wav`) };
      sounds.push(prepareSound(session, outputs, destination, chunks, instrument));
    }
  }
  const written: Written[] = [];
  for (const write of sounds) written.push(await write());
  await picture?.write();
  return written;
}

async function render(session: Session, plan: Plan): Promise<Outcome> {
  const { stream, reporter } = session;
  const written = await writeFiles(session.inputs, (outputs) => writeAll(session, plan, outputs));
  const warnings = written.flatMap(({ summary, encoding }) => warningsAbout(summary, encoding, session));
  const diagnostics = [...stream.diagnostics, ...warnings];
  reporter.problems(diagnostics);
  for (const { summary } of written) reporter.note(describeRender(summary));

  const mix = written.find(({ instrument }) => instrument === undefined)?.summary;
  const stems =
    plan.stems && written.flatMap(({ instrument, summary }) => (instrument ? { instrument, ...summary } : []));
  return { ok: true, ...{ ...mix, stems, seed: stream.seed, files: stream.files }, diagnostics };
}

export async function run([song]: readonly string[], flags: Flags): Promise<number> {
  const options = songOptions(flags, song);
  if (/\.midi?$/i.test(textFlag(flags, "output") ?? ""))
    return (await import("../midiOutput.js")).run(song, flags, options);
  const plan = planOf(song, flags, options);
  return runSession(song, flags, options, (session) => render(session, plan));
}
