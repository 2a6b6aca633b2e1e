import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { noPlayer, playerFailed } from "../../../api/messages.js";
import type { MeterResult } from "../../../audio/meter.js";
import type { EncodingOptions } from "../../../audio/write.js";
import { type Diagnostic, DimhcsError, diagnoseFile } from "../../../diagnostics/diagnostic.js";
import { formatTime } from "../../../diagnostics/runtimeFault.js";
import { unlessFinished } from "../../node/cleanUp.js";
import { writeFiles } from "../../node/outputs.js";
import { Playback, PlayerLeft } from "../../node/playback.js";
import { type PlayerProgram, playersFor } from "../../node/players.js";
import type { Flags } from "../command.js";
import { type ByteSink, type Encoding, encodeInto, encodingOf, fitEncoding } from "../encoding.js";
import type { Outcome } from "../outcome.js";
import { runSession, type Session } from "../session.js";
import { songOptions } from "../songOptions.js";
import { describeSound, summarise, warningsAbout } from "../summary.js";

interface Played {
  /** Present if the player failed. */
  readonly complaint?: string;
  /** Present if it was given the whole sound. */
  readonly measured?: MeterResult;
}

type Feed = (playback: Playback) => Promise<MeterResult>;

/** An error, or a save under `--watch`, stops the sound. */
async function runPlayer(playback: Playback, { options }: Session, feed: Feed): Promise<Played> {
  const stop = (): void => playback.stop();
  options.signal?.addEventListener("abort", stop);
  try {
    const measured = await feed(playback).catch((error: unknown) => {
      if (error instanceof PlayerLeft) return undefined;
      throw error;
    });
    const complaint = await playback.ended;
    options.signal?.throwIfAborted();
    return { complaint, measured };
  } finally {
    options.signal?.removeEventListener("abort", stop);
    stop();
    await playback.ended;
  }
}

function withoutHeader(sink: ByteSink): ByteSink {
  let isFirst = true;
  const write = (bytes: Uint8Array): void | Promise<void> => {
    const start = isFirst ? Buffer.from(bytes).indexOf("data") + 8 : 0;
    isFirst = false;
    return sink.write(bytes.subarray(start));
  };
  return { write, close: () => sink.close() };
}

async function playFromFile(player: PlayerProgram, session: Session, sound: EncodingOptions): Promise<Played> {
  const folder = mkdtempSync(join(tmpdir(), "dimhcs-"));
  const remove = (): void => rmSync(folder, { recursive: true, force: true });
  const finish = unlessFinished(remove);
  try {
    const path = join(folder, "song.wav");
    session.progressLabel = session.path;
    const measured = await writeFiles([], (outputs) => encodeInto(outputs.open(path), session.stream.chunks, sound));
    session.reporter.endProgress();
    const { command, args, pathVariable } = player;
    const started = pathVariable
      ? new Playback(command, args, { [pathVariable]: path })
      : new Playback(command, [...args, path]);
    return await runPlayer(started, session, async (playback) => {
      playback.close();
      return measured;
    });
  } finally {
    remove();
    finish();
  }
}

function playWith(player: PlayerProgram, session: Session, sound: EncodingOptions): Promise<Played> {
  if (player.takes === "file") return playFromFile(player, session, sound);
  return runPlayer(new Playback(player.command, player.args), session, (playback) =>
    encodeInto(player.takes === "samples" ? withoutHeader(playback) : playback, session.stream.chunks, sound),
  );
}

function outcomeOf(session: Session, encoding: Encoding, measured: MeterResult | undefined): Outcome {
  const { stream, reporter, path } = session;
  const summary = measured && summarise(session, path, encoding, measured);
  const diagnostics = [...stream.diagnostics, ...(summary ? warningsAbout(summary, encoding, session) : [])];
  reporter.problems(diagnostics);
  if (summary) reporter.note(describeSound(summary));
  return { ok: true, ...{ ...summary, seed: stream.seed, files: stream.files }, diagnostics };
}

/** A player may be installed where its sound server isn't running, so each is tried in turn. */
async function play(session: Session, encoding: Encoding): Promise<Outcome> {
  const { stream, reporter, path } = session;
  const sound = fitEncoding(encoding, stream, path);
  const failures: Diagnostic[] = [];
  for (const player of playersFor(sound)) {
    const length = formatTime(stream.length / stream.sampleRate);
    reporter.note(
      failures.length === 0
        ? `playing ${path} (${length}) with ${player.command}`
        : `that failed; trying ${player.command}`,
    );
    const { complaint, measured } = await playWith(player, session, sound);
    if (complaint === undefined) return outcomeOf(session, encoding, measured);
    failures.push(diagnoseFile(playerFailed(player.command, complaint), path));
  }
  throw new DimhcsError(failures.length > 0 ? failures : [diagnoseFile(noPlayer(), path)]);
}

export async function run([song]: readonly string[], flags: Flags): Promise<number> {
  const options = songOptions(flags, song);
  const encoding = encodingOf("wav", flags, options);
  return runSession(song, flags, options, (session) => play(session, encoding));
}
